//! Drawing in someone else's game, checked on real frames.

mod inspector;
mod lifetimes;

use std::time::Duration;

use bevy::{
    asset::RenderAssetUsages,
    camera::{Hdr, visibility::RenderLayers},
    core_pipeline::{
        prepass::{DepthPrepass, MotionVectorPrepass, NormalPrepass},
        tonemapping::Tonemapping,
    },
    prelude::*,
    render::render_resource::{Extent3d, TextureDimension, TextureFormat},
    time::TimeUpdateStrategy,
};
use bevy_murmur::{BoidState, StartingBoids, prelude::*};

use crate::host::*;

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
