//! Zones count, hold and remove boids, and emitters add them.

use bevy::prelude::*;
use bevy_murmur::{BoidState, prelude::*};

use super::{among, crowd, distance_from, everywhere};
use crate::support::*;

#[test]
fn zones_count_remove_and_hold() {
    for (engine, is_3d) in everywhere() {
        for (action, midway, at_last, boids_left) in [
            (ZoneAction::Count, (10, 10, 0), (0, 10, 10), 20),
            (ZoneAction::Remove, (0, 10, 0), (0, 10, 0), 10),
            (ZoneAction::Hold, (10, 10, 0), (10, 10, 0), 20),
        ] {
            let line = (0..20).map(|at| {
                BoidState::new(
                    Vec3::new(-150.0, (at % 10 + at / 10 * 60) as f32 * 5.0, 0.0),
                    Vec3::X * 2.0,
                )
            });
            let mut run = start_from(loners(crowd(engine, is_3d)), line.collect());
            let zone = run
                .world_mut()
                .spawn(Zone::new(Region::sphere(100.0), action))
                .id();
            run.advance(70);
            assert_eq!(counts(&run, zone), midway, "{engine} {action}");
            assert_eq!(
                (after(&mut run, 200).len(), run.state(0).unwrap().boids()),
                (boids_left, boids_left as u32),
                "{engine} {action}"
            );
            assert_eq!(counts(&run, zone), at_last, "{engine} {action}");
        }
    }
}

#[test]
fn zones_name_the_boids_that_cross() {
    let mut run = start(loners(crowd(Engine::Grid, false)).with_boids(0));
    let flock = run.flocks()[0];
    let boid = run
        .world_mut()
        .spawn((
            Boid::of(flock),
            Position(Vec3::X * -15.0),
            Velocity(Vec3::X * 2.0),
        ))
        .id();
    let zone = run
        .world_mut()
        .spawn(Zone::new(
            Region::cuboid(Vec3::splat(20.0)),
            ZoneAction::Count,
        ))
        .id();
    let mut seen = Vec::new();
    for step in 1..20 {
        run.advance(1);
        seen.extend(
            run.world_mut()
                .resource_mut::<Messages<ZoneCrossing>>()
                .drain()
                .map(|it| (step, it.zone, it.boid, it.flock, it.entered)),
        );
    }
    assert_eq!(
        seen,
        [(3, zone, boid, flock, true), (13, zone, boid, flock, false)]
    );
}

#[test]
fn emitters_add_boids_at_their_rate_and_keep_up_with_a_drain() {
    for (engine, is_3d) in everywhere() {
        let source = Emitter::default()
            .with_rate(2.5)
            .with_most(400)
            .with_heading(Vec3::X);
        let mut run = among(
            loners(crowd(engine, is_3d)).with_boids(0),
            [(source, Transform::from_xyz(-300.0, 0.0, 0.0))],
        );
        let boids = after(&mut run, 10);
        assert!(
            boids.len() == 25
                && distance_from(Vec3::X * -290.0, &boids) < 15.0
                && boids.iter().all(|boid| boid.velocity.x > 1.8),
            "{engine}"
        );
        assert_eq!(after(&mut run, 160).len(), 400, "{engine}");
        let drain = run
            .world_mut()
            .spawn(Zone::new(
                Region::cuboid(Vec3::new(400.0, 2000.0, 0.0)),
                ZoneAction::Remove,
            ))
            .id();
        let flying = after(&mut run, 300).len();
        assert!(
            (120..135).contains(&flying) && counts(&run, drain).1 > 1000,
            "{engine}: {flying}"
        );
    }
}
