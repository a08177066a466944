//! Bodies keep out of each other and of walls.

use bevy::prelude::*;
use bevy_murmur::BoidState;

use super::shapes::*;
use crate::{
    steering::scenes::{FROM_THE_LEFT, LONERS, OPEN},
    support::*,
};

pub fn closest_pair(boids: &[BoidState]) -> f32 {
    let pairs = (0..boids.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
    let distances = pairs.map(|(a, b)| boids[a].position.distance(boids[b].position));
    distances.fold(f32::INFINITY, f32::min)
}

#[test]
fn a_crowd_with_no_other_rule_is_not_pressed_together() {
    for trial in every_trial() {
        for least in [0.0, 1.2] {
            let crush = format!(
                "boids = 300\nbody = 6\nspeed.min = {least}\n\
                 influences = [{{ reach = inf, strength = 0.5 }}]"
            );
            let mut run = trial.start(&[OPEN, LONERS, &crush]);
            run.advance(50);
            for _ in 0..10 {
                let closest = closest_pair(&after(&mut run, 40));
                assert!((9.6..12.5).contains(&closest), "{trial}: {closest}");
            }
        }
    }
}

#[test]
fn boids_that_are_born_in_each_other_part_and_then_fly_at_their_speed() {
    let close = "boids = 100\nbody = 5\nseparation.radius = 11\n\
        influences = [{ push = 'wind', reach = inf, strength = 0.02 }]";
    for trial in trials() {
        let boids = after(&mut trial.start(&[OPEN, FROM_THE_LEFT, close]), 500);
        assert!(
            closest_pair(&boids) > 9.5,
            "{trial}: {}",
            closest_pair(&boids)
        );
        let speed = mean(boids.iter().map(|boid| boid.velocity.x));
        assert!(speed > 2.0, "{trial}: {speed}");
    }
}

#[test]
fn a_gale_presses_a_body_no_nearer_to_a_wall_than_its_radius() {
    let folder = Folder::new();
    let floor = triangles_of(Plane3d::new(Vec3::Y, Vec2::splat(9000.0)), [0.0; 3]);
    let floors = [
        "obstacles = [{ shape = 'plane' }]".to_owned(),
        "obstacles = [{ shape = 'box', size = [9000, 9000], position = [0, 4500], \
            containing = true }]"
            .to_owned(),
        folder.model(&floor, ""),
        "terrains = [{ size = [9000, 0, 9000] }]".to_owned(),
    ];
    let press = "boids = 20\nbody = 8\nstart = { radius = 150, position = [0, 200] }\n\
        influences = [{ push = 'wind', reach = inf, strength = 30, direction = [0, -1] }]";
    for trial in trials() {
        for floor in &floors {
            let boids = after(&mut trial.start(&[OPEN, press, floor]), 200);
            let lowest = boids
                .iter()
                .map(|boid| boid.position.y)
                .fold(f32::MAX, f32::min);
            assert!((8.0..8.2).contains(&lowest), "{trial}: {lowest} on {floor}");
        }
    }
}
