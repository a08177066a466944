//! Passing over the boids that are far from everything changes no flight, and nor does steering
//! several at once.

use bevy::prelude::*;
use bevy_murmur::{BoidState, Headless, prelude::*};

use super::{among, crowd, obstacles};
use crate::support::*;

/// Limits of a boid's own have it steered by itself. These ones are ignored.
fn steer_singly(run: &mut Headless) {
    let limits = BoidLimits::new(-1.0, -1.0);
    let boids = boid_entities(run).into_iter().map(|boid| (boid, limits));
    run.world_mut().insert_batch(boids);
}

/// The boids at the end, and a zone's counts.
fn fly(flock: Flock, is_boxed: bool, covers: usize) -> (Vec<BoidState>, (u32, u64, u64)) {
    let mut walls = obstacles();
    walls.truncate(if is_boxed { 6 } else { 4 });
    let mut run = among(flock, walls);
    steer_singly(&mut run);
    let world = run.world_mut();
    let at = |x, y| Transform::from_xyz(x, y, 0.0);
    let slab = Region::cuboid(Vec3::new(10.0, 250.0, 400.0));
    let paddle = world.spawn((Obstacle::solid(slab), at(0.0, 0.0))).id();
    let zone = Zone::new(slab, ZoneAction::Count);
    let zone = world.spawn((zone, at(-300.0, -100.0))).id();
    let pen = Zone::new(Region::sphere(60.0), ZoneAction::Hold);
    world.spawn((pen, at(0.0, 330.0)));
    world.spawn((Obstacle::solid(Region::sphere(30.0)), at(480.0, -200.0)));
    world.spawn((Influence::new(Push::Vortex, 0.1, 80.0), at(330.0, -60.0)));
    for _ in 0..covers {
        world.spawn(Zone::new(Region::sphere(5000.0), ZoneAction::Count));
    }
    for step in 0..40 {
        let place = at(step as f32 * 8.0, 0.0);
        run.world_mut().entity_mut(paddle).insert(place);
        run.advance(1);
    }
    (run.boids(0), counts(&run, zone))
}

#[test]
fn a_flock_flies_as_it_does_when_every_boid_looks_at_every_prop() {
    for (engine, is_3d) in in_both_dimensions(&[Engine::Grid, Engine::Tree]) {
        for is_boxed in [false, true] {
            let flock = crowd(engine, is_3d).with_boids(2000);
            let usual = fly(flock.clone(), is_boxed, 0);
            // Among this many props no leeway is measured.
            let thorough = fly(flock, is_boxed, 64);
            assert!(usual.1.1 > 0, "some cross the zone");
            assert!(usual == thorough, "{engine} {is_3d} {is_boxed}");
        }
    }
}

/// Solids of each kind, and a thicket of them with gaps, corners and overlaps, out to the edges.
fn layouts(is_3d: bool) -> [Vec<(Obstacle, Transform)>; 2] {
    let solid = |number: u32| {
        let share = |step: f32| (number as f32 * step).fract();
        let region = match number % 3 {
            0 => Region::sphere(15.0 + 40.0 * share(0.37)),
            1 => Region::cuboid(Vec3::new(120.0, 20.0 + 50.0 * share(0.21), 200.0)),
            _ => Region::capsule(20.0, 100.0),
        };
        let depth = if is_3d { share(0.5497) } else { 0.5 };
        let place = Vec3::new(share(0.8192), share(0.671), depth) * 1000.0 - 500.0;
        let turn = Quat::from_rotation_z(number as f32);
        let place = Transform::from_translation(place).with_rotation(turn);
        (Obstacle::solid(region), place)
    };
    let mut kinds = obstacles();
    kinds.truncate(5);
    [
        kinds,
        (0..if is_3d { 150 } else { 30 }).map(solid).collect(),
    ]
}

#[test]
fn boids_that_are_steered_together_get_the_forces_that_each_would_get() {
    for (engine, is_3d) in in_both_dimensions(&[Engine::Grid, Engine::Tree]) {
        for (number, solids) in layouts(is_3d).into_iter().enumerate() {
            for (seed, edges, spread) in [(1, Edges::Wrap, 0.0), (2, Edges::Bounce, 0.4)] {
                let flock = loners(crowd(engine, is_3d)).with_boids(20_000);
                let flock = flock.with_seed(seed).with_edges(edges);
                let flock = flock.with_force_spread(spread);
                let start = after(&mut among(flock.clone(), solids.clone()), 3);
                let [together, singly] = [false, true].map(|is_singly| {
                    let mut run = start_from(flock.clone(), start.clone());
                    run.world_mut().spawn_batch(solids.clone()).count();
                    if is_singly {
                        steer_singly(&mut run);
                    }
                    after(&mut run, 1)
                });
                let case = format!("{engine}, 3D {is_3d}, layout {number}, {edges:?}");
                let changes = |from: &[BoidState], least: f32| {
                    let pairs = from.iter().zip(&singly);
                    let changes = pairs.map(|(a, b)| a.velocity.distance(b.velocity));
                    changes.filter(|change| *change > least).count()
                };
                assert!(changes(&start, 0.01) > 500, "few are steered: {case}");
                assert!(changes(&together, 0.0) > 0, "none together: {case}");
                assert_eq!(changes(&together, 1e-4), 0, "{case}");
            }
        }
    }
}
