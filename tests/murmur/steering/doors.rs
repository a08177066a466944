//! A flock files through any gap that a boid fits.

use super::scenes::*;
use crate::support::*;

const GOAL: &str = "goals = [{ position = [300, 0] }]";

fn door(width: f32, thickness: f32, y: f32) -> String {
    let jamb = |side: f32| {
        let middle = y + side * (1000.0 + width / 2.0);
        slab([thickness, 2000.0], [0.0, middle], 0.0)
    };
    obstacles(&[jamb(1.0), jamb(-1.0)])
}

#[track_caller]
fn assert_all_pass(trial: Trial, parts: &[&str]) {
    let exit = "boids = 60\nzones = [{ action = 'remove', radius = 60, position = [300, 0] }]";
    let mut run = trial.start(&[&[OPEN, FROM_THE_LEFT, exit], parts].concat());
    let shut_out = count(&after(&mut run, 700), |at| at.x < 0.0);
    assert_eq!(shut_out, 0, "{trial}: {parts:?}");
}

#[test]
fn a_flock_files_through_narrow_thick_and_offset_doors() {
    let doors = [
        door(30.0, 20.0, 0.0),
        door(6.0, 1.0, 0.0),
        door(16.0, 200.0, 0.0),
        door(20.0, 20.0, 200.0),
    ];
    for trial in trials() {
        for door in &doors {
            assert_all_pass(trial, &[GOAL, door]);
        }
    }
}

#[test]
fn whatever_draws_it_and_however_it_flies() {
    let draws = [
        "influences = [{ position = [300, 0], reach = inf, strength = 0.08 }]",
        "influences = [{ push = 'wind', reach = inf, strength = 0.05 }]",
        "paths = [{ points = [[-500, 0], [300, 0]] }]",
        "goals = [{ position = [300, 0] }]\nspeed.min = 0",
        "goals = [{ position = [300, 0] }]\nspeed = { min = 4, cruise = 6, max = 7 }",
    ];
    for trial in trials() {
        for draw in draws {
            assert_all_pass(trial, &[draw, &door(20.0, 20.0, 0.0)]);
        }
    }
}

#[test]
fn between_bars_and_through_a_window() {
    let bars = (-15..15).map(|bar| {
        let y = (bar as f32 + 0.5) * 40.0;
        format!(
            "{{ shape = 'capsule', radius = 15, length = 3000, position = [0, {y}], \
             axis = [1, 0, 0], angle = 90 }}"
        )
    });
    let bars = obstacles(&Vec::from_iter(bars));
    let window = "obstacles = [
        { shape = 'box', size = [20, 2000, 4000], position = [0, 1010, 0] },
        { shape = 'box', size = [20, 2000, 4000], position = [0, -1010, 0] },
        { shape = 'box', size = [20, 20, 2000], position = [0, 0, 1010] },
        { shape = 'box', size = [20, 20, 2000], position = [0, 0, -1010] },
    ]";
    for trial in trials().filter(|trial| trial.is_3d) {
        assert_all_pass(trial, &[GOAL, &bars]);
        assert_all_pass(trial, &[GOAL, window]);
    }
}

#[test]
fn a_wall_with_no_door_is_flown_round_with_room_to_spare() {
    let wall = obstacles(&[slab([40.0, 300.0], [0.0, 0.0], 0.0)]);
    for trial in trials() {
        let mut run = trial.start(&[OPEN, FROM_THE_LEFT, "boids = 60", GOAL, &wall]);
        for _ in 0..80 {
            let boids = after(&mut run, 5);
            let grazing = count(&boids, |at| at.x.abs() < 22.0 && at.y.abs() < 152.0);
            assert_eq!(grazing, 0, "{trial}");
        }
        assert_eq!(count(&run.boids(0), |at| at.x < 0.0), 0, "{trial}");
    }
}
