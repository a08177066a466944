//! Snapshots and statistics.

use bevy::prelude::*;
use bevy_murmur::{BoidState, Snapshot, Spacing, StartingBoids, prelude::*};

use crate::support::{assert_near, game, get, loners, members, run_from, small, spawn, step};

/// Two pairs, far apart, that all fly up.
fn pairs() -> Vec<BoidState> {
    [-505.0, -495.0, 495.0, 505.0]
        .map(|x| BoidState::new(Vec3::X * x, Vec3::Y * 2.0))
        .to_vec()
}

#[test]
fn a_snapshot_answers_a_request_with_the_boids_oldest_first() {
    let mut app = game();
    let flock = spawn(&mut app, (loners(), StartingBoids(pairs())));
    spawn(&mut app, small(3));
    step(&mut app, 3);
    let oldest = members(app.world_mut(), flock)[0];
    app.world_mut()
        .entity_mut(oldest)
        .insert(Tint(Srgba::RED.into()));
    app.world_mut()
        .get_mut::<FlockState>(flock)
        .unwrap()
        .request_snapshot();
    app.update();

    let mut messages = app.world_mut().resource_mut::<Messages<Snapshot>>();
    let snapshots: Vec<Snapshot> = messages.drain().collect();
    assert_eq!(snapshots.len(), 1);
    let Snapshot {
        flock: answered,
        step,
        boids,
        ..
    } = snapshots[0].clone();
    assert_eq!((answered, step, boids.len()), (flock, 3_u64, 4));
    let BoidState {
        position,
        velocity,
        neighbors,
        turn,
        tint,
        ..
    } = boids[0];
    assert_near(position, Vec3::new(-505.0, 6.0, 0.0));
    assert_near(velocity, Vec3::Y * 2.0);
    assert_eq!((neighbors, turn, tint), (1_u32, 0.0_f32, Some(Srgba::RED)));
    assert_eq!(boids[1].tint, None);
}

#[test]
fn a_look_with_trails_keeps_each_boids_turn() {
    let flock = loners().with_look(Look::default().with_trail(10.0));
    let mut run = run_from(flock, vec![BoidState::new(Vec3::ZERO, Vec3::X * 2.0)]);
    run.world_mut()
        .spawn(Influence::new(Push::Wind, 0.1, f32::INFINITY).with_direction(Vec3::Y));
    run.advance(5);
    assert!(run.boids(0)[0].turn > 0.0);
}

#[test]
fn statistics_and_spacing_measure_plain_boids() {
    let flock = loners().with_cohesion(Rule::new(40.0, 1.0));
    let Statistics {
        boids,
        centre,
        polarization,
        rotation,
        mean_speed,
        mean_neighbors,
        ..
    } = Statistics::of(&flock, &pairs());
    assert_eq!((boids, centre), (4_u32, Vec3::ZERO));
    assert_eq!(
        [polarization, rotation, mean_speed, mean_neighbors],
        [1.0_f32, 0.0, 2.0, 1.0]
    );

    let Spacing {
        nearest_distance,
        groups,
        group_polarization,
        ..
    } = Spacing::of(&flock, &pairs());
    assert_eq!(
        (nearest_distance, groups, group_polarization),
        (10.0_f32, 2_u32, 1.0_f32)
    );
}

#[test]
fn statistics_on_a_flock_are_kept_fresh_and_count_only_its_boids() {
    let mut app = game();
    spawn(&mut app, (small(9), Statistics::default()));
    let flock = spawn(
        &mut app,
        (loners(), StartingBoids(pairs()), Statistics::default()),
    );
    step(&mut app, 20);
    let statistics = *get::<Statistics>(&app, flock);
    assert!((10..=20_u64).contains(&statistics.step));
    assert_eq!(statistics.boids, 4);
    assert_near(statistics.centre, Vec3::Y * 2.0 * statistics.step as f32);
    assert!(statistics.polarization > 0.99);
}
