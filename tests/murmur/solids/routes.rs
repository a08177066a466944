//! A goal with a route is reached from anywhere that there is a way.

use bevy::prelude::*;
use bevy_murmur::prelude::*;

use super::shapes::*;
use crate::{
    steering::scenes::{FROM_THE_LEFT, OPEN, count, obstacles, slab, the, transform_of},
    support::*,
};

const BOXED: &str = "world.edges = 'bounce'";
const BEYOND: &str = "boids = 60\ngoals = [{ position = [300, 0], route = true }]\n\
    zones = [{ action = 'remove', radius = 60, position = [300, 0] }]";

/// Sizes and positions.
type Walls<'a> = &'a [([f32; 2], [f32; 2])];

const CUP: Walls = &[
    ([20.0, 300.0], [0.0, 0.0]),
    ([200.0, 20.0], [-90.0, 150.0]),
    ([200.0, 20.0], [-90.0, -150.0]),
];

/// Thin walls that leave a way at alternate ends, in a closed box.
const MAZE: Walls = &[
    ([1.0, 700.0], [-250.0, 70.0]),
    ([1.0, 700.0], [-100.0, -70.0]),
    ([1.0, 700.0], [50.0, 70.0]),
];

fn as_shapes(walls: Walls) -> String {
    obstacles(&Vec::from_iter(
        walls.iter().map(|(size, at)| slab(*size, *at, 0.0)),
    ))
}

fn as_mesh(walls: Walls, folder: &Folder) -> String {
    let triangles = walls.iter().flat_map(|(size, at)| wall(*size, *at));
    folder.model(&Vec::from_iter(triangles), "")
}

#[test]
fn boids_leave_a_cup_and_cross_a_maze_of_shapes_or_of_meshes() {
    let folder = Folder::new();
    for trial in trials() {
        for (walls, steps) in [(CUP, 800), (MAZE, 1800)] {
            for walls in [as_shapes(walls), as_mesh(walls, &folder)] {
                let mut run = trial.start(&[BOXED, FROM_THE_LEFT, BEYOND, &walls]);
                let have_arrived = (0..steps / 100).any(|_| after(&mut run, 100).is_empty());
                assert!(have_arrived, "{trial}: {walls}");
            }
        }
    }
}

#[test]
fn without_a_route_they_stay_in_the_cup() {
    let trial = trials().next().unwrap();
    let goal = BEYOND.replace("true", "false");
    let mut run = trial.start(&[BOXED, FROM_THE_LEFT, &goal, &as_shapes(CUP)]);
    assert!(after(&mut run, 800).len() > 30);
}

#[test]
fn a_route_follows_a_door_that_opens_and_a_goal_that_moves() {
    let folder = Folder::new();
    // The door is far off the straight way.
    let fixed = as_mesh(&[([20.0, 700.0], [0.0, -100.0])], &folder);
    let door = as_shapes(&[([20.0, 200.0], [0.0, 300.0])]);
    let goal =
        "boids = 60\nworld.edges = 'bounce'\ngoals = [{ position = [300, -200], route = true }]";
    for trial in trials() {
        let mut run = trial.start(&[FROM_THE_LEFT, goal, &fixed, &door]);
        assert_eq!(count(&after(&mut run, 300), |at| at.x < 0.0), 60, "{trial}");
        let door = the::<Obstacle>(&mut run);
        transform_of(&mut run, door).translation.y = 900.0;
        assert_eq!(count(&after(&mut run, 900), |at| at.x < 0.0), 0, "{trial}");
        let goal = the::<Goal>(&mut run);
        transform_of(&mut run, goal).translation.x = -300.0;
        assert_eq!(count(&after(&mut run, 1100), |at| at.x > 0.0), 0, "{trial}");
    }
}

#[test]
fn a_crowd_comes_to_rest_at_the_end_of_a_route() {
    let goal = "boids = 30\nspeed.min = 0\ngoals = [{ position = [300, 0], route = true }]";
    for trial in every_trial() {
        let boids = after(
            &mut trial.start(&[OPEN, FROM_THE_LEFT, goal, &as_shapes(CUP)]),
            1500,
        );
        assert_eq!(
            count(&boids, |at| at.distance(Vec3::X * 300.0) > 200.0),
            0,
            "{trial}"
        );
        let speed = mean(boids.iter().map(|boid| boid.velocity.length()));
        assert!(speed < 0.15, "{trial}: {speed}");
    }
}

#[test]
fn a_run_with_a_swinging_door_and_goal_resumes_to_the_same_bytes() {
    let program = Program::new();
    program.write("door.glb", glb(gltf(&wall([20.0, 300.0], [0.0, 0.0]))));
    let scene = "boids = 40\nbody = 3\nlanding.flight = 20\n\
        goals = [{ position = [300, 0], route = true, sway = [0, 200], period = 150 }]\n\
        models = [{ file = 'door.glb', spin = 0.7, sway = [0, 90], blocks_sight = true }]\n\
        perches = [{ points = [[-400, 50], [-200, 60]], sway = [30, 0] }]\n";
    program.write("a.toml", [scene, FROM_THE_LEFT].concat());
    program.succeeds("run a.toml --steps 170 --out whole.csv");
    program.succeeds("run a.toml --steps 75 --out half.csv");
    program.succeeds("run a.toml --steps 95 --from half.csv --out rest.csv");
    assert!(
        String::from_utf8(program.read("half.csv"))
            .unwrap()
            .contains("murmur_perch")
    );
    assert!(program.read("whole.csv") == program.read("rest.csv"));
}
