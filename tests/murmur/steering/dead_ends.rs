//! A boid turns out of any crevice, funnel or corner.

use bevy::prelude::*;

use super::scenes::*;
use crate::support::*;

/// Two walls that meet at the origin, each at this angle to the way that the boids come.
fn funnel(degrees: f32) -> String {
    let centre = Vec2::from_angle(degrees.to_radians()) * 200.0;
    let wall = |side: f32| slab([400.0, 6.0], [-centre.x, centre.y * side], -degrees * side);
    obstacles(&[wall(1.0), wall(-1.0)])
}

fn blind_alley(width: f32) -> String {
    let side = |y: f32| slab([400.0, 10.0], [-200.0, y * (width / 2.0 + 5.0)], 0.0);
    let end = slab([10.0, width + 20.0], [5.0, 0.0], 0.0);
    obstacles(&[side(1.0), side(-1.0), end])
}

#[test]
fn a_flock_turns_out_of_every_dead_end() {
    let rocks = "obstacles = [{ radius = 150, position = [110, 100] }, \
        { radius = 150, position = [110, -100] }]";
    let dead_ends = [
        rocks.to_owned(),
        funnel(5.0),
        funnel(20.0),
        funnel(45.0),
        blind_alley(24.0),
        blind_alley(70.0),
    ];
    let start = "boids = 60\nstart = { radius = 10, position = [-200, 0], heading = [1, 0] }";
    for trial in trials() {
        for walls in &dead_ends {
            let mut run = trial.start(&[OPEN, start, walls]);
            let is_in = |at: Vec3| at.length() < 130.0;
            let went_in = count(&after(&mut run, 45), is_in);
            assert!(went_in > 20, "{trial}: {went_in} went into {walls}");
            assert_eq!(count(&after(&mut run, 300), is_in), 0, "{trial}: {walls}");
        }
    }
}

#[test]
fn a_boid_turns_before_it_reaches_the_end() {
    for trial in trials() {
        for walls in [funnel(20.0), funnel(45.0), blind_alley(70.0)] {
            let boid = boid_at([-200.0, 0.0], [2.5, 0.0]);
            let mut run = trial.start_from(&[OPEN, &walls], &[boid]);
            let places = (0..100).map(|_| after(&mut run, 2)[0].position.x);
            let deepest = places.fold(f32::MIN, f32::max);
            assert!((-130.0..-10.0).contains(&deepest), "{trial}: {deepest}");
        }
    }
}

#[test]
fn a_boid_that_gets_no_warning_is_sent_back_from_the_very_corner() {
    for trial in trials() {
        let walls = funnel(20.0).replace("angle", "margin = 0.001, angle");
        let boid = boid_at([-100.0, 3.0], [2.5, 0.0]);
        let mut run = trial.start_from(&[OPEN, &walls], &[boid]);
        let end = after(&mut run, 200)[0].position;
        assert!(end.x < -100.0, "{trial}: {end}");
    }
}
