//! Each boid keeps its progress along a path.

use bevy::prelude::*;
use bevy_murmur::{Headless, SavedState, prelude::*};

use super::scenes::*;
use crate::support::*;

/// It crosses itself twice, and ends beside its first leg.
const KNOT: [[f32; 2]; 7] = [
    [0.0, -400.0],
    [0.0, 300.0],
    [300.0, 300.0],
    [-300.0, -100.0],
    [-300.0, 150.0],
    [300.0, -200.0],
    [40.0, -300.0],
];

fn knot() -> String {
    format!(
        "boids = 40\nstart = {{ radius = 30, position = [0, -350] }}
        paths = [{{ points = {KNOT:?} }}]"
    )
}

/// How many of these places each boid visits in order, in so many steps.
fn visits(run: &mut Headless, places: &[[f32; 2]], steps: u64) -> Vec<usize> {
    let mut visited = vec![0; run.boids(0).len()];
    for _ in 0..steps / 10 {
        for (visited, boid) in visited.iter_mut().zip(after(run, 10)) {
            let next = places.get(*visited).map(|at| Vec2::from(*at).extend(0.0));
            *visited += usize::from(next.is_some_and(|at| at.distance(boid.position) < 90.0));
        }
    }
    visited
}

#[test]
fn boids_take_the_legs_in_order_however_they_cross_and_stop_at_the_end() {
    for trial in trials() {
        let mut run = trial.start(&[OPEN, "speed.min = 0", &knot()]);
        assert_eq!(visits(&mut run, &KNOT[1..], 2000), [6; 40], "{trial}");
        for boid in run.boids(0) {
            let distance = boid.position.distance(Vec3::new(40.0, -300.0, 0.0));
            let speed = boid.velocity.length();
            assert!(
                distance < 110.0 && speed < 0.05,
                "{trial}: {distance}, {speed}"
            );
        }
    }
}

#[test]
fn a_patrol_goes_there_and_back_again() {
    let patrol = "boids = 40\npaths = [{ points = [[-400, 0], [400, 0]], looped = true }]";
    let ends = [[400.0, 0.0], [-400.0, 0.0], [400.0, 0.0]];
    for trial in trials() {
        let mut run = trial.start(&[OPEN, FROM_THE_LEFT, patrol]);
        assert_eq!(visits(&mut run, &ends, 1400), [3; 40], "{trial}");
    }
}

#[test]
fn a_path_of_many_short_legs_is_flown_to_its_end() {
    let curve = (0..2000).map(|at| Vec2::from_angle(at as f32 * 0.003) * 200.0);
    let points = Vec::from_iter(curve.map(|point| point.extend(0.0)));
    let end = points[1999];
    for trial in trials() {
        let boid = boid_at([210.0, 20.0], [0.0, 2.0]);
        let mut run = trial.start_from(&[OPEN, "speed.min = 0"], &[boid]);
        run.world_mut()
            .spawn(FlightPath::default().with_points(points.clone()));
        assert!(after(&mut run, 250)[0].position.x < -150.0, "{trial}");
        let short = after(&mut run, 650)[0].position.distance(end);
        assert!(short < 1.0, "{trial}: {short}");
    }
}

#[test]
fn each_boid_joins_the_nearest_leg_of_the_nearest_path() {
    let paths = "paths = [
        { points = [[-900, 200], [0, 200], [0, 900]] },
        { points = [[900, -200], [-900, -200]] },
    ]";
    let boids = [[-500.0, 150.0], [50.0, 400.0], [0.0, -100.0]].map(|at| boid_at(at, [0.0, -2.0]));
    for trial in trials() {
        let mut run = trial.start_from(&[OPEN, paths], &boids);
        for (boid, way) in after(&mut run, 150)
            .iter()
            .zip([Vec3::X, Vec3::Y, Vec3::NEG_X])
        {
            assert!(boid.velocity.dot(way) > 2.3, "{trial}: {}", boid.velocity);
        }
    }
}

#[test]
fn progress_outlasts_other_paths_and_new_corners_but_not_a_new_route() {
    let at = |x, y| Vec3::new(x, y, 0.0);
    let hook = [
        at(0.0, 0.0),
        at(400.0, 0.0),
        at(400.0, 200.0),
        at(50.0, 10.0),
    ];
    for trial in trials() {
        let boid = boid_at([0.0, 0.0], [2.0, 0.0]);
        let mut run = trial.start_from(&[OPEN, "speed.min = 0"], &[boid]);
        let far_off = (FlightPath::default(), Transform::from_xyz(0.0, 5e3, 0.0));
        let other = run.world_mut().spawn(far_off).id();
        let path = run
            .world_mut()
            .spawn(FlightPath::default().with_points(hook))
            .id();
        let assert_ends_at = |run: &mut Headless, end: Vec3| {
            let position = after(run, 700)[0].position;
            assert!(position.distance(end) < 1.0, "{trial}: {position}");
        };
        assert_ends_at(&mut run, hook[3]);
        run.world_mut().despawn(other);
        let mut route = run.world_mut().get_mut::<FlightPath>(path).unwrap();
        route.points.push(at(50.0, -300.0));
        assert!(after(&mut run, 100)[0].position.y < -150.0, "{trial}");
        assert_ends_at(&mut run, at(50.0, -300.0));
        let mut route = run.world_mut().get_mut::<FlightPath>(path).unwrap();
        route.points = vec![
            at(50.0, -300.0),
            at(-400.0, -300.0),
            hook[0],
            hook[1],
            hook[3],
        ];
        assert!(after(&mut run, 150)[0].position.x < -200.0, "{trial}");
    }
}

#[test]
fn progress_survives_a_state_file_and_a_change_of_engine() {
    let folder = Program::new();
    for trial in trials() {
        let scene = trial.scene(&[OPEN, &knot()]);
        let mut run = start_scene(scene.clone(), None);
        // By now the flock mills about the end, where the first leg is the nearest for many.
        run.advance(1700);
        run.saved_state()
            .save(folder.path("state.csv"), &scene)
            .unwrap();
        let state = SavedState::load(folder.path("state.csv"), &scene).unwrap();
        let mut resumed = Headless::with((scene, state), None, with_gpu);
        if !trial.engine.is_gpu() {
            assert!(after(&mut resumed, 100) == after(&mut run, 100), "{trial}");
        }
        for engine in [trial.engine, Engine::Gpu, Engine::Grid] {
            let flock = resumed.flocks()[0];
            resumed.world_mut().get_mut::<Flock>(flock).unwrap().engine = engine;
            let gone_on = count(&after(&mut resumed, 200), |at| at.y > -100.0);
            assert_eq!(gone_on, 0, "{trial}, then {engine}");
        }
    }
}

#[test]
fn a_progress_that_fits_no_path_is_ignored() {
    let folder = Program::new();
    let rows = ["-3", "0.5", "7", "1e9"].map(|progress| format!("0,0,0,0,2,0,{progress}\n"));
    for trial in trials().filter(|trial| trial.is_3d) {
        let scene = trial.scene(&[OPEN, "paths = [{ points = [[0, 0], [900, 0]] }]"]);
        folder.write(
            "state.csv",
            format!("x,y,z,vx,vy,vz,murmur_progress\n{}", rows.concat()),
        );
        let state = SavedState::load(folder.path("state.csv"), &scene).unwrap();
        let mut run = Headless::with((scene, state), None, with_gpu);
        assert_eq!(
            count(&after(&mut run, 200), |at| at.x > 300.0),
            4,
            "{trial}"
        );
    }
}

#[test]
fn a_boid_feels_only_the_path_that_it_is_on() {
    let near = "{ points = [[-300, 0], [300, 0]] }";
    let far = "{ points = [[-300, 900], [300, 900]] }";
    for trial in trials() {
        let [alone, among_others] = [near.to_owned(), [near, far, far].join(", ")].map(|paths| {
            let paths = format!("paths = [{paths}]");
            let boid = boid_at([0.0, 200.0], [2.0, 0.0]);
            after(&mut trial.start_from(&[OPEN, &paths], &[boid]), 1)[0].velocity
        });
        assert!(alone.y < -0.1 && alone == among_others, "{trial}");
    }
}

#[test]
fn a_corner_that_cannot_be_reached_is_passed() {
    let lap = "boids = 20\nstart.radius = 30
        paths = [{ points = [[-300, 0], [720, 0], [0, 200]], looped = true, width = 10 }]";
    let walls = [
        "world.edges = 'bounce'",
        "world.edges = 'steer'",
        "world.edges = 'open'\nobstacles = [{ radius = 600, containing = true }]",
        "world.edges = 'open'
        obstacles = [{ shape = 'box', size = [300, 900], position = [720, 0] }]",
    ];
    for trial in trials() {
        for wall in walls {
            let mut run = trial.start(&[lap, wall]);
            let places = [[400.0, 0.0], [0.0, 200.0], [-300.0, 0.0]];
            assert_eq!(visits(&mut run, &places, 900), [3; 20], "{trial}: {wall}");
        }
    }
}

#[test]
fn a_small_wide_loop_is_flown_the_right_way_round() {
    let square = "boids = 20\nstart.radius = 30\npaths = [{ looped = true, width = 120, \
        points = [[-50, -50], [50, -50], [50, 50], [-50, 50]] }]";
    for trial in trials() {
        let boids = after(&mut trial.start(&[OPEN, square]), 600);
        let swirl = mean(
            boids
                .iter()
                .map(|boid| boid.position.cross(boid.velocity).z),
        );
        assert!(swirl > 40.0, "{trial}: {swirl}");
    }
}

#[test]
fn a_flight_out_and_home_ends_at_home() {
    let tour = "speed.min = 0\npaths = [{ points = [[0, 0], [300, 0], [0, 0]] }]";
    for trial in trials() {
        let mut run = trial.start_from(&[OPEN, tour], &[boid_at([0.0, 0.0], [2.0, 0.0])]);
        assert!(after(&mut run, 110)[0].position.x > 200.0, "{trial}");
        assert!(after(&mut run, 400)[0].position.length() < 1.0, "{trial}");
    }
}
