//! Moving walls push and carry boids, and a jump sweeps nothing.

use bevy::prelude::*;
use bevy_murmur::prelude::*;

use super::scenes::*;
use crate::support::*;

#[test]
fn a_turning_paddle_passes_through_no_boid_however_fast() {
    for trial in trials() {
        for spin in [1.0, -8.0, 60.0] {
            let scene = format!(
                "boids = 200\nstart = {{ radius = 80, position = [150, 0] }}
                obstacles = [
                    {{ radius = 300, containing = true }},
                    {{ shape = 'box', size = [0.5, 700], spin = {spin} }},
                ]"
            );
            let mut run = trial.start(&[&scene]);
            for step in (20..=200).step_by(20) {
                let side = Vec2::from_angle((spin * step as f32).to_radians()).extend(0.0);
                let boids = after(&mut run, 20);
                let lost = count(&boids, |at| at.dot(side) < 0.0 || at.length() > 300.0);
                assert_eq!(lost, 0, "{trial}: spin {spin}, step {step}");
            }
        }
    }
}

#[test]
fn a_moving_pen_keeps_its_boids() {
    let pens = [
        "zones = [{ action = 'hold', radius = 100, sway = [400, 0], period = 600 }]",
        "zones = [{ action = 'hold', radius = 100, sway = [300, 200], period = 12 }]",
    ];
    for trial in trials() {
        for pen in pens {
            let mut run = trial.start(&[OPEN, "boids = 100\nstart.radius = 80", pen]);
            let pen = the::<Zone>(&mut run);
            for _ in 0..30 {
                let boids = after(&mut run, 7);
                let centre = transform_of(&mut run, pen).translation;
                assert_eq!(
                    count(&boids, |at| at.distance(centre) > 100.0),
                    0,
                    "{trial}"
                );
            }
            let counted = run.world().get::<ZoneCount>(pen).unwrap();
            assert_eq!((counted.inside(), counted.entered()), (100, 100), "{trial}");
        }
    }
}

#[test]
fn a_pen_that_shrinks_keeps_its_boids() {
    for trial in trials() {
        let mut run = trial.start(&[OPEN, "boids = 100\nstart.radius = 150"]);
        let pen = Zone::new(Region::sphere(160.0), ZoneAction::Hold);
        let pen = run.world_mut().spawn(pen).id();
        for radius in (20..160).rev().step_by(10) {
            run.advance(1);
            run.world_mut().get_mut::<Zone>(pen).unwrap().region.radius = radius as f32;
        }
        assert_eq!(
            count(&after(&mut run, 1), |at| at.length() > 30.0),
            0,
            "{trial}"
        );
    }
}

fn thin_wall() -> (Obstacle, Transform) {
    let wall = Obstacle::solid(Region::cuboid(Vec3::new(0.5, 1e4, 0.0)));
    (wall, Transform::from_xyz(-400.0, 0.0, 0.0))
}

#[test]
fn a_thin_fast_wall_that_a_game_moves_pushes_all_before_it() {
    for trial in trials() {
        // The first move of the fastest could be a jump, but no boid is near then.
        for speed in [5.0, 60.0, 250.0] {
            let mut run = trial.start(&[OPEN, "boids = 100\nstart.radius = 100"]);
            let wall = run.world_mut().spawn(thin_wall()).id();
            run.advance(1);
            for _ in 0..(1000.0 / speed) as u32 {
                transform_of(&mut run, wall).translation.x += speed;
                run.advance(1);
            }
            let x = transform_of(&mut run, wall).translation.x;
            let boids = run.boids(0);
            assert_eq!(count(&boids, |at| at.x < x), 0, "{trial} at {speed}");
            assert!(boids.iter().all(|boid| boid.velocity.length() < 3.001));
        }
    }
}

#[test]
fn a_wall_pushes_just_the_same_when_it_is_the_flock_that_moves() {
    for trial in trials() {
        let mut run = trial.start(&[OPEN, "boids = 100\nstart.radius = 100"]);
        run.world_mut().spawn(thin_wall());
        let flock = run.flocks()[0];
        for _ in 0..30 {
            run.advance(1);
            transform_of(&mut run, flock).translation.x -= 30.0;
        }
        assert_eq!(count(&after(&mut run, 1), |at| at.x < 500.0), 0, "{trial}");
    }
}

#[test]
fn a_jump_sweeps_nothing() {
    let jumps = [
        Transform::from_xyz(400.0, 0.0, 0.0),
        Transform::from_xyz(-400.0, 0.0, 0.0).with_rotation(Quat::from_rotation_z(-2.0)),
    ];
    for trial in trials() {
        for jump in jumps {
            let mut run = trial.start(&[OPEN, "boids = 100\nstart.radius = 100"]);
            let (wall, place) = thin_wall();
            let net = Zone::new(wall.region, ZoneAction::Remove);
            let thing = run.world_mut().spawn((wall, net, place)).id();
            let before = after(&mut run, 2);
            // There and back again.
            for place in [jump, place] {
                *transform_of(&mut run, thing) = place;
                run.advance(1);
            }
            let boids = run.boids(0);
            assert_eq!(boids.len(), 100, "{trial}");
            for (before, now) in before.iter().zip(boids) {
                assert!(before.position.distance(now.position) < 6.01, "{trial}");
            }
        }
    }
}

#[test]
fn a_squeezed_boid_gets_out_at_the_side_or_else_through_the_wall_that_moves() {
    let wall = "{ shape = 'box', size = [2, 2000], position = [30, 0] }";
    let swing = "position = [-80, 0], sway = [110, 0], period = 80";
    for trial in trials() {
        for (press, least_aside) in [
            ("radius = 40", 40.0),
            ("shape = 'box', size = [2, 900]", 0.0),
        ] {
            let walls = format!("obstacles = [{wall}, {{ {press}, {swing} }}]");
            let mut run = trial.start(&[OPEN, "boids = 50\nstart.radius = 20", &walls]);
            let boids = after(&mut run, 20);
            assert_eq!(count(&boids, |at| at.x > 29.0), 0, "{trial}: {press}");
            let is_under = |at: Vec3| at.distance(Vec3::X * 30.0) < least_aside;
            assert_eq!(count(&boids, is_under), 0, "{trial}: {press}");
        }
    }
}

#[test]
fn a_pen_keeps_its_boids_as_it_passes_over_a_rock() {
    let scene = "boids = 100\nstart.radius = 60
        zones = [{ action = 'hold', radius = 100, sway = [600, 0], period = 1200 }]
        obstacles = [{ radius = 50, position = [300, 0] }]";
    for trial in trials() {
        let boids = after(&mut trial.start(&[OPEN, scene]), 300);
        assert_eq!(
            count(&boids, |at| at.distance(Vec3::X * 600.0) > 100.0),
            0,
            "{trial}"
        );
    }
}
