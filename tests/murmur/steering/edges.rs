//! Things are seen across wrapping edges, and no wall puts a boid out of its world.

use bevy::prelude::*;

use super::scenes::*;
use crate::support::*;

const AT_REST: &str = "speed.min = 0";
const BLIND: &str = "world.see_across = false";

#[test]
fn goals_leaders_and_influences_act_across_an_edge_and_a_corner() {
    let things = [
        "goals = [{ position = [600, 340] }]",
        "leaders = [{ position = [600, 340], reach = 200 }]",
        "influences = [{ position = [600, 340] }]",
    ];
    let boids = [[-600.0, 340.0], [-600.0, -340.0]].map(|at| boid_at(at, [0.0, 0.0]));
    let ways = [Vec3::NEG_X, Vec3::new(-80.0, -40.0, 0.0).normalize()];
    for trial in trials() {
        for thing in things {
            let seeing = after(&mut trial.start_from(&[AT_REST, LONERS, thing], &boids), 1);
            for (boid, way) in seeing.iter().zip(ways) {
                let heading = boid.velocity.normalize_or_zero();
                assert!(heading.dot(way) > 0.999, "{trial}: {thing}");
            }
            let blind = after(
                &mut trial.start_from(&[AT_REST, LONERS, BLIND, thing], &boids),
                1,
            );
            assert!(blind.iter().all(|boid| boid.velocity.x >= 0.0), "{trial}");
        }
    }
}

#[test]
fn a_boid_turns_in_good_time_from_an_obstacle_beyond_the_edge() {
    let walls = [
        obstacles(&[slab([20.0, 400.0], [-625.0, 0.0], 0.0)]),
        // These stick out of the world.
        "obstacles = [{ radius = 100, position = [-600, 0] }]".to_owned(),
        "obstacles = [{ shape = 'plane', position = [-500, 0], angle = -90 }]".to_owned(),
    ];
    for trial in trials() {
        for wall in &walls {
            let mut run = trial.start_from(&[wall], &[boid_at([500.0, 3.0], [2.5, 0.0])]);
            for _ in 0..70 {
                let x = after(&mut run, 1)[0].position.x;
                assert!((400.0..637.0).contains(&x), "{trial}: at {x} by {wall}");
            }
        }
    }
}

#[test]
fn what_sticks_out_of_the_world_does_not_come_back_in() {
    let wall = obstacles(&[slab([20.0, 2000.0], [0.0, 1100.0], 0.0)]);
    let boid = boid_at([-100.0, -100.0], [2.5, 0.0]);
    for trial in trials() {
        let end = after(&mut trial.start_from(&[&wall], &[boid]), 100)[0];
        assert_eq!(end.position, Vec3::new(150.0, -100.0, 0.0), "{trial}");
    }
}

#[test]
fn a_fast_boid_does_not_tunnel_through_a_thin_wall_at_an_edge() {
    let fast = "boids = 100\nspeed = { min = 60, cruise = 60, max = 60, start = 60 }";
    let start = "start = { radius = 30, position = [300, 0], heading = [1, 0] }";
    let walls = obstacles(&[0.0, -630.0].map(|x| slab([0.5, 4000.0], [x, 0.0], 0.0)));
    let walls = walls.replace("angle", "margin = 0.001, angle");
    for trial in trials() {
        for world in ["", BLIND] {
            let mut run = trial.start(&[world, fast, start, &walls]);
            let beyond = count(&after(&mut run, 30), |at| (-630.0..0.0).contains(&at.x));
            assert_eq!(beyond, 0, "{trial} {world}");
        }
    }
}

#[test]
fn a_boid_that_is_freed_stays_in_the_world() {
    // The nearest way out of each is over the edge.
    let solids = [
        "obstacles = [{ shape = 'box', size = [300, 4000], position = [500, 0] }]",
        "obstacles = [{ radius = 200, position = [540, 0] }]",
    ];
    let start = "boids = 100\nstart = { radius = 30, position = [600, 0] }";
    for trial in trials() {
        for edges in ["wrap", "bounce", "steer"] {
            for solid in solids {
                let world = format!("world.edges = '{edges}'");
                let mut run = trial.start(&[&world, start, solid]);
                let region = run.scene().obstacles[0].item.region;
                let centre = run.scene().obstacles[0].place.position;
                for boid in after(&mut run, 1) {
                    let at = boid.position;
                    let is_in_world = at.abs().cmple(Vec3::new(640.0, 360.0, 360.0)).all();
                    let is_free = region.distance(at - centre) >= 0.0;
                    assert!(is_in_world && is_free, "{trial}, {edges}: {at} by {solid}");
                }
            }
        }
    }
}

#[test]
fn a_pen_at_a_wrapping_edge_keeps_its_boids() {
    let pen = "boids = 100\nstart = { radius = 30, position = [590, 0] }
        zones = [{ action = 'hold', radius = 100, position = [600, 0] }]";
    for trial in trials() {
        let boids = after(&mut trial.start(&[pen]), 200);
        let is_held = |at: Vec3| at.distance(Vec3::X * 600.0) < 100.0 && at.x < 640.0;
        assert_eq!(count(&boids, is_held), 100, "{trial}");
    }
}

#[test]
fn boids_fly_the_long_way_to_a_goal_if_a_wall_has_closed_the_edge() {
    let scene = "boids = 30\nstart = { radius = 30, position = [-400, 0] }
        goals = [{ position = [400, 0] }]";
    let walls = [
        obstacles(&[slab([10.0, 4000.0], [-600.0, 0.0], 0.0)]),
        "obstacles = [{ shape = 'plane', position = [-550, 0], angle = -90 }]".to_owned(),
        "obstacles = [{ radius = 550, containing = true }]".to_owned(),
        "zones = [{ action = 'hold', radius = 550 }]".to_owned(),
    ];
    for trial in trials() {
        for wall in &walls {
            let boids = after(&mut trial.start(&[scene, wall]), 600);
            assert_eq!(count(&boids, |at| at.x > 200.0), 30, "{trial}: {wall}");
        }
    }
}

#[test]
fn a_wall_on_the_edge_is_not_passed_even_unseen() {
    let wall = obstacles(&[slab([30.0, 4000.0], [-635.0, 0.0], 0.0)]);
    for trial in trials() {
        let mut run = trial.start_from(&[BLIND, &wall], &[boid_at([635.0, 0.0], [2.0, 0.0])]);
        assert!(after(&mut run, 10)[0].position.x > 600.0, "{trial}");
    }
}
