//! The sky behind the flock.

use bevy::{
    asset::uuid_handle,
    camera::visibility::NoFrustumCulling,
    prelude::*,
    render::render_resource::{AsBindGroup, ShaderType},
    shader::ShaderRef,
};
use bevy_murmur::FlockScene;

use crate::app::shared::framing::{FIELD_OF_VIEW, FLAT_PITCH};

const SHADER: Handle<Shader> = uuid_handle!("6d75726d-7572-4a51-9c0e-5d1b7c0d40b1");

/// How far the sky has darkened, from 0 to 1.
#[derive(Resource, Default)]
pub struct Nightfall(pub f32);

/// On the backdrop and the sun, which a level with a sky of its own hides.
#[derive(Component)]
pub struct UsualSky;

const NIGHT_SKY: Vec3 = Vec3::new(0.03, 0.04, 0.11);
const NIGHT_HORIZON: Vec3 = Vec3::new(0.13, 0.11, 0.24);

/// As in `shaders/draw/backdrop.wgsl`.
#[derive(Clone, Default, PartialEq, ShaderType)]
struct Sky {
    sky: Vec3,
    scenery: u32,
    horizon: Vec3,
    flat_pitch: f32,
    flat_slope: f32,
    sunset: f32,
}

#[derive(Asset, TypePath, AsBindGroup, Clone, Default)]
struct Backdrop {
    #[uniform(0)]
    sky: Sky,
}

impl Material for Backdrop {
    fn vertex_shader() -> ShaderRef {
        SHADER.into()
    }

    fn fragment_shader() -> ShaderRef {
        SHADER.into()
    }

    fn enable_prepass() -> bool {
        false
    }

    fn enable_shadows() -> bool {
        false
    }
}

pub fn plugin(app: &mut App) {
    let shader = Shader::from_wgsl(
        include_str!("../../../../shaders/draw/backdrop.wgsl"),
        "murmur/backdrop.wgsl",
    );
    app.world_mut()
        .resource_mut::<Assets<Shader>>()
        .insert(&SHADER, shader)
        .ok();
    app.add_plugins(MaterialPlugin::<Backdrop>::default())
        .init_resource::<Nightfall>()
        .insert_resource(ClearColor(Color::BLACK))
        .add_systems(Startup, spawn)
        .add_systems(PostUpdate, follow_stage);
}

fn spawn(
    mut commands: Commands,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<Backdrop>>,
) {
    let over_the_view = Triangle3d::new(
        Vec3::new(-1.0, -1.0, 0.0),
        Vec3::new(3.0, -1.0, 0.0),
        Vec3::new(-1.0, 3.0, 0.0),
    );
    commands.spawn((
        Mesh3d(meshes.add(over_the_view)),
        MeshMaterial3d(materials.add(Backdrop::default())),
        NoFrustumCulling,
        UsualSky,
    ));
}

fn follow_stage(
    scene: Single<&FlockScene>,
    nightfall: Res<Nightfall>,
    backdrop: Single<&MeshMaterial3d<Backdrop>>,
    mut materials: ResMut<Assets<Backdrop>>,
) {
    let darken = |day: Color, night: Vec3| day.to_srgba().to_vec3().lerp(night, nightfall.0);
    let sky = Sky {
        sky: darken(scene.stage.sky, NIGHT_SKY),
        scenery: scene.stage.scenery as u32,
        horizon: darken(scene.stage.horizon, NIGHT_HORIZON),
        flat_pitch: FLAT_PITCH,
        flat_slope: (FIELD_OF_VIEW / 2.0).tan(),
        sunset: nightfall.0,
    };
    let shown = materials.get(*backdrop);
    if shown.is_some_and(|shown| shown.sky != sky) {
        materials.insert(*backdrop, Backdrop { sky }).ok();
    }
}
