//! What boids carry from step to step: the same on every engine, and only where it is needed.

use bevy::prelude::*;
use bevy_murmur::{BoidState, GpuUsage, Headless, Integrator, prelude::*};

use crate::support::*;

/// Boids that ignore each other and curve in a vortex, so that their flight is not chaotic.
fn curving(engine: Engine, is_3d: bool) -> Headless {
    let flock = loners(flock_in(600.0, engine, is_3d))
        .with_boids(300)
        .with_edges(Edges::Open);
    let mut run = Headless::with(FlockScene::default().with_flock(flock), None, with_gpu);
    run.world_mut()
        .spawn(Influence::new(Push::Vortex, 0.1, f32::INFINITY));
    run
}

#[track_caller]
fn assert_alike(expected: &[BoidState], found: &[BoidState], when: &str) {
    assert_eq!(expected.len(), found.len(), "{when}");
    for (expected, found) in expected.iter().zip(found) {
        let is_alike = expected.velocity.abs_diff_eq(found.velocity, 1e-4)
            && (expected.turn - found.turn).abs() < 1e-5;
        assert!(is_alike, "{when}: {expected:?} and {found:?}");
    }
}

#[test]
fn the_gpu_keeps_what_boids_carry_through_changes_of_need_count_and_engine() {
    type Change = fn(&mut Flock);
    let changes: [(&str, Change); 6] = [
        ("a trail", |flock| flock.look.trail = 10.0),
        ("Verlet too", |flock| flock.integrator = Integrator::Verlet),
        ("more boids", |flock| flock.boids = 5000),
        ("fewer boids", |flock| flock.boids = 100),
        ("the other side", |flock| flock.engine = Engine::Tree),
        ("no Verlet", |flock| flock.integrator = Integrator::Explicit),
    ];
    for (engine, is_3d) in in_both_dimensions(&[Engine::Gpu, Engine::GpuBrute]) {
        let mut cpu = curving(Engine::Grid, is_3d);
        let mut gpu = curving(engine, is_3d);
        for (name, change) in changes {
            cpu.edit(|scene| change(&mut scene.flock));
            gpu.edit(|scene| change(&mut scene.flock));
            assert_alike(&cpu.boids(0), &gpu.boids(0), name);
            // Back on the GPU after a visit to the CPU. An odd number of steps swaps its buffers.
            gpu.edit(|scene| scene.flock.engine = engine);
            let expected = after(&mut cpu, 3);
            assert!(mean(expected.iter().map(|boid| boid.turn.abs())) > 1e-3);
            assert_alike(&expected, &after(&mut gpu, 3), name);
        }
    }
}

#[test]
fn a_flock_pays_only_for_what_it_needs() {
    const BOIDS: u64 = 10_000;
    let bytes = |engine, change: fn(Flock) -> Flock| {
        let mut run = start(change(
            flock_in(2000.0, engine, true).with_boids(BOIDS as u32),
        ));
        run.advance(1);
        let world = run.world_mut();
        if engine.is_gpu() {
            // It is there twice, for the sort.
            return world.resource::<GpuUsage>().memory_bytes as f64 / BOIDS as f64 / 2.0;
        }
        let boid = world
            .query_filtered::<Entity, With<Boid>>()
            .iter(world)
            .next()
            .unwrap();
        world
            .inspect_entity(boid)
            .unwrap()
            .map(|component| component.layout().size() as f64)
            .sum()
    };
    for engine in [Engine::Grid, Engine::Gpu] {
        let extra = |change| (bytes(engine, change) - bytes(engine, |flock| flock)).round();
        assert_eq!(
            extra(|flock| flock.with_integrator(Integrator::Verlet)),
            12.0,
            "{engine}"
        );
        assert_eq!(
            extra(|flock| flock.with_look(Look::default().with_banking(1.0))),
            4.0,
            "{engine}"
        );
        assert_eq!(extra(|flock| flock.with_model("gull.glb")), 8.0, "{engine}");
    }
}

#[test]
fn a_boid_that_a_game_spawns_carries_what_its_flock_needs() {
    for (engine, is_3d) in in_both_dimensions(&[Engine::Grid, Engine::Gpu]) {
        let mut run = curving(engine, is_3d);
        run.edit(|scene| scene.flock.look.banking = 1.0);
        run.advance(2);
        let newcomer = (
            Boid::of(run.flocks()[0]),
            Position(Vec3::X * 100.0),
            Velocity(Vec3::X),
        );
        run.world_mut().spawn(newcomer);
        let boids = after(&mut run, 1);
        // It turns by a tenth of a radian, of which the smoothed turn takes 0.12.
        assert!(
            (boids[300].turn.abs() - 0.012).abs() < 1e-3,
            "{engine}: {:?}",
            boids[300]
        );
    }
}
