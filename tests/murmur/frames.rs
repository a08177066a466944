//! Drawing in someone else's game, checked on real frames.

use std::time::Duration;

use bevy::{
    asset::RenderAssetUsages,
    camera::{Hdr, visibility::RenderLayers},
    core_pipeline::{
        prepass::{DepthPrepass, MotionVectorPrepass, NormalPrepass},
        tonemapping::Tonemapping,
    },
    prelude::*,
    render::{
        RenderPlugin,
        error_handler::{RenderErrorHandler, RenderErrorPolicy},
        render_resource::{Extent3d, TextureDimension, TextureFormat},
        renderer::RenderDevice,
        settings::WgpuSettings,
    },
    time::TimeUpdateStrategy,
    window::FileDragAndDrop,
};
use bevy_egui::{EguiContexts, EguiPrimaryContextPass, PrimaryEguiContext, egui};
use bevy_murmur::{BoidState, GpuUsage, Inspector, Snapshot, StartingBoids, prelude::*};

use crate::{host::*, support::*};

#[test]
fn camera_settings_switch_with_no_validation_error() {
    for (engine, is_3d) in everywhere() {
        let mut game = Game::new();
        let (camera, flock) = (
            game.camera(is_3d, ()),
            game.spawn(dot(engine, is_3d, Vec3::ZERO, Vec3::X)),
        );
        game.spawn((
            DirectionalLight {
                shadow_maps_enabled: true,
                ..default()
            },
            Transform::default(),
        ));
        let changes: [fn(&mut EntityWorldMut); 7] = [
            |camera| _ = camera.insert(Hdr),
            |camera| _ = camera.insert(Msaa::Off),
            |camera| {
                _ = camera.insert(DistanceFog {
                    falloff: FogFalloff::Linear {
                        start: 900.0,
                        end: 1000.0,
                    },
                    ..default()
                })
            },
            |camera| _ = camera.insert((DepthPrepass, NormalPrepass, MotionVectorPrepass)),
            |camera| _ = camera.insert(Msaa::Sample4),
            |camera| _ = camera.remove::<Hdr>(),
            |camera| {
                _ = camera.remove::<(
                    DistanceFog,
                    DepthPrepass,
                    NormalPrepass,
                    MotionVectorPrepass,
                )>()
            },
        ];
        for (at, change) in changes.into_iter().enumerate() {
            change(&mut game.0.world_mut().entity_mut(camera));
            game.change(flock, |flock: &mut Flock| flock.look.lit = at % 2 == 1);
            let picture = game.picture(camera);
            assert!(
                picture.at(0.0, 0.0)[0] > 150 && picture.at(30.0, 0.0) == [0; 3],
                "{engine}, change {at}"
            );
        }
    }
}

/// A large flock is uploaded in pieces, and as one state.
#[test]
fn a_large_flock_is_drawn_whole_and_between_steps() {
    let mut game = Game::new();
    let (camera, flock) = (
        game.camera(false, ()),
        game.spawn(dot(Engine::Grid, false, Vec3::ZERO, Vec3::ZERO)),
    );
    let mut boids: Vec<_> = (0..30_000)
        .map(|at| BoidState::new(Vec3::new(at as f32 / 10.0 - 1500.0, 900.0, 0.0), Vec3::X))
        .collect();
    for (at, y) in [(0, -60.0), (17_000, 0.0), (29_999, 60.0)] {
        boids[at] = BoidState::new(Vec3::new(60.0, y, 0.0), Vec3::X * -80.0);
    }
    game.0
        .world_mut()
        .entity_mut(flock)
        .insert(StartingBoids(boids));
    game.0
        .insert_resource(TimeUpdateStrategy::ManualDuration(
            Duration::from_secs(1) / 40,
        ))
        .update();
    game.0.world_mut().resource_mut::<FlockClock>().paused = false;
    game.frames(1);
    game.0.world_mut().resource_mut::<FlockClock>().paused = true;
    let picture = game.picture(camera);
    for y in [-60.0, 0.0, 60.0] {
        assert!(
            picture.is_red(20.0, y) && !picture.is_red(60.0, y) && !picture.is_red(-20.0, y),
            "at {y}"
        );
    }
}

#[test]
fn boids_face_their_heading_and_are_drawn_between_steps() {
    for (engine, is_3d) in everywhere() {
        let mut game = Game::new();
        let (camera, flock) = (
            game.camera(is_3d, ()),
            game.spawn(dot(engine, is_3d, Vec3::X * 60.0, Vec3::X * -80.0)),
        );
        game.0
            .insert_resource(TimeUpdateStrategy::ManualDuration(
                Duration::from_secs(1) / 40,
            ))
            .update();
        game.0.world_mut().resource_mut::<FlockClock>().paused = false;
        game.frames(1);
        game.0.world_mut().resource_mut::<FlockClock>().paused = true;
        let picture = game.picture(camera);
        assert!(
            picture.is_red(20.0, 0.0) && !picture.is_red(60.0, 0.0) && !picture.is_red(-20.0, 0.0),
            "{engine}"
        );
        game.change(flock, |flock: &mut Flock| {
            flock.look = Look::plain(Silhouette::Chevron, 100.0, RED)
        });
        let picture = game.picture(camera);
        assert!(
            picture.is_red(40.0, -14.0)
                && !picture.is_red(-5.0, -14.0)
                && picture.is_red(-5.0, -2.0),
            "{engine}"
        );
    }
}

#[test]
fn render_layers_and_visibility_hold_and_two_cameras_step_once() {
    for (engine, is_3d) in everywhere() {
        let mut game = Game::new();
        let (first, second) = (
            game.camera(is_3d, ()),
            game.camera(is_3d, RenderLayers::from_layers(&[0, 3])),
        );
        let flock = game.spawn(dot(engine, is_3d, Vec3::ZERO, Vec3::X * 40.0));
        game.spawn((
            dot(engine, is_3d, Vec3::Y * 50.0, Vec3::ZERO),
            RenderLayers::layer(3),
        ));
        game.0.world_mut().resource_mut::<FlockClock>().step_once();
        let seen = |picture: Picture| {
            [
                picture.is_red(40.0, 0.0),
                picture.is_red(80.0, 0.0),
                picture.is_red(0.0, 50.0),
            ]
        };
        assert_eq!(
            [seen(game.picture(first)), seen(game.picture(second))],
            [[true, false, false], [true, false, true]],
            "{engine}"
        );
        game.change(flock, |visibility: &mut Visibility| {
            *visibility = Visibility::Hidden
        });
        assert_eq!(seen(game.picture(second)), [false, false, true], "{engine}");
    }
}

#[test]
fn a_flock_keeps_its_own_transform_even_with_its_origin_out_of_view() {
    for (engine, is_3d) in everywhere() {
        let mut game = Game::new();
        let (camera, mesh, material) = (
            game.camera(is_3d, ()),
            game.add(Mesh::from(Cuboid::default())),
            game.add(StandardMaterial::default()),
        );
        game.spawn((
            Mesh3d(mesh),
            MeshMaterial3d(material),
            Transform::from_xyz(-70.0, -70.0, 0.0),
        ));
        game.spawn((
            dot(engine, is_3d, Vec3::X * -1450.0, Vec3::ZERO),
            Transform::from_xyz(1500.0, 0.0, 0.0),
        ));
        game.spawn((
            dot(engine, is_3d, Vec3::X * 25.0, Vec3::ZERO),
            Transform::from_rotation(Quat::from_rotation_z(90_f32.to_radians()))
                .with_scale(Vec3::splat(2.0)),
        ));
        let picture = game.picture(camera);
        assert!(
            picture.is_red(50.0, 0.0)
                && picture.is_red(0.0, 65.0)
                && (picture.red_light() / (500.0 * std::f32::consts::PI) - 1.0).abs() < 0.15,
            "{engine}"
        );
    }
}

#[test]
fn a_flock_takes_its_place_among_sprites_and_meshes() {
    for (engine, is_3d) in everywhere() {
        let mut game = Game::new();
        let (camera, blue) = (game.camera(is_3d, ()), Color::srgb(0.0, 0.0, 1.0));
        let (mesh, material) = (
            game.add(Mesh::from(Rectangle::new(8.0, 40.0))),
            game.add(StandardMaterial {
                unlit: true,
                ..StandardMaterial::from_color(blue)
            }),
        );
        for (x, z) in [(-5.0, 4.0), (5.0, 6.0)] {
            game.spawn((
                Sprite::from_color(blue, Vec2::new(8.0, 40.0)),
                Transform::from_xyz(x, 0.0, z),
            ));
            game.spawn((
                Mesh3d(mesh.clone()),
                MeshMaterial3d(material.clone()),
                Transform::from_xyz(x, 0.0, z),
            ));
        }
        game.spawn((
            dot(engine, is_3d, Vec3::ZERO, Vec3::ZERO),
            Transform::from_xyz(0.0, 0.0, 5.0),
        ));
        let picture = game.picture(camera);
        assert!(
            picture.is_red(-5.0, 0.0) && picture.at(5.0, 0.0)[2] > 200,
            "{engine}"
        );
    }
}

#[test]
fn a_games_mesh_is_lit_and_fogged_and_its_sprite_is_drawn() {
    for engine in [Engine::Grid, Engine::Gpu] {
        let mut game = Game::new();
        game.0.insert_resource(GlobalAmbientLight::NONE);
        let (camera, mesh) = (
            game.camera(true, ()),
            game.add(Mesh::from(Cuboid::new(1.0, 3.0, 1.0))),
        );
        let flock = game.spawn((dot(engine, true, Vec3::ZERO, Vec3::X), BoidMesh(mesh)));
        game.change(flock, |flock: &mut Flock| flock.look.lit = true);
        assert_eq!(game.picture(camera).at(0.0, 25.0), [0; 3]);
        game.spawn(DirectionalLight {
            illuminance: 2000.0,
            ..default()
        });
        assert!(
            game.picture(camera).at(0.0, 25.0)[0] > 150
                && game.picture(camera).at(15.0, 0.0) == [0; 3]
        );
        let fog = DistanceFog {
            color: Color::srgb(0.0, 1.0, 0.0),
            falloff: FogFalloff::Linear {
                start: 0.0,
                end: 100.0,
            },
            ..default()
        };
        game.0.world_mut().entity_mut(camera).insert(fog);
        assert!(matches!(
            game.picture(camera).at(0.0, 25.0),
            [0..10, 245..=255, _]
        ));

        let size = Extent3d {
            width: 2,
            height: 1,
            ..default()
        };
        let tail_and_nose = Image::new(
            size,
            TextureDimension::D2,
            vec![0, 0, 255, 255, 255, 0, 0, 255],
            TextureFormat::Rgba8UnormSrgb,
            RenderAssetUsages::all(),
        );
        let (flat, image) = (game.camera(false, ()), game.add(tail_and_nose));
        let flock = game.spawn((dot(engine, false, Vec3::ZERO, Vec3::Y), BoidImage(image)));
        game.change(flock, |flock: &mut Flock| {
            flock.look = Look::plain(Silhouette::Dart, 80.0, Color::WHITE)
        });
        let picture = game.picture(flat);
        assert!(
            picture.is_red(0.0, 35.0)
                && picture.at(0.0, -35.0)[2] > 200
                && picture.at(30.0, 0.0) == [0; 3]
        );
    }
}

#[test]
fn a_boid_far_smaller_than_a_pixel_neither_vanishes_nor_shimmers() {
    for (engine, is_3d) in everywhere() {
        let mut game = Game::new();
        let (camera, flock) = (
            game.camera(is_3d, ()),
            game.spawn(dot(engine, is_3d, Vec3::ZERO, Vec3::new(0.23, 0.17, 0.0))),
        );
        game.change(flock, |flock: &mut Flock| flock.look.size = 0.01);
        for _ in 0..6 {
            game.0.world_mut().resource_mut::<FlockClock>().step_once();
            let light = game.picture(camera).red_light();
            assert!((0.27..0.33).contains(&light), "{engine}: {light}");
        }
    }
}

#[test]
fn the_window_and_pictures_colour_boids_alike() {
    let mut game = Game::new();
    let (camera, velocity) = (game.camera(false, ()), Vec3::new(-30.0, 55.0, 0.0));
    let flock = game.spawn(dot(Engine::Grid, false, Vec3::ZERO, velocity));
    for (color_by, palette) in [
        (ColorBy::Heading, Palette::Twilight),
        (ColorBy::Heading, Palette::Ink),
        (ColorBy::Speed, Palette::Ember),
        (ColorBy::Neighbors, Palette::Lagoon),
    ] {
        game.change(flock, |flock: &mut Flock| {
            (flock.look.color_by, flock.look.palette) = (color_by, palette)
        });
        let expected = game
            .0
            .world()
            .get::<Flock>(flock)
            .unwrap()
            .color_of(&BoidState::new(Vec3::ZERO, velocity))
            .to_u8_array_no_alpha();
        assert!(
            game.picture(camera)
                .at(0.0, 0.0)
                .into_iter()
                .zip(expected)
                .all(|(a, b)| a.abs_diff(b) <= 2),
            "{color_by}"
        );
    }
    game.spawn((Boid::of(flock), Position(Vec3::X * 50.0), Tint(RED)));
    assert!(game.picture(camera).is_red(50.0, 0.0));
}

#[test]
fn flocks_come_and_go_200_times_and_leave_nothing() {
    let mut game = Game::new();
    let camera = game.camera(true, ());
    game.frames(5);
    let entities = |game: &Game| {
        [
            game.0.world(),
            game.0.sub_app(bevy::render::RenderApp).world(),
        ]
        .map(|world| world.entities().count_spawned())
    };
    let mut counts = Vec::new();
    for round in 0..200 {
        let flock = game.spawn(dot(
            [Engine::Grid, Engine::Gpu][round % 2],
            round % 4 < 2,
            Vec3::ZERO,
            Vec3::X,
        ));
        game.0.world_mut().resource_mut::<FlockClock>().step_once();
        game.frames(1);
        game.0.world_mut().despawn(flock);
        game.frames(1);
        counts.push(entities(&game));
    }
    assert_eq!(
        (
            counts[9],
            game.picture(camera).red_light(),
            game.0.world().resource::<GpuUsage>().memory_bytes
        ),
        (counts[199], 0.0, 0)
    );
}

#[test]
fn it_runs_with_no_flock_no_camera_or_no_renderer() {
    let no_renderer = |plugins: bevy::app::PluginGroupBuilder| {
        plugins.set(RenderPlugin {
            render_creation: WgpuSettings {
                backends: None,
                ..default()
            }
            .into(),
            ..default()
        })
    };
    for (mut game, engine) in [
        (Game::new(), Engine::Gpu),
        (Game::with(no_renderer, |_| {}), Engine::Grid),
    ] {
        game.frames(3);
        let flock = game.spawn(dot(Engine::Gpu, true, Vec3::ZERO, Vec3::X));
        game.0.world_mut().resource_mut::<FlockClock>().step_once();
        game.frames(3);
        let read = game.0.world().resource::<GpuUsage>().bytes_read;
        game.change(flock, FlockState::request_snapshot);
        let snapshot = wait_for("a snapshot", || {
            game.frames(1);
            game.0
                .world_mut()
                .resource_mut::<Messages<Snapshot>>()
                .drain()
                .next()
        });
        assert_eq!(
            (snapshot.step, snapshot.boids[0].position, read),
            (1, Vec3::X, 0)
        );
        assert_eq!(
            game.0.world().get::<FlockState>(flock).unwrap().engine(),
            engine
        );
    }
}

#[test]
fn a_lost_device_does_not_take_the_settings_with_it() {
    let mut game = Game::with(
        |plugins| plugins,
        |app| {
            _ = app.insert_resource(RenderErrorHandler(|_, _, _| {
                RenderErrorPolicy::Recover(default())
            }))
        },
    );
    let (camera, flock) = (
        game.camera(false, ()),
        game.spawn(dot(Engine::Gpu, false, Vec3::X * 50.0, Vec3::ZERO)),
    );
    game.change(flock, |flock: &mut Flock| flock.look.size = 60.0);
    assert!(game.picture(camera).is_red(75.0, 0.0));
    let old = game
        .0
        .world()
        .resource::<RenderDevice>()
        .wgpu_device()
        .clone();
    old.destroy();
    old.poll(bevy::render::render_resource::PollType::wait_indefinitely())
        .ok();
    game.frames(10);
    let camera = game.camera(false, ());
    assert!(game.picture(camera).is_red(75.0, 0.0));
    assert_eq!(
        game.0.world().get::<FlockState>(flock).unwrap().engine(),
        Engine::Gpu
    );
}

#[test]
fn a_scene_asset_reloads_when_its_file_changes() {
    let folder = Program::new();
    folder.write("birds.flock.toml", "boids = 5\n[[obstacles]]");
    let assets = AssetPlugin {
        file_path: folder.path("").display().to_string(),
        watch_for_changes_override: Some(true),
        ..default()
    };
    let mut game = Game::with(|plugins| plugins.set(assets), |_| {});
    let file = game
        .0
        .world()
        .resource::<AssetServer>()
        .load("birds.flock.toml");
    game.spawn(FlockSceneFile(file));
    for (expected, next) in [((5, 1), "boids = 9"), ((9, 0), "boids = -")] {
        wait_for("the scene", || {
            game.frames(1);
            let world = game.0.world_mut();
            ((
                world.query::<&Boid>().iter(world).count(),
                world.query::<&Obstacle>().iter(world).count(),
            ) == expected)
                .then_some(())
        });
        folder.write("birds.flock.toml", next);
    }
}

#[test]
fn the_inspector_outlives_cameras_and_opens_a_dropped_file_among_a_games_own_flocks() {
    let mut game = Game::with(
        |plugins| plugins.set(WindowPlugin::default()),
        |app| _ = app.add_plugins(InspectorPlugin),
    );
    let flock = game.spawn(Flock::default().with_boids(3));
    let (folder, window) = (
        Program::new(),
        game.0
            .world_mut()
            .query_filtered::<Entity, With<Window>>()
            .single(game.0.world())
            .unwrap(),
    );
    for round in 0..4 {
        let camera = if round % 2 == 0 {
            game.spawn(Camera2d)
        } else {
            game.spawn(Camera3d::default())
        };
        game.frames(3);
        assert!(
            game.0
                .world()
                .entity(camera)
                .contains::<PrimaryEguiContext>()
        );
        folder.write("dropped.toml", format!("boids = {}", 20 + round));
        game.0
            .world_mut()
            .write_message(FileDragAndDrop::DroppedFile {
                window,
                path_buf: folder.path("dropped.toml"),
            });
        game.frames(3);
        assert_eq!(
            game.0.world().get::<FlockState>(flock).unwrap().boids(),
            20 + round
        );
        game.0.world_mut().despawn(camera);
        game.frames(2);
    }
}

/// Small letters fit in egui's font atlas, and large ones make it take a new image.
#[test]
fn letters_are_drawn_in_the_first_frame_that_has_them() {
    #[derive(Resource)]
    struct Size(f32);

    fn write(mut contexts: EguiContexts, size: Res<Size>) -> Result {
        let painter = contexts.ctx_mut()?.debug_painter();
        let font = egui::FontId::proportional(size.0);
        let corner = egui::Align2::LEFT_TOP;
        painter.text(egui::Pos2::ZERO, corner, "4.7", font, egui::Color32::RED);
        Ok(())
    }

    let mut game = Game::with(
        |plugins| plugins,
        |app| {
            app.add_plugins(InspectorPlugin)
                .insert_resource(Size(10.0))
                .add_systems(EguiPrimaryContextPass, write);
        },
    );
    game.0.world_mut().resource_mut::<Inspector>().enabled = false;
    let camera = game.camera(false, PrimaryEguiContext);
    game.frames(5);
    for size in [12.0, 14.0, 16.0, 18.0, 80.0, 120.0, 160.0] {
        game.0.insert_resource(Size(size));
        let first = game.next_frame(camera).red_light();
        let settled = game.picture(camera).red_light();
        assert!(settled > 5.0, "nothing is written at size {size}");
        assert_eq!(first, settled, "size {size}");
    }
}

#[test]
fn a_default_3d_camera_is_not_magenta() {
    let mut game = Game::new();
    let camera = game.camera(true, ());
    let default_camera = game.spawn(Camera3d::default());
    let world = game.0.world_mut();
    let tonemapping = *world.get::<Tonemapping>(default_camera).unwrap();
    world.despawn(default_camera);
    world.entity_mut(camera).insert(tonemapping);
    let blue = Look::plain(Silhouette::Dot, 20.0, Color::srgb(0.0, 0.0, 1.0));
    let flock = game.spawn(dot(Engine::Grid, true, Vec3::ZERO, Vec3::X));
    game.change(flock, |flock: &mut Flock| flock.look = blue);
    let cube = game.add(Mesh::from(Cuboid::from_length(20.0)));
    let green = game.add(StandardMaterial {
        base_color: Color::srgb(0.0, 1.0, 0.0),
        unlit: true,
        ..default()
    });
    game.spawn((
        Mesh3d(cube),
        MeshMaterial3d(green),
        Transform::from_xyz(50.0, 0.0, 0.0),
    ));
    let picture = game.picture(camera);
    let [red, green, blue] = picture.at(0.0, 0.0).map(u32::from);
    assert!(
        blue > red.max(green) + 50,
        "the boid is {red} {green} {blue}"
    );
    let [red, green, blue] = picture.at(50.0, 0.0).map(u32::from);
    assert!(
        green > red.max(blue) + 50,
        "the cube is {red} {green} {blue}"
    );
}

/// With a renderer, the GPU's counts arrive frames after the settings have moved on.
#[test]
fn dragging_the_count_of_a_flock_among_zones_ends_on_the_count() {
    let mut game = Game::new();
    let flock = game.spawn(Flock::default().with_engine(Engine::Gpu));
    game.spawn(Zone::default());
    game.0.world_mut().resource_mut::<FlockClock>().paused = false;
    for count in [1000, 1000, 2000, 2100, 2200, 500, 400, 450] {
        game.change(flock, |flock: &mut Flock| flock.boids = count);
        game.frames(1);
    }
    wait_for("the last count", || {
        game.change(flock, FlockState::request_snapshot);
        game.frames(1);
        game.0
            .world_mut()
            .resource_mut::<Messages<Snapshot>>()
            .drain()
            .find(|snapshot| snapshot.boids.len() == 450)
    });
    game.frames(10);
    assert_eq!(
        game.0.world().get::<FlockState>(flock).unwrap().boids(),
        450
    );
}
