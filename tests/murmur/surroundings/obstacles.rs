//! Boids keep out of obstacles.

use bevy::prelude::*;
use bevy_murmur::{BoidState, Start, prelude::*};

use super::{among, crowd, everywhere, obstacles};
use crate::support::*;

/// Negative inside a wall.
fn room(boid: &BoidState, obstacles: &[(Obstacle, Transform)]) -> f32 {
    let from = |(obstacle, place): &(Obstacle, Transform)| {
        obstacle.region.distance(
            place
                .compute_affine()
                .inverse()
                .transform_point3(boid.position),
        ) * if obstacle.containing { -1.0 } else { 1.0 }
    };
    obstacles.iter().map(from).fold(f32::INFINITY, f32::min)
}

#[test]
fn no_boid_is_ever_inside_an_obstacle() {
    for (engine, is_3d) in everywhere() {
        let mut run = among(crowd(engine, is_3d), obstacles());
        assert!(
            run.boids(0)
                .iter()
                .filter(|boid| room(boid, &obstacles()) < 0.0)
                .count()
                > 50,
            "some are born inside"
        );
        (0..500).for_each(|step| {
            assert!(
                after(&mut run, 1)
                    .iter()
                    .all(|boid| room(boid, &obstacles()) >= 0.0),
                "{engine} at step {step}"
            )
        });
    }
}

#[test]
fn boids_turn_before_they_touch_an_obstacle() {
    for (engine, is_3d) in everywhere() {
        let (solids, container) = (obstacles().into_iter().skip(1).take(3), obstacles().pop());
        let apart: Vec<_> = solids.chain(container).collect();
        let mut run = among(crowd(engine, is_3d), apart.clone());
        run.advance(100);
        let closest = (0..400)
            .flat_map(|_| after(&mut run, 1))
            .map(|boid| room(&boid, &apart))
            .fold(f32::MAX, f32::min);
        assert!((1.0..45.0).contains(&closest), "{engine}: {closest}");
    }
}

#[test]
fn fast_boids_do_not_tunnel_through_thin_walls() {
    for (engine, is_3d) in in_both_dimensions(&ENGINES) {
        for wall in [
            Region::cuboid(Vec3::new(0.01, 5000.0, 0.0)),
            Region::capsule(0.01, 5000.0),
        ]
        .into_iter()
        .take(if is_3d { 1 } else { 2 })
        {
            let left = Start::default()
                .with_radius(150.0)
                .with_position(Vec3::X * -250.0);
            let flock = crowd(engine, is_3d)
                .with_edges(Edges::Bounce)
                .with_speed(Speed::around(120.0))
                .with_start(left);
            let mut run = among(flock, [Obstacle::solid(wall).with_margin(0.001)]);
            run.world_mut()
                .spawn(Influence::new(Push::Wind, 60.0, f32::INFINITY));
            assert!(
                (0..10).all(|_| after(&mut run, 5).iter().all(|boid| boid.position.x < 0.0)),
                "{engine}"
            );
        }
    }
}

#[test]
fn hundreds_of_obstacles_are_all_solid() {
    for (engine, is_3d) in everywhere() {
        let places: Vec<Vec3> = (0..400)
            .map(|at| Vec3::new((at % 20) as f32, (at / 20) as f32, 9.5) * 50.0 - 475.0)
            .collect();
        let flock = crowd(engine, is_3d).with_start(Start::default().with_radius(if is_3d {
            60.0
        } else {
            0.0
        }));
        let mut run = among(
            flock,
            places.iter().map(|at| {
                (
                    Obstacle::solid(Region::sphere(14.0)),
                    Transform::from_translation(*at),
                )
            }),
        );
        assert!(
            (0..20).all(|_| after(&mut run, 3)
                .iter()
                .all(|boid| places.iter().all(|at| at.distance(boid.position) >= 14.0))),
            "{engine}"
        );
    }
}
