//! What our own shader draws, through glass and under a camera's ways with colour.

use bevy::{
    camera::{CompositingSpace, Hdr},
    core_pipeline::tonemapping::Tonemapping,
    pbr::ScreenSpaceTransmission,
    prelude::*,
};
use bevy_murmur::prelude::*;

use crate::host::*;

#[test]
fn specks_trails_and_unlit_shapes_show_on_both_sides_of_glass() {
    let mut game = Game::new();
    game.0.insert_resource(GlobalAmbientLight::NONE);
    let camera = game.camera(true, ());
    let pane = Mesh3d(game.add(Mesh::from(Rectangle::new(90.0, 400.0))));
    let clear = StandardMaterial {
        specular_transmission: 1.0,
        perceptual_roughness: 0.0,
        ior: 1.0,
        reflectance: 0.0,
        ..default()
    };
    // It lets no red through.
    let blue = StandardMaterial {
        base_color: Color::srgb(0.0, 0.0, 1.0),
        ..clear.clone()
    };
    let [clear, blue] = [clear, blue].map(|it| MeshMaterial3d(game.add(it)));
    let speck = Look::plain(Silhouette::Dot, 0.5, RED);
    let trailed = Look::plain(Silhouette::Dot, 8.0, RED).with_trail(30.0);
    for (engine, is_3d) in everywhere() {
        for look in [speck, trailed] {
            let flock = game.spawn(dot(engine, is_3d, Vec3::X * -50.0, Vec3::Y * 2.0));
            game.change(flock, |flock: &mut Flock| flock.look = look);
            let bare = game.picture(camera).red_light();
            for (material, x, z, share) in [
                (&clear, -50.0, 50.0, 1.0),
                (&blue, -50.0, 50.0, 0.0),
                (&blue, -50.0, -50.0, 1.0),
                (&clear, 50.0, 50.0, 1.0),
            ] {
                let glass = game.spawn((
                    pane.clone(),
                    material.clone(),
                    Transform::from_xyz(x, 0.0, z),
                ));
                let seen = game.picture(camera).red_light() / bare;
                assert!(
                    (seen - share).abs() < 0.1,
                    "{engine}, glass at {x}, {z}: {seen}"
                );
                game.despawn(glass);
            }
            game.despawn(flock);
        }
    }
    game.insert(
        camera,
        ScreenSpaceTransmission {
            steps: 2,
            ..default()
        },
    );
    game.spawn(dot(Engine::Grid, true, Vec3::ZERO, Vec3::Y));
    game.spawn((pane, clear, Transform::from_xyz(0.0, 0.0, 50.0)));
    assert!(game.picture(camera).is_red(0.0, 0.0));
}

#[test]
fn a_2d_boid_has_the_colour_of_a_sprite_under_any_camera() {
    let color = Color::srgba(0.9, 0.5, 0.2, 0.7);
    let mut game = Game::new();
    game.0
        .insert_resource(ClearColor(Color::srgb(0.1, 0.2, 0.6)));
    game.spawn((
        Sprite::from_color(color, Vec2::splat(20.0)),
        Transform::from_xyz(50.0, 0.0, 0.0),
    ));
    for (engine, x) in [(Engine::Grid, 0.0), (Engine::Gpu, -50.0)] {
        let flock = game.spawn(dot(engine, false, Vec3::X * x, Vec3::X));
        game.change(flock, |flock: &mut Flock| {
            flock.look = flock
                .look
                .with_color(color)
                .with_shape(Silhouette::Dart)
                .with_lit(engine == Engine::Gpu)
        });
    }
    let cameras = [
        game.camera(false, CompositingSpace::Srgb),
        game.camera(false, CompositingSpace::Linear),
        game.camera(false, (CompositingSpace::Oklab, Hdr)),
        game.camera(false, Tonemapping::TonyMcMapface),
        game.camera(false, (Tonemapping::Reinhard, CompositingSpace::Srgb)),
    ];
    for (at, camera) in cameras.into_iter().enumerate() {
        let picture = game.picture(camera);
        let sprite = picture.at(50.0, 0.0);
        for boid in [0.0, -50.0].map(|x| picture.at(x - 2.0, 1.5)) {
            let is_alike = boid
                .into_iter()
                .zip(sprite)
                .all(|(a, b)| a.abs_diff(b) <= 1);
            assert!(is_alike, "camera {at}: {boid:?} and {sprite:?}");
        }
    }
}

#[test]
fn an_unlit_boid_keeps_its_colour_under_a_3d_cameras_compositing_space() {
    let mut game = Game::new();
    let camera = game.camera(true, CompositingSpace::Srgb);
    let flock = game.spawn(dot(Engine::Grid, true, Vec3::ZERO, Vec3::X));
    game.change(flock, |flock: &mut Flock| {
        flock.look.color = Color::srgb_u8(200, 120, 60)
    });
    assert_eq!(game.picture(camera).at(0.0, 0.0), [200, 120, 60]);
}
