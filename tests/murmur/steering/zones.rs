//! A zone tests the whole step, and its counts are exact.

use bevy::prelude::*;
use bevy_murmur::{Headless, prelude::*};

use super::scenes::*;
use crate::support::*;

const FAST: &str = "speed = { min = 10, cruise = 10, max = 10, start = 10 }";

fn gate(run: &mut Headless, x: f32, thickness: f32, action: ZoneAction) -> Entity {
    let region = Region::cuboid(Vec3::new(thickness, 4000.0, 0.0));
    let gate = (Zone::new(region, action), Transform::from_xyz(x, 0.0, 0.0));
    run.world_mut().spawn(gate).id()
}

#[test]
fn a_thin_zone_counts_removes_or_holds_every_fast_boid() {
    let start = "start = { radius = 100, position = [-200, 0], heading = [1, 0] }";
    for trial in trials() {
        for (action, thickness, expected, flying) in [
            (ZoneAction::Count, 2.0, (0, 1000, 1000), 1000),
            (ZoneAction::Count, 0.0, (0, 1000, 1000), 1000),
            (ZoneAction::Count, 25.0, (0, 1000, 1000), 1000),
            (ZoneAction::Remove, 2.0, (0, 1000, 0), 0),
            (ZoneAction::Hold, 2.0, (1000, 1000, 0), 1000),
        ] {
            let mut run = trial.start(&[OPEN, LONERS, FAST, start]);
            let zone = gate(&mut run, 0.0, thickness, action);
            assert_eq!(after(&mut run, 50).len(), flying, "{trial}: {action}");
            assert_eq!(
                counts(&run, zone),
                expected,
                "{trial}: {action} {thickness}"
            );
        }
    }
}

#[test]
fn a_boid_is_counted_only_by_the_zones_before_the_one_that_removes_it() {
    for trial in trials() {
        let boid = boid_at([0.0, 0.0], [10.0, 0.0]);
        let mut run = trial.start_from(&[OPEN, FAST], &[boid]);
        let zones = [
            (8.0, ZoneAction::Remove),
            (6.0, ZoneAction::Count),
            (4.0, ZoneAction::Remove),
            (2.0, ZoneAction::Count),
        ];
        let zones = zones.map(|(x, action)| gate(&mut run, x, 1.0, action));
        assert!(after(&mut run, 2).is_empty(), "{trial}");
        let entered = zones.map(|zone| counts(&run, zone).1);
        assert_eq!(entered, [0, 0, 1, 1], "{trial}");
    }
}

#[test]
fn a_step_is_tested_on_both_sides_of_an_edge_and_not_between() {
    for trial in trials() {
        for (edges, expected) in [("wrap", [1, 1, 0]), ("bounce", [1, 0, 0])] {
            let boid = boid_at([635.0, 0.0], [10.0, 0.0]);
            let world = format!("world.edges = '{edges}'");
            let mut run = trial.start_from(&[&world, FAST], &[boid]);
            let zones = [638.0, -638.0, 0.0].map(|x| gate(&mut run, x, 1.0, ZoneAction::Count));
            after(&mut run, 1);
            let entered = zones.map(|zone| counts(&run, zone).1);
            assert_eq!(entered, expected, "{trial}: {edges}");
        }
    }
}

#[test]
fn a_moving_zone_counts_each_boid_that_it_sweeps_up() {
    let still = "speed = { min = 0, start = 0 }\nboids = 500\nstart.radius = 200";
    for trial in trials() {
        for thickness in [1.0, 100.0] {
            let mut run = trial.start(&[OPEN, LONERS, still]);
            let zone = gate(&mut run, -300.0, thickness, ZoneAction::Count);
            for _ in 0..21 {
                run.advance(1);
                transform_of(&mut run, zone).translation.x += 30.0;
            }
            after(&mut run, 1);
            assert_eq!(counts(&run, zone), (0, 500, 500), "{trial}: {thickness}");
        }
    }
}

#[test]
fn a_turning_zone_counts_each_boid_once_in_half_a_turn() {
    let still = "speed = { min = 0, start = 0 }\nboids = 300";
    let start = "start = { radius = 50, position = [150, 0] }";
    let blade = "zones = [{ shape = 'box', size = [1, 600], spin = 45 }]";
    for trial in trials() {
        let mut run = trial.start(&[OPEN, LONERS, still, start, blade]);
        after(&mut run, 4);
        let zone = the::<Zone>(&mut run);
        assert_eq!(counts(&run, zone), (0, 300, 300), "{trial}");
    }
}

#[test]
fn boids_that_are_born_in_a_zone_are_counted_while_others_leave() {
    let source = "boids = 0\nemitters = [{ rate = 2, most = 200 }]\nzones = [{ radius = 30 }]";
    for trial in trials() {
        let mut run = trial.start(&[OPEN, LONERS, source]);
        after(&mut run, 150);
        let zone = the::<Zone>(&mut run);
        assert_eq!(counts(&run, zone), (0, 200, 200), "{trial}");
    }
}

#[test]
fn a_boid_that_passes_within_a_step_enters_and_then_leaves() {
    for trial in trials().filter(|trial| !trial.engine.is_gpu()) {
        let mut run = trial.start_from(&[OPEN, FAST], &[boid_at([-5.0, 0.0], [10.0, 0.0])]);
        gate(&mut run, 0.0, 1.0, ZoneAction::Count);
        run.advance(1);
        let mut crossings = run.world_mut().resource_mut::<Messages<ZoneCrossing>>();
        let entered = Vec::from_iter(crossings.drain().map(|crossing| crossing.entered));
        assert_eq!(entered, [true, false], "{trial}");
    }
}
