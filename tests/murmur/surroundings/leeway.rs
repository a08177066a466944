//! Passing over the boids that are far from everything changes no flight.

use bevy::prelude::*;
use bevy_murmur::{BoidState, prelude::*};

use super::{among, crowd, obstacles};
use crate::support::*;

/// The boids at the end, and a zone's counts.
fn fly(flock: Flock, is_boxed: bool, covers: usize) -> (Vec<BoidState>, (u32, u64, u64)) {
    let mut walls = obstacles();
    walls.truncate(if is_boxed { 6 } else { 4 });
    let mut run = among(flock, walls);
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
