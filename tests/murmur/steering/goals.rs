//! A boid turns back to its goal, reaches it wherever it fits, and can rest there.

use bevy::prelude::*;
use bevy_murmur::{RuleSystems, prelude::*};

use super::scenes::*;
use crate::support::*;

const GOAL: &str = "goals = [{}]";
const CAN_STOP: &str = "speed.min = 0";

#[test]
fn a_boid_turns_back_from_any_heading_and_flies_over_its_goal() {
    let headings = [[2.0, 0.0], [-2.0, 0.0], [0.0, 2.0], [-1.4, -1.4]];
    let boids = headings.map(|heading| boid_at([-150.0, 0.0], heading));
    for trial in trials() {
        let mut run = trial.start_from(&[OPEN, LONERS, GOAL], &boids);
        run.advance(300);
        let mut nearest = [f32::MAX; 4];
        for _ in 0..200 {
            for (nearest, boid) in nearest.iter_mut().zip(after(&mut run, 1)) {
                assert!(boid.position.length() < 80.0, "{trial}: {}", boid.position);
                assert!(boid.velocity.length() > 1.199, "{trial}: too slow");
                *nearest = nearest.min(boid.position.length());
            }
        }
        assert!(nearest.iter().all(|to| *to < 5.0), "{trial}: {nearest:?}");
    }
}

#[test]
fn a_goal_is_reached_beside_a_wall_in_a_corner_and_down_an_alley() {
    let wall = |gap: f32| slab([40.0, 600.0], [20.0 + gap, 0.0], 0.0);
    let floor = |y: f32| slab([200.0, 10.0], [-50.0, y], 0.0);
    let places = [
        obstacles(&[wall(10.0)]),
        obstacles(&[wall(1.0)]),
        obstacles(&[wall(5.0), floor(-10.0)]),
        obstacles(&[wall(5.0), floor(-15.0), floor(15.0)]),
        "obstacles = [{ radius = 300, position = [-297, 0], containing = true }]".to_owned(),
    ];
    for trial in trials() {
        for walls in &places {
            let boid = boid_at([-300.0, 20.0], [2.0, 0.0]);
            let mut run = trial.start_from(&[OPEN, CAN_STOP, GOAL, walls], &[boid]);
            let short = after(&mut run, 600)[0].position.length();
            assert!(short < 0.5, "{trial}: {short} short among {walls}");
        }
    }
}

#[test]
fn a_crowd_comes_to_rest_apart_and_facing_its_goal() {
    let kinds = [
        GOAL,
        "goals = [{ weight = 4 }]\nwander = 0.5\nintegrator = 'verlet'",
        "leaders = [{}]",
    ];
    for trial in trials() {
        for kind in kinds {
            let mut run = trial.start(&[OPEN, FROM_THE_LEFT, "boids = 150", CAN_STOP, kind]);
            let boids = after(&mut run, 1800);
            let speed = mean(boids.iter().map(|boid| boid.velocity.length()));
            let distance = mean(boids.iter().map(|boid| boid.position.length()));
            let spacing = mean(boids.iter().map(|boid| {
                let others = boids.iter().filter(|other| other.position != boid.position);
                let distances = others.map(|other| other.position.distance(boid.position));
                distances.fold(f32::MAX, f32::min)
            }));
            let facing = boids
                .iter()
                .filter(|boid| boid.velocity.dot(boid.position) < 0.0);
            let facing = facing.count();
            assert!(
                speed < 0.01 && distance < 80.0 && spacing > 5.0 && facing > 135,
                "{trial}, {kind}: {speed}, {distance}, {spacing}, {facing}"
            );
        }
    }
}

#[test]
fn a_resting_crowd_still_feels_a_games_own_rule_and_follows_its_goal() {
    fn scare(mut boids: Query<&mut Acceleration>) {
        for mut acceleration in &mut boids {
            acceleration.y += 0.3;
        }
    }
    for trial in trials() {
        let mut run = trial.start(&[OPEN, FROM_THE_LEFT, "boids = 60", CAN_STOP, GOAL]);
        run.advance(700);
        let goal = the::<Goal>(&mut run);
        transform_of(&mut run, goal).translation.x = 500.0;
        let arrived = count(&after(&mut run, 900), |at| {
            at.distance(Vec3::X * 500.0) < 120.0
        });
        assert_eq!(arrived, 60, "{trial}");
        if !trial.engine.is_gpu() {
            let before_others = scare
                .in_set(FlockSystems::Steer)
                .before(RuleSystems::Separation);
            let mut schedules = run.world_mut().resource_mut::<Schedules>();
            schedules.add_systems(FlockStep, before_others);
            let rising = mean(after(&mut run, 10).iter().map(|boid| boid.velocity.y));
            assert!(rising > 1.0, "{trial}: {rising}");
        }
    }
}

#[test]
fn a_crowd_does_not_come_to_rest_around_a_small_exit() {
    let exit = "boids = 60\nzones = [{ action = 'remove', radius = 3 }]";
    for trial in trials().filter(|trial| !trial.is_3d) {
        let mut run = trial.start(&[OPEN, FROM_THE_LEFT, CAN_STOP, GOAL, exit]);
        let left = after(&mut run, 3000).len();
        assert!(left < 25, "{trial}: {left}");
    }
}
