//! An instanced flock gives the picture that an entity for each boid gives.

use bevy::{
    asset::{RenderAssetUsages, uuid_handle},
    core_pipeline::{oit::OrderIndependentTransparencySettings, prepass::*},
    light::{DirectionalLightShadowMap, NotShadowCaster, NotShadowReceiver},
    pbr::{DefaultOpaqueRendererMethod, PreprocessPipelines, ScreenSpaceAmbientOcclusion},
    prelude::*,
    render::{
        RenderApp,
        render_resource::{AsBindGroup, Extent3d, PipelineCache, TextureDimension, TextureFormat},
    },
    shader::ShaderRef,
};
use bevy_anti_alias::taa::{TemporalAntiAliasPlugin, TemporalAntiAliasing};
use bevy_murmur::{BoidState, StartingBoids, prelude::*};
use bevy_post_process::{
    PostProcessPlugin, bloom::Bloom, dof::DepthOfField, motion_blur::MotionBlur,
};

use super::webgl2::{alone, as_in_webgl2};
use crate::{host::*, support::*};

const ORANGE: Color = Color::srgb(1.0, 0.45, 0.1);

/// Forty cones over a floor.
struct Scene {
    game: Game,
    camera: Entity,
    sun: Entity,
    cone: Handle<Mesh>,
    engines: &'static [Engine],
    /// How many more boids an instanced flock has, out of sight.
    unseen: usize,
}

impl Scene {
    fn new() -> Self {
        Self::of(Game::with(
            |plugins| plugins.add(PostProcessPlugin).add(TemporalAntiAliasPlugin),
            |_| {},
        ))
    }

    fn of(mut game: Game) -> Self {
        game.0
            .insert_resource(DirectionalLightShadowMap { size: 1024 });
        let view = Transform::from_xyz(0.0, 8.0, 12.0).looking_at(Vec3::Y * 2.0, Vec3::Y);
        let camera = game.camera(true, (view, Projection::default(), Msaa::Off));
        let sun = DirectionalLight {
            illuminance: 3000.0,
            shadow_maps_enabled: true,
            ..default()
        };
        let above = Transform::from_xyz(1.0, 4.0, 1.0).looking_at(Vec3::ZERO, Vec3::Y);
        let sun = game.spawn((sun, above));
        let floor = Mesh3d(game.add(Plane3d::default().mesh().size(60.0, 60.0).build()));
        let grass = MeshMaterial3d(game.add(StandardMaterial::from(Color::srgb(0.4, 0.6, 0.35))));
        game.spawn((floor, grass));
        let forward = Quat::from_rotation_x(-90_f32.to_radians());
        let cone = Mesh::from(Cone::new(6.0, 20.0)).rotated_by(forward);
        let cone = game.add(cone.with_generated_tangents().unwrap());
        Self {
            game,
            camera,
            sun,
            cone,
            engines: &[Engine::Grid, Engine::Gpu],
            unseen: 0,
        }
    }

    fn with_camera(mut self, bundle: impl Bundle) -> Self {
        self.game.insert(self.camera, bundle);
        self
    }

    /// Long enough for temporal anti-aliasing to settle, and always at the same jitter.
    fn picture(&mut self) -> Picture {
        let frame = self
            .game
            .0
            .world()
            .resource::<bevy::diagnostic::FrameCount>()
            .0;
        let is_temporal = self
            .game
            .0
            .world()
            .get::<TemporalAntiAliasing>(self.camera)
            .is_some();
        self.game
            .frames(if is_temporal { 16 - frame % 8 } else { 4 });
        if let Some(mut history) = self
            .game
            .0
            .world_mut()
            .get_mut::<TemporalAntiAliasing>(self.camera)
        {
            history.reset = true;
            self.game.frames(8);
        }
        self.game.next_frame(self.camera)
    }

    #[track_caller]
    fn assert_alike(mut self) {
        let orange = self.game.add(StandardMaterial::from(ORANGE));
        self.compare(MeshMaterial3d(orange), (), ());
    }

    /// The bundles go on each boid entity, on an instanced flock, and on any flock.
    #[track_caller]
    fn compare(
        &mut self,
        on_boids: impl Bundle + Clone,
        on_instanced: impl Bundle + Clone,
        on_flock: impl Bundle + Clone,
    ) {
        let places = (0..40).map(|at| {
            IVec3::new(at % 8 * 24 - 84, at * 7 % 5 * 9 - 18, at / 8 * 20 - 40).as_vec3()
        });
        let flock = loners(Flock::new_3d(4000.0, 4000.0, 4000.0))
            .with_boids(0)
            .with_look(Look::plain(Silhouette::Bird, 20.0, ORANGE).with_lit(true));
        let place = Transform::from_xyz(0.0, 3.0, 0.0).with_scale(Vec3::splat(0.05));
        let empty = self.picture();

        let root = self
            .game
            .spawn((flock.clone(), place, SyncTransforms, on_flock.clone()));
        for position in places.clone() {
            let boid = (
                Boid::of(root),
                Position(position),
                Velocity(Vec3::X * 0.001),
            );
            let mesh = (
                Mesh3d(self.cone.clone()),
                Transform::from_scale(place.scale),
            );
            self.game.spawn((boid, mesh, on_boids.clone()));
        }
        self.game.step(1);
        let expected = self.picture();
        assert!(expected.difference(&empty) > 0.05, "the boids hardly show");
        self.game.despawn(root);

        let behind = (0..self.unseen).map(|at| Vec3::new(at as f32 * 0.1, 0.0, 1900.0));
        let boids = behind
            .chain(places)
            .map(|it| BoidState::new(it, Vec3::X * 0.001));
        let boids = StartingBoids(boids.collect());
        for &engine in self.engines {
            let flock = (flock.clone().with_engine(engine), place, boids.clone());
            let mesh = BoidMesh(self.cone.clone());
            let root = self
                .game
                .spawn((flock, mesh, on_instanced.clone(), on_flock.clone()));
            self.game.step(1);
            let difference = self.picture().difference(&expected);
            assert!(
                difference < 0.003,
                "{engine}: {difference} of the pixels differ"
            );
            self.game.despawn(root);
        }
        assert_eq!(self.picture().difference(&empty), 0.0, "something is left");
    }

    fn checks(&mut self, a: [u8; 4], b: [u8; 4], format: TextureFormat) -> Option<Handle<Image>> {
        let size = Extent3d {
            width: 4,
            height: 4,
            ..default()
        };
        let texels = (0..16).flat_map(|at| if (at + at / 4) % 2 == 0 { a } else { b });
        let image = Image::new(
            size,
            TextureDimension::D2,
            texels.collect(),
            format,
            RenderAssetUsages::all(),
        );
        Some(self.game.add(image))
    }

    /// The boids' own colour is orange.
    fn compare_in(&mut self, material: StandardMaterial) {
        let tinted = material.base_color.to_linear().to_vec4() * ORANGE.to_linear().to_vec4();
        let base_color = LinearRgba::from_vec4(tinted).into();
        let tinted = self.game.add(StandardMaterial {
            base_color,
            ..material.clone()
        });
        let material = BoidMaterial::new(self.game.add(material));
        self.compare(MeshMaterial3d(tinted), material, ());
    }
}

#[test]
fn in_sunlight_with_and_without_shadows() {
    let mut scene = Scene::new().with_camera(Msaa::Sample4);
    let orange = MeshMaterial3d(scene.game.add(StandardMaterial::from(ORANGE)));
    scene.compare(orange.clone(), (), ());
    scene.compare((orange.clone(), NotShadowCaster), NotShadowCaster, ());
    scene.compare((orange, NotShadowReceiver), NotShadowReceiver, ());
}

#[test]
fn in_the_shadows_of_a_point_light_and_a_spot_light() {
    let mut scene = Scene::new();
    scene.game.despawn(scene.sun);
    let down = |x| Transform::from_xyz(x, 8.0, 0.0).looking_to(Vec3::NEG_Y, Vec3::Z);
    scene.game.spawn((
        PointLight {
            shadow_maps_enabled: true,
            ..default()
        },
        down(-3.0),
    ));
    scene.game.spawn((
        SpotLight {
            shadow_maps_enabled: true,
            ..default()
        },
        down(3.0),
    ));
    scene.unseen = 2000;
    scene.assert_alike();
}

#[test]
fn deferred() {
    let game = Game::with(
        |plugins| plugins,
        |app| _ = app.insert_resource(DefaultOpaqueRendererMethod::deferred()),
    );
    Scene::of(game)
        .with_camera((DepthPrepass, MotionVectorPrepass, DeferredPrepass))
        .assert_alike();
}

#[test]
fn with_ambient_occlusion() {
    let mut scene = Scene::new().with_camera(ScreenSpaceAmbientOcclusion::default());
    scene.game.0.insert_resource(GlobalAmbientLight {
        brightness: 1000.0,
        ..default()
    });
    scene.unseen = 2000;
    scene.assert_alike();
}

#[test]
fn with_temporal_anti_aliasing() {
    Scene::new()
        .with_camera(TemporalAntiAliasing::default())
        .assert_alike();
}

#[test]
fn with_bloom_motion_blur_and_depth_of_field() {
    let lens = DepthOfField {
        focal_distance: 13.5,
        aperture_f_stops: 0.02,
        ..default()
    };
    Scene::new()
        .with_camera((Bloom::NATURAL, MotionBlur::default(), lens))
        .assert_alike();
}

#[test]
fn behind_glass_and_in_a_tank_on_the_flocks_own_entity() {
    let mut scene = Scene::new();
    let game = &mut scene.game;
    let glass = StandardMaterial {
        specular_transmission: 1.0,
        perceptual_roughness: 0.0,
        thickness: 0.1,
        ..default()
    };
    let pane = (
        Mesh3d(game.add(Mesh::from(Cuboid::new(4.0, 5.0, 0.1)))),
        MeshMaterial3d(game.add(glass)),
    );
    game.spawn((pane, NotShadowCaster, Transform::from_xyz(-2.0, 4.5, 5.0)));
    let water = MeshMaterial3d(game.add(StandardMaterial::from(Color::srgba(0.1, 0.3, 1.0, 0.35))));
    let tank = (
        Mesh3d(game.add(Mesh::from(Cuboid::new(200.0, 60.0, 100.0)))),
        water,
        NotShadowCaster,
    );
    let orange = MeshMaterial3d(game.add(StandardMaterial::from(ORANGE)));
    scene.compare(orange.clone(), (), tank.clone());
    scene
        .with_camera(OrderIndependentTransparencySettings::default())
        .compare(orange, (), tank);
}

#[test]
fn in_a_material_with_textures_a_normal_map_emission_and_a_mask() {
    use TextureFormat::{Rgba8Unorm, Rgba8UnormSrgb};
    let mut scene = Scene::new().with_camera((DepthPrepass, NormalPrepass));
    let material = StandardMaterial {
        base_color: Color::srgb(0.7, 1.0, 1.0),
        base_color_texture: scene.checks([255; 4], [90, 255, 90, 30], Rgba8UnormSrgb),
        normal_map_texture: scene.checks([210, 128, 220, 255], [60, 60, 200, 255], Rgba8Unorm),
        emissive: LinearRgba::BLUE * 0.3,
        alpha_mode: AlphaMode::Mask(0.4),
        ..default()
    };
    scene.compare_in(material);
}

#[test]
fn in_a_material_of_the_games_own_kind() {
    const SHADER: Handle<Shader> = uuid_handle!("0d0c7c1e-43a4-4f0b-8a55-1b6f0f6c2a01");

    #[derive(Asset, TypePath, AsBindGroup, Clone)]
    struct Normals {
        #[uniform(0)]
        scale: Vec4,
    }

    impl Material for Normals {
        fn fragment_shader() -> ShaderRef {
            SHADER.into()
        }
    }

    let source = "#import bevy_pbr::forward_io::VertexOutput
        @group(3) @binding(0) var<uniform> scale: vec4<f32>;
        @fragment fn fragment(in: VertexOutput) -> @location(0) vec4<f32> {
            return vec4(normalize(in.world_normal) * 0.5 + 0.5, 1.0) * scale;
        }";
    let mut game = Game::with(
        |plugins| plugins.add(MaterialPlugin::<Normals>::default()),
        |_| {},
    );
    let mut shaders = game.0.world_mut().resource_mut::<Assets<Shader>>();
    shaders
        .insert(&SHADER, Shader::from_wgsl(source, "normals.wgsl"))
        .unwrap();
    let material = game.add(Normals {
        scale: Vec4::new(1.0, 0.2, 1.0, 1.0),
    });
    Scene::of(game).compare(
        MeshMaterial3d(material.clone()),
        BoidMaterial::new(material),
        (),
    );
}

#[test]
fn within_the_limits_of_webgl2() {
    alone(|| {
        let mut scene = Scene::of(Game::with(as_in_webgl2, |_| {}));
        scene.engines = &[Engine::Grid];
        scene.assert_alike();
    });
}

#[test]
fn each_lit_shape_casts_a_shadow_and_takes_one() {
    use Silhouette::*;
    let mut game = Game::new();
    game.0.insert_resource(GlobalAmbientLight::NONE);
    let camera = game.camera(true, (Msaa::Off, Transform::from_xyz(0.0, 0.0, 100.0)));
    let sun = DirectionalLight {
        illuminance: 4000.0,
        shadow_maps_enabled: true,
        ..default()
    };
    game.spawn((
        sun,
        Transform::default().looking_to(Vec3::new(1.0, 0.0, -1.0), Vec3::Y),
    ));
    let wall = Mesh3d(game.add(Mesh::from(Rectangle::new(400.0, 400.0))));
    let white = MeshMaterial3d(game.add(StandardMaterial::default()));
    game.spawn((
        wall.clone(),
        white.clone(),
        Transform::from_xyz(0.0, 0.0, -40.0),
    ));
    // It is out of view, and shades the lower boid.
    let roof = Transform::from_xyz(-110.0, -50.0, 90.0).with_scale(Vec3::splat(0.1));
    game.spawn((wall, white, roof));
    let boids = [50.0, -50.0].map(|y| BoidState::new(Vec3::new(-20.0, y, 0.0), Vec3::X));
    for (engine, is_3d) in everywhere() {
        for shape in [Dart, Chevron, Dot, Ball, Bird, Fish] {
            let look = Look::plain(shape, 30.0, RED).with_lit(true);
            let flock = loners(flock_in(900.0, engine, is_3d)).with_look(look);
            let flock = game.spawn((flock, StartingBoids(boids.to_vec())));
            let picture = game.picture(camera);
            let near = |x: f32, y: f32| (-4..=4).map(move |dy| (x, y + dy as f32));
            let what = format!("{engine}, {shape}, 3D: {is_3d}");
            assert!(
                near(-26.0, 50.0).any(|(x, y)| picture.is_red(x, y)),
                "{what}"
            );
            assert!(
                near(20.0, 50.0).any(|(x, y)| picture.at(x, y)[1] < 100),
                "{what}"
            );
            assert!(picture.at(70.0, 50.0)[1] > 150, "{what}");
            assert!(
                near(-20.0, -50.0).any(|(x, y)| picture.at(x, y)[0] < 40),
                "{what}"
            );
            game.despawn(flock);
        }
    }
}

#[test]
fn a_translucent_tint_shows_what_is_behind_a_mesh() {
    let mut game = Game::new();
    let camera = game.camera(true, ());
    let mesh = BoidMesh(game.add(Mesh::from(Rectangle::new(1.0, 1.0))));
    let flock = game.spawn((dot(Engine::Grid, false, Vec3::X * 50.0, Vec3::X), mesh));
    game.spawn((
        Boid::of(flock),
        Position(Vec3::ZERO),
        Tint(RED.with_alpha(0.5)),
    ));
    let picture = game.picture(camera);
    assert_eq!(picture.at(50.0, 0.0)[0], 255);
    assert!(
        picture.at(0.0, 0.0)[0].abs_diff(188) < 3,
        "{:?}",
        picture.at(0.0, 0.0)
    );
}

#[test]
fn a_material_with_a_vertex_shader_is_refused() {
    #[derive(Asset, TypePath, AsBindGroup, Clone)]
    struct Waving {}

    impl Material for Waving {
        fn vertex_shader() -> ShaderRef {
            "waving.wgsl".into()
        }
    }

    let mut game = Game::new();
    let camera = game.camera(true, ());
    let material = BoidMaterial::new(Handle::<Waving>::default());
    let flock = game.spawn((dot(Engine::Grid, true, Vec3::ZERO, Vec3::X), material));
    assert!(game.picture(camera).is_red(0.0, 0.0));
    assert!(game.problem(flock).unwrap().contains("vertex shader"));
}

#[test]
fn an_edited_mesh_and_a_new_material_show_with_no_empty_frame() {
    let mut game = Game::new();
    let camera = game.camera(true, ());
    let mesh = game.add(Mesh::from(Cuboid::new(1.0, 1.0, 1.0)));
    let flock = game.spawn((
        dot(Engine::Grid, true, Vec3::ZERO, Vec3::X),
        BoidMesh(mesh.clone()),
    ));
    assert!(!game.picture(camera).is_red(0.0, 25.0));
    let mut meshes = game.0.world_mut().resource_mut::<Assets<Mesh>>();
    meshes
        .insert(&mesh, Cuboid::new(1.0, 3.0, 1.0).into())
        .unwrap();
    assert!(game.picture(camera).is_red(0.0, 25.0));
    for alpha in [0.9, 1.0] {
        game.change(flock, |flock: &mut Flock| flock.look.color.set_alpha(alpha));
        assert!(game.next_frame(camera).is_red(0.0, 25.0), "{alpha}");
    }
}

/// Temporal anti-aliasing would remember boids that came a frame before their level.
#[test]
fn boids_wait_for_the_shaders_that_meshes_wait_for() {
    let mut game = Game::new();
    let camera = game.camera(true, ());
    let mesh = BoidMesh(game.add(Mesh::from(Cuboid::default())));
    game.spawn((dot(Engine::Grid, true, Vec3::ZERO, Vec3::X), mesh));
    assert!(game.picture(camera).is_red(0.0, 0.0));
    let renderer = game.0.sub_app_mut(RenderApp).world_mut();
    let with_no_shader = renderer
        .resource::<PipelineCache>()
        .queue_compute_pipeline(default());
    let mut bevy = renderer.resource_mut::<PreprocessPipelines>();
    bevy.direct_preprocess.pipeline_id = Some(with_no_shader);
    assert!(!game.picture(camera).is_red(0.0, 0.0));
}
