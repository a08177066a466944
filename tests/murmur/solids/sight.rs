//! A wall that blocks sight hides neighbours and predators.

use bevy::prelude::*;
use bevy_murmur::prelude::*;
use png::BitDepth;

use super::shapes::*;
use crate::{
    steering::scenes::{LONERS, OPEN, Trial, boid_at},
    support::*,
};

/// A shape, a mesh and a ridge, each at x = 0 up to y = 100.
fn screens(folder: &Folder, blocks: bool) -> [String; 3] {
    let keys = format!("margin = 2, blocks_sight = {blocks}");
    let ridge = grey_png(3, BitDepth::Eight, |x, _| f32::from(x == 1));
    [
        format!("obstacles = [{{ shape = 'box', size = [10, 200], {keys} }}]"),
        folder.model(&sheet(100.0), &keys),
        folder.terrain(
            &ridge,
            &format!("size = [10, 200, 900], position = [0, -100], {keys}"),
        ),
    ]
}

#[test]
fn a_boid_counts_only_the_neighbours_that_it_can_see() {
    let folder = Folder::new();
    let places = [
        [-15.0, 0.0],
        [15.0, 0.0],
        [-15.0, 20.0],
        [-15.0, 150.0],
        [15.0, 150.0],
    ];
    let boids = places.map(|place| boid_at(place, [0.0, 2.0]));
    let others = [Engine::Tree, Engine::Brute].map(|engine| Trial {
        engine,
        is_3d: true,
        seed: 1,
    });
    for trial in every_trial().chain(others) {
        let nearest = if trial.is_3d { "nearest = 3" } else { "" };
        for (blocks, expected) in [(true, [1, 0, 1, 1, 1]), (false, [2, 2, 2, 1, 1])] {
            // The GPU would take long to compile each again.
            let screens = screens(&folder, blocks).into_iter();
            for screen in screens.filter(|_| blocks || !trial.engine.is_gpu()) {
                let boids = after(&mut trial.start_from(&[OPEN, nearest, &screen], &boids), 1);
                let found: Vec<_> = boids.iter().map(|boid| boid.neighbors).collect();
                assert_eq!(found, expected, "{trial}: {screen}");
                assert_eq!(
                    boids[1].velocity == Vec3::Y * 2.0,
                    blocks,
                    "{trial}: {screen}"
                );
            }
        }
    }
}

#[test]
fn a_predator_behind_a_wall_is_not_fled_from() {
    let folder = Folder::new();
    let hunt = "reactions = [{ flock = 'hawk', radius = 300 }]\n\
        other_flocks = [{ name = 'hawk', boids = 1, start = { radius = 1, position = [40, 0] } }]";
    let boids = [0.0, 250.0].map(|y| boid_at([-20.0, y], [0.0, 2.0]));
    for trial in trials() {
        let [_, mesh, _] = screens(&folder, true);
        let boids = after(
            &mut trial.start_from(&[OPEN, LONERS, hunt, &mesh], &boids),
            3,
        );
        assert_eq!(boids[0].velocity, Vec3::Y * 2.0, "{trial}");
        assert!(boids[1].velocity.x < -0.1, "{trial}");
    }
}
