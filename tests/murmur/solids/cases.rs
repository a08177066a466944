//! What `steering/` asks of shapes holds with their walls as meshes.

use bevy::prelude::*;

use super::shapes::*;
use crate::{
    steering::scenes::{FROM_THE_LEFT, OPEN, boid_at, count},
    support::*,
};

#[test]
fn a_flock_turns_out_of_a_crevice_and_a_blind_alley() {
    let folder = Folder::new();
    let rocks = [100.0, -100.0].map(|y| triangles_of(Sphere::new(150.0), [110.0, y, 0.0]));
    let sides = [25.0, -25.0].map(|y| wall([400.0, 10.0], [-200.0, y]));
    let alley = [sides.concat(), wall([10.0, 60.0], [5.0, 0.0])];
    let start = "boids = 60\nstart = { radius = 10, position = [-200, 0], heading = [1, 0] }";
    for trial in trials() {
        for walls in [rocks.concat(), alley.concat()] {
            let mut run = trial.start(&[OPEN, start, &folder.model(&walls, "")]);
            let is_in = |at: Vec3| at.length() < 130.0;
            assert!(count(&after(&mut run, 45), is_in) > 20, "{trial}");
            assert_eq!(count(&after(&mut run, 300), is_in), 0, "{trial}");
        }
    }
}

#[test]
fn a_flock_files_through_a_narrow_door() {
    let folder = Folder::new();
    let jambs = [1015.0, -1015.0].map(|y| wall([20.0, 2000.0], [0.0, y]));
    let door = folder.model(&jambs.concat(), "");
    let beyond = "boids = 100\ngoals = [{ position = [300, 0] }]\n\
        zones = [{ action = 'remove', radius = 60, position = [300, 0] }]";
    for trial in trials() {
        let mut run = trial.start(&[OPEN, FROM_THE_LEFT, beyond, &door]);
        assert_eq!(count(&after(&mut run, 1500), |at| at.x < 0.0), 0, "{trial}");
    }
}

#[test]
fn a_boid_reaches_a_goal_beside_a_wall() {
    let folder = Folder::new();
    let wall = folder.model(&wall([40.0, 600.0], [130.0, 0.0]), "");
    for trial in trials() {
        let goal = "speed.min = 0\ngoals = [{ position = [100, 0] }]";
        let mut run = trial.start_from(&[OPEN, goal, &wall], &[boid_at([0.0, 0.0], [2.0, 0.0])]);
        let end = after(&mut run, 800)[0].position;
        assert!(end.distance(Vec3::X * 100.0) < 1.0, "{trial}: {end}");
    }
}

#[test]
fn a_paddle_in_a_round_pen_lets_none_through() {
    let folder = Folder::new();
    let paddle = folder.model(&wall([6.0, 706.0], [0.0, 0.0]), "spin = 1");
    let pen = "boids = 200\nstart = { radius = 80, position = [150, 0] }\n\
        obstacles = [{ radius = 300, containing = true }]";
    for trial in trials() {
        let boids = after(&mut trial.start(&[OPEN, pen, &paddle]), 360);
        assert_eq!(
            count(&boids, |at| at.x > 0.0 && at.length() < 300.0),
            200,
            "{trial}"
        );
    }
}
