//! Which neighbours a rule heeds, and how it responds, against values worked out on paper.

use bevy::prelude::*;
use bevy_murmur::{BoidState, Reduce, Response, prelude::*};

use crate::support::*;

fn plain(engine: Engine, is_3d: bool) -> Flock {
    let speed = Speed::around(2.0).with_min(0.0).with_max(f32::INFINITY);
    loners(flock_in(1000.0, engine, is_3d)).with_speed(speed)
}

fn summing(radius: f32) -> Rule {
    Rule::new(radius, 1.0)
        .with_reduce(Reduce::Sum)
        .with_response(Response::Direct)
}

/// The change in the velocity of a boid that flies along x, among others that fly up at speed 2.
#[track_caller]
fn assert_changes(flock: Flock, others: &[(f32, f32)], (x, y): (f32, f32)) {
    let engine = flock.engine;
    let others = others
        .iter()
        .map(|(x, y)| BoidState::new(Vec3::new(*x, *y, 0.0), Vec3::Y * 2.0));
    let boids = [BoidState::new(Vec3::ZERO, Vec3::X)]
        .into_iter()
        .chain(others);
    let found = after(&mut start_from(flock, boids.collect()), 1)[0].velocity - Vec3::X;
    assert!(
        found.abs_diff_eq(Vec3::new(x, y, 0.0), 1e-3),
        "{engine}: {found} is not [{x}, {y}]"
    );
}

#[test]
fn each_rule_has_its_own_field_of_view_and_soft_edge() {
    for (engine, is_3d) in in_both_dimensions(&ENGINES) {
        let flock = plain(engine, is_3d)
            .with_separation(summing(4.0).with_falloff(1).with_softness(0.5))
            .with_cohesion(summing(10.0).with_field_of_view(270.0));
        // The one behind only repels, in full. The one above repels by half, and attracts.
        assert_changes(flock, &[(-1.0, 0.0), (0.0, 3.0)], (1.0, -0.5 + 3.0));
    }
}

#[test]
fn a_border_rule_counts_the_neighbours_that_it_does_not_heed() {
    for (engine, is_3d) in in_both_dimensions(&ENGINES) {
        let cohesion = summing(10.0).with_field_of_view(270.0).with_border(true);
        let flock = plain(engine, is_3d).with_cohesion(cohesion);
        assert_changes(flock.clone(), &[(-1.0, 0.0), (6.0, 0.0)], (0.0, 0.0));
        assert_changes(flock, &[(-1.0, 0.0), (6.0, 0.0), (0.0, 3.0)], (2.0, 1.0));
    }
}

#[test]
fn matching_takes_away_the_boids_own_velocity_only_in_company() {
    for (engine, is_3d) in in_both_dimensions(&ENGINES) {
        let alignment = Rule::new(10.0, 0.5).with_response(Response::Match);
        let flock = plain(engine, is_3d).with_alignment(alignment);
        assert_changes(flock.clone(), &[(3.0, 0.0), (0.0, 3.0)], (-0.5, 1.0));
        assert_changes(flock, &[(30.0, 0.0)], (0.0, 0.0));
    }
}

#[test]
fn zones_do_not_overlap_and_repulsion_overrules_the_rest() {
    for (engine, is_3d) in in_both_dimensions(&ENGINES) {
        let zone = |radius| Rule::new(radius, 1.0).with_response(Response::Unit);
        let flock = plain(engine, is_3d)
            .with_zonal(true)
            .with_separation(zone(1.0))
            .with_alignment(zone(3.0))
            .with_cohesion(zone(9.0));
        assert_changes(flock.clone(), &[(0.0, -2.0), (8.0, 0.0)], (1.0, 1.0));
        assert_changes(flock, &[(0.0, -2.0), (8.0, 0.0), (0.0, 0.5)], (0.0, -1.0));
    }
}

#[test]
fn no_pull_turns_a_boid_faster_than_its_turn_rate() {
    for (engine, is_3d) in super::on_both_sides() {
        for (rate, pull, expected) in [
            (40.0, Vec3::Y, 4.0),
            (40.0, Vec3::NEG_X, 4.0),
            (0.1, Vec3::Y, 0.01),
            (1200.0, Vec3::NEG_X, 120.0),
            (1200.0, Vec3::Y, 90.0),
        ] {
            let flock = plain(engine, is_3d)
                .with_dt(0.1)
                .with_inertia(0.0)
                .with_turn_rate(rate);
            let mut run = start_from(flock, vec![BoidState::new(Vec3::ZERO, Vec3::X)]);
            let wind = Influence::new(Push::Wind, 30.0, f32::INFINITY).with_direction(pull);
            run.world_mut().spawn(wind);
            let velocity = after(&mut run, 1)[0].velocity;
            let turned = velocity.yz().length().atan2(velocity.x).to_degrees();
            assert!(
                (turned / expected - 1.0).abs() < 1e-3,
                "{engine}: {turned} for {expected}"
            );
            assert!((velocity.length() - 3.0).abs() < 1e-3 && velocity.dot(pull) > -3.0);
        }
    }
}
