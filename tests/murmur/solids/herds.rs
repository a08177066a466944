//! Herds walk on the ground, or skim over it.

use bevy::prelude::*;
use bevy_murmur::{BoidState, Headless, prelude::*};

use super::shapes::*;
use crate::{
    steering::scenes::{FROM_THE_LEFT, OPEN, Trial, boid_at, count},
    support::*,
};

const WALKING: &str = "ground = { travel = 'walk', height = 4, steepest = 30 }";

fn start_on(trial: Trial, parts: &[&str], height: fn(Vec2) -> f32) -> Headless {
    let mut run = trial.start(parts);
    let map = HeightMap::from_fn(Vec2::splat(1200.0), UVec2::splat(241), height);
    run.world_mut().spawn(map);
    // So that its boids are born above the ground.
    let flock = run.flocks()[0];
    run.world_mut()
        .get_mut::<FlockState>(flock)
        .unwrap()
        .restart();
    run
}

fn downs(place: Vec2) -> f32 {
    (place.x / 100.0).sin() * (place.y / 130.0).cos() * 35.0 - 100.0
}

/// Level, but for a steep hill and a steep pit.
fn hill_and_pit(place: Vec2) -> f32 {
    let cone = |x: f32| (150.0 - place.distance(Vec2::X * x)).max(0.0);
    cone(0.0) - cone(380.0) - 100.0
}

#[test]
fn a_herd_keeps_to_rolling_ground_and_leans_with_it() {
    for trial in every_trial() {
        let mut run = start_on(
            trial,
            &["boids = 100\nworld.edges = 'steer'", WALKING],
            downs,
        );
        run.advance(100);
        let mut pitch_errors = Vec::new();
        let mut lean_errors = Vec::new();
        let mut leans = Vec::new();
        for boid in (0..20).flat_map(|_| after(&mut run, 10)) {
            let place = boid.position.xz();
            if place.abs().max_element() > 600.0 {
                continue;
            }
            let height = boid.position.y - downs(place);
            assert!((3.9..4.2).contains(&height), "{trial}: {height} at {place}");
            let heading = boid.velocity.xz().normalize();
            let slope = |way: Vec2| ((downs(place + way) - downs(place - way)) / 2.0).atan();
            pitch_errors.push((boid.velocity.normalize().y.asin() - slope(heading)).abs());
            // Positive is to the left, which is then the lower side.
            lean_errors.push((boid.turn * 20.0 - slope(heading.perp())).abs());
            leans.push(slope(heading.perp()).abs());
            let least = if trial.is_3d { 1.19 } else { 0.0 };
            assert!((least..3.01).contains(&boid.velocity.length()), "{trial}");
        }
        assert!(pitch_errors.len() > 1500, "{trial}");
        assert!(mean(pitch_errors.into_iter()) < 0.04, "{trial}");
        let [error, lean] = [lean_errors, leans].map(|it| mean(it.into_iter()));
        assert!(
            !trial.is_3d || error < lean / 3.0,
            "{trial}: {error} of {lean}"
        );
    }
}

#[test]
fn a_herd_refuses_steep_slopes_and_the_edge_of_the_ground() {
    let herd = "boids = 100\nstart = { radius = 60, position = [-400, -50], heading = [1, 0] }";
    for trial in trials() {
        for goal in [
            "goals = [{}]",
            "goals = [{ position = [380, -200] }]",
            "goals = [{ position = [-2000, 0] }]",
        ] {
            let mut run = start_on(trial, &[OPEN, WALKING, herd, goal], hill_and_pit);
            for _ in 0..30 {
                let is_astray =
                    |at: Vec3| (at.y + 96.0).abs() > 4.0 || at.xz().abs().max_element() > 600.0;
                assert_eq!(count(&after(&mut run, 20), is_astray), 0, "{trial}: {goal}");
            }
        }
    }
}

#[test]
fn a_route_leads_a_herd_along_the_ground_and_not_over_a_wall() {
    let folder = Folder::new();
    let floor = triangles_of(Plane3d::new(Vec3::Y, Vec2::splat(700.0)), [0.0, -50.0, 0.0]);
    let fence =
        |size: [f32; 2], x, z| triangles_of(Cuboid::new(size[0], 60.0, size[1]), [x, -50.0, z]);
    let pen = [
        floor,
        fence([4.0, 300.0], 0.0, 0.0),
        fence([200.0, 4.0], -98.0, 150.0),
        fence([200.0, 4.0], -98.0, -150.0),
    ];
    let beyond = "boids = 60\ngoals = [{ position = [300, -50], route = true }]\n\
        zones = [{ action = 'remove', radius = 60, position = [300, -50] }]";
    for trial in trials().filter(|trial| trial.is_3d) {
        let mut run = trial.start(&[
            OPEN,
            WALKING,
            FROM_THE_LEFT,
            beyond,
            &folder.model(&pen.concat(), ""),
        ]);
        for _ in 0..90 {
            assert_eq!(count(&after(&mut run, 10), |at| at.y > -45.0), 0, "{trial}");
        }
        assert_eq!(run.boids(0).len(), 0, "{trial}");
    }
}

#[test]
fn boids_that_skim_land_on_perches_far_below_and_above_their_band() {
    let skimming = "boids = 20\nworld.edges = 'steer'\nworld.size = [1200, 720]\n\
        landing = { flight = 30, rest = inf, reach = 900 }\n\
        ground = { travel = 'skim', height = 150, band = 40 }";
    for trial in trials() {
        for y in [-290, 150] {
            let wire = format!("perches = [{{ points = [[-297, {y}], [297, {y}]] }}]");
            let mut run = start_on(trial, &[skimming, &wire], |_| -300.0);
            let boids = after(&mut run, 1500);
            let resting = boids.iter().filter(|boid| boid.is_resting()).count();
            assert_eq!(resting, 20, "{trial}, at {y}");
        }
    }
}

#[test]
fn boids_skim_within_their_band_and_climb_no_steeper_than_they_may() {
    let skimming = "world.edges = 'steer'\nworld.size = [1200, 720]\n\
        ground = { travel = 'skim', height = 20, band = 40, steepest = 30 }";
    for trial in trials() {
        let mut run = start_on(trial, &["boids = 100", skimming], downs);
        for step in 0..90 {
            for boid in after(&mut run, 10) {
                assert!(
                    boid.velocity.normalize_or_zero().y.abs() < 0.501,
                    "{trial}: {}",
                    boid.velocity
                );
                let height = boid.position.y - downs(boid.position.xz());
                assert!(
                    step < 70 || (20.0..60.0).contains(&height),
                    "{trial}: {height}"
                );
            }
        }
    }
}

#[test]
fn a_herd_is_born_only_over_ground() {
    let island = "obstacles = [{ shape = 'box', size = [300, 20, 300], position = [200, -100] }]";
    for trial in trials().filter(|trial| !trial.engine.is_gpu()) {
        let boids = after(&mut trial.start(&["boids = 100", WALKING, island]), 2);
        assert_eq!(
            count(&boids, |at| (at.y + 86.0).abs() < 0.1),
            100,
            "{trial}"
        );
    }
}

#[test]
fn any_obstacle_is_ground() {
    for trial in trials() {
        let ramp = "obstacles = [{ shape = 'plane', angle = 20 }]\nbody = 2";
        let mut run =
            trial.start_from(&[OPEN, WALKING, ramp], &[boid_at([0.0, 300.0], [2.0, 0.0])]);
        let end = after(&mut run, 100)[0].position;
        let height = end.y - end.x * 20f32.to_radians().tan();
        assert!(
            end.x > 150.0 && (3.9..4.3).contains(&height),
            "{trial}: {end}"
        );
    }
}

#[test]
fn a_herd_with_no_ground_walks_straight_on_at_its_height() {
    for engine in [Engine::Grid, Engine::Gpu] {
        let flock = loners(flock_in(500.0, engine, true)).with_ground(Ground::walk(4.0));
        let mut run = start_from(flock, vec![BoidState::new(Vec3::Y, Vec3::X)]);
        let place = after(&mut run, 20)[0].position;
        assert!(place.distance(Vec3::new(20.0, 1.0, 0.0)) < 1e-3, "{place}");
    }
}

#[test]
fn a_height_map_tells_the_height_that_a_herd_walks_at() {
    let hills = |at: Vec2| (at.x / 9.0).sin() * (at.y / 7.0).cos() * 2.0 - 3.0;
    let map = HeightMap::from_fn(Vec2::new(100.0, 80.0), UVec2::new(33, 65), hills);
    let mut run = start(Flock::sheep());
    run.world_mut().spawn(map.clone());
    for sheep in after(&mut run, 60) {
        let place = sheep.position.xz();
        assert!((map.height_at(place) - hills(place)).abs() < 0.06);
        assert!(
            (sheep.position.y - 0.52 - map.height_at(place)).abs() < 0.05,
            "{sheep:?}"
        );
    }
    assert_eq!(
        map.height_at(Vec2::X * 999.0),
        map.height_at(Vec2::X * 50.0)
    );
    assert!(run.state(0).unwrap().has_started() && !FlockState::default().has_started());
}
