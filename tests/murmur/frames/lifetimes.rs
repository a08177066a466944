//! Flocks, files, cameras and devices that come and go while a game draws.

use bevy::{
    prelude::*,
    render::{
        RenderPlugin,
        error_handler::{RenderErrorHandler, RenderErrorPolicy},
        renderer::RenderDevice,
        settings::WgpuSettings,
    },
};
use bevy_murmur::{GpuUsage, Snapshot, prelude::*};

use crate::{host::*, support::*};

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
