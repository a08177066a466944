//! The preferred height, the roost and regrouping, and how they grow with a flock.

use bevy::prelude::*;
use bevy_murmur::{Altitude, BoidState, Regroup, Roost, Start, prelude::*};

use super::*;

fn swelling(engine: Engine, is_3d: bool) -> Flock {
    let altitude = Altitude::default()
        .with_pull(1.0)
        .with_damping(2.0)
        .with_swell(2.0)
        .with_drift(3.0);
    let sheet = Start::default()
        .with_radius(80.0)
        .with_stretch(Vec3::new(1.0, 0.0, 1.0))
        .with_heading(Vec3::X);
    wingless(engine, is_3d)
        .with_boids(300)
        .with_altitude(altitude)
        .with_start(sheet)
}

fn height_spread(boids: &[BoidState]) -> f32 {
    mean(boids.iter().map(|boid| boid.position.y.powi(2))).sqrt()
}

#[test]
fn the_pull_to_a_height_is_damped() {
    for (engine, is_3d) in on_both_sides() {
        let altitude = Altitude::default()
            .with_pull(2.0)
            .with_damping(3.0)
            .with_height(5.0);
        let climbing = BoidState::new(Vec3::Y, Vec3::new(10.0, 2.0, 0.0));
        let mut run = start_from(
            wingless(engine, is_3d).with_altitude(altitude),
            vec![climbing],
        );
        let climb = after(&mut run, 1)[0].velocity.y;
        assert!(
            (climb - (2.0 + (8.0 - 6.0) / 60.0)).abs() < 1e-5,
            "{engine}: {climb}"
        );
        let height = after(&mut run, 600)[0].position.y;
        assert!((height - 5.0).abs() < 0.01, "{engine}: {height}");
    }
}

#[test]
fn a_sheet_starts_in_the_folds_of_the_swell_and_keeps_them_alike_on_the_gpu() {
    for is_3d in [false, true] {
        let [mut cpu, mut gpu] = [Engine::Grid, Engine::Gpu].map(|it| start(swelling(it, is_3d)));
        let born = cpu.boids(0);
        let settled = after(&mut cpu, 600);
        let ratio = height_spread(&born) / height_spread(&settled);
        assert!(
            height_spread(&settled) > 0.7 && (0.7..1.4).contains(&ratio),
            "{ratio}"
        );
        for (expected, found) in settled.iter().zip(after(&mut gpu, 600)) {
            assert!(
                expected.position.distance(found.position) < 0.05,
                "{found:?}"
            );
        }
    }
}

#[test]
fn a_boid_that_leaves_its_roost_turns_back_at_the_same_speed() {
    for (engine, is_3d) in on_both_sides() {
        let centre = Vec3::new(100.0, 40.0, 0.0);
        let roost = Roost::default()
            .with_pull(0.2)
            .with_position(centre)
            .with_radius(30.0);
        let mut run = start_from(
            wingless(engine, is_3d).with_roost(roost),
            vec![cruising(centre)],
        );
        assert_eq!(
            after(&mut run, 170)[0].velocity,
            Vec3::X * 10.0,
            "{engine}: within the rim"
        );
        let flight: Vec<_> = (0..20).map(|_| after(&mut run, 60)[0]).collect();
        let distances = flight.iter().map(|boid| boid.position.distance(centre));
        assert!(
            distances.clone().all(|distance| distance < 90.0),
            "{engine}"
        );
        // A circle of radius 42 takes as much force as the roost gives there.
        assert!((mean(distances.skip(8)) - 42.0).abs() < 8.0, "{engine}");
        assert!(
            (flight[19].velocity.length() - 10.0).abs() < 0.5,
            "{engine}"
        );
    }
}

#[test]
fn only_stragglers_are_drawn_to_their_flock() {
    for (engine, is_3d) in on_both_sides() {
        let regroup = Regroup::default()
            .with_force(6.0)
            .with_radius(40.0)
            .with_stretch(Vec3::new(1.0, 0.5, 0.0));
        let flock = wingless(engine, is_3d).with_regroup(regroup);
        // Their centre is at a height of 100.
        let boids = [30.0, 105.0, 110.0, 125.0, 130.0].map(|y| cruising(Vec3::new(50.0, y, 0.0)));
        let climbs = |flock| {
            let boids = after(&mut start_from(flock, boids.to_vec()), 1);
            Vec::from_iter(boids.iter().map(|boid| boid.velocity.y * 60.0))
        };
        for (found, expected) in climbs(flock.clone())
            .iter()
            .zip([6.0, 0.0, 0.0, -1.5, -3.0])
        {
            assert!((found - expected).abs() < 1e-3, "{engine}: {found}");
        }
        assert_eq!(climbs(flock.with_edges(Edges::Wrap)), [0.0; 5], "{engine}");
    }
}

#[test]
fn a_sized_flock_starts_again_with_a_new_count() {
    for (engine, is_3d) in on_both_sides() {
        let flock = swelling(engine, is_3d).with_sized_for(300);
        let mut run = start(flock.clone());
        run.advance(50);
        run.edit(|scene| scene.flock.boids = 700);
        assert_eq!(
            run.boids(0),
            start(flock.with_boids(700)).boids(0),
            "{engine}"
        );
    }
}

#[test]
fn a_flock_twice_as_wide_flies_the_same_way_at_twice_the_size_and_time() {
    for (engine, is_3d) in on_both_sides() {
        let roost = Roost::default().with_pull(0.05).with_radius(20.0);
        let small = swelling(engine, is_3d)
            .with_roost(roost)
            .with_regroup(Regroup::default().with_force(2.0).with_radius(40.0))
            .with_sized_for(300);
        let large = small.clone().with_boids(if is_3d { 2400 } else { 1200 });
        assert_eq!((small.scale(), large.scale()), (1.0, 2.0));
        let small = after(&mut start(small), 100);
        let large = after(&mut start(large), 200);
        let errors = small
            .iter()
            .zip(&large)
            .map(|(a, b)| a.position.distance(b.position / 2.0));
        assert!(mean(errors) < 0.1, "{engine}");
    }
}
