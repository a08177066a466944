//! The GPU engines, on a device of their own.

use std::time::Duration;

use bevy::prelude::*;
use bevy_murmur::{GpuSupport, GpuUsage, Headless, NoGpu, Snapshot, prelude::*};

use crate::support::{
    assert_near, boid, finish, get, loners, members, motion, scene, small, spawn, step,
    update_until,
};

fn plugin() -> MurmurGpuPlugin {
    let opened: Result<MurmurGpuPlugin, NoGpu> = MurmurGpuPlugin::headless();
    opened.expect("a GPU adapter, such as Mesa's software one")
}

#[test]
fn without_the_plugin_a_flock_says_so_and_flies_on_the_grid() {
    let mut run = Headless::new(scene(small(5).with_engine(Engine::Gpu)));
    run.advance(1);
    let state = run.state(0).unwrap();
    assert_eq!((state.engine(), state.step()), (Engine::Grid, 1));
    assert!(state.problem().is_some());
    assert!(!run.world().contains_resource::<GpuSupport>());
}

#[test]
fn a_flock_moves_between_engines_and_keeps_its_boids() {
    let mut run = Headless::with(scene(small(100)), None, |app| {
        app.add_plugins(plugin());
    });
    let mut on_cpu = Headless::new(scene(small(100)));
    let flock = run.flocks()[0];
    assert_eq!(run.state(0).unwrap().engine(), Engine::Grid);
    for engine in [Engine::Gpu, Engine::GpuBrute, Engine::Tree] {
        let before = run.boids(0);
        run.edit(|scene| scene.flock.engine = engine);
        assert!(motion(&run.boids(0)) == motion(&before), "{engine}");
        let state = run.state(0).unwrap();
        assert_eq!(
            (state.engine(), state.boids(), state.problem()),
            (engine, 100, None)
        );
        let entities = members(run.world_mut(), flock).len();
        assert_eq!(entities, if engine.is_gpu() { 0 } else { 100 });
        run.advance(1);
        on_cpu.advance(1);
    }
    assert_eq!(run.state(0).unwrap().step(), 3);
    let pairs = run.boids(0).into_iter().zip(on_cpu.boids(0));
    let alike = pairs.filter(|(one, other)| one.position.distance(other.position) < 0.01);
    assert!(alike.count() >= 95);
}

#[test]
fn a_game_adds_to_counts_and_reads_a_flock_on_the_gpu() {
    let mut app = App::new();
    app.add_plugins((MinimalPlugins, plugin(), MurmurPlugin::default()));
    finish(&mut app);
    let settings = loners().with_boids(50).with_engine(Engine::Gpu);
    let flock = spawn(&mut app, (settings, Statistics::default()));
    let zone = spawn(
        &mut app,
        Zone::new(Region::sphere(5000.0), ZoneAction::Count),
    );
    step(&mut app, 1);
    spawn(&mut app, boid(flock, Vec3::ZERO, Vec3::X));
    step(&mut app, 8);
    update_until(&mut app, |app| get::<Statistics>(app, flock).boids == 51);
    update_until(&mut app, |app| get::<ZoneCount>(app, zone).inside() == 51);
    assert_eq!(members(app.world_mut(), flock), []);

    app.world_mut()
        .get_mut::<FlockState>(flock)
        .unwrap()
        .request_snapshot();
    update_until(&mut app, |app| {
        !app.world().resource::<Messages<Snapshot>>().is_empty()
    });
    let snapshot = app
        .world_mut()
        .resource_mut::<Messages<Snapshot>>()
        .drain()
        .next()
        .unwrap();
    assert_eq!(
        (snapshot.flock, snapshot.step, snapshot.boids.len()),
        (flock, 9, 51)
    );
    assert_near(snapshot.boids[50].position, Vec3::X * 8.0);

    let support = app.world().resource::<GpuSupport>().clone();
    let _: (String, bool) = (support.adapter, support.hardware);
    assert!(support.most_boids > 51_u32);
    let usage = app.world().resource::<GpuUsage>().clone();
    let _: Vec<(String, Duration)> = usage.passes;
    assert!(usage.memory_bytes > 0_u64 && usage.buffers_made > 0_u64);
    assert!(usage.bytes_uploaded > 0_u64 && usage.bytes_read > 0_u64);
    assert!(usage.step_bytes > 0_u64 && usage.step_dispatches > 0_u32);

    app.world_mut().despawn(flock);
    update_until(&mut app, |app| {
        app.world().resource::<GpuUsage>().memory_bytes < usage.memory_bytes
    });
}
