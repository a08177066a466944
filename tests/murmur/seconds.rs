//! A flock in seconds flies alike at any rate.

use bevy::prelude::*;
use bevy_murmur::{BoidState, Headless, Placed, prelude::*};

use crate::support::*;

const RATES: [u64; 3] = [30, 60, 120];

fn cases() -> impl Iterator<Item = (u64, Flock)> {
    in_both_dimensions(&[Engine::Grid, Engine::Gpu]).flat_map(|(engine, is_3d)| {
        let flock = loners(flock_in(200.0, engine, is_3d)).with_edges(Edges::Open);
        let flock = flock
            .with_seconds(true)
            .with_speed(Speed::around(10.0).with_min(0.0));
        RATES.map(|rate| (rate, flock.clone().with_dt(1.0 / rate as f32)))
    })
}

fn abreast(count: u32, velocity: Vec3) -> Vec<BoidState> {
    let boid = |at| BoidState::new(Vec3::Y * at as f32 * 0.01, velocity);
    (0..count).map(boid).collect()
}

#[track_caller]
fn assert_alike(found: &[f32], share: f32) {
    for rates in found.chunks(RATES.len()) {
        let is_near = |value: &f32| (value / rates[1] - 1.0).abs() < share;
        assert!(rates.iter().all(is_near), "{found:?}");
    }
}

#[test]
fn inertia_is_the_share_that_is_kept_over_a_second() {
    for (rate, flock) in cases() {
        let mut run = start_from(flock.with_inertia(0.2), abreast(1, Vec3::X * 10.0));
        let speed = after(&mut run, rate)[0].velocity.x;
        assert!((speed - 2.0).abs() < 0.01, "{speed} at {rate}");
    }
}

#[test]
fn noise_turns_boids_as_far_in_a_second() {
    for (rate, flock) in cases() {
        // The variance of an even turn in a step, along a line or over a disc.
        let variance = if flock.is_3d() { 9.0 / 8.0 } else { 9.0 / 12.0 };
        let mut run = start_from(flock.with_noise(3.0), abreast(4000, Vec3::X * 10.0));
        let kept = mean(after(&mut run, rate).iter().map(|it| it.velocity.x / 10.0));
        let expected = f32::exp(-variance / 2.0);
        assert!((kept - expected).abs() < 0.03, "{kept} at {rate}");
    }
}

#[test]
fn a_whim_lasts_under_a_second() {
    let speeds = cases().map(|(rate, flock)| {
        let flock = flock.with_wander(1.0).with_max_force(1.0);
        let mut run = start_from(flock, abreast(1000, Vec3::ZERO));
        let boids = after(&mut run, 4 * rate);
        mean(boids.iter().map(|boid| boid.velocity.length()))
    });
    let speeds: Vec<f32> = speeds.collect();
    assert_alike(&speeds, 0.08);
    // One whim for all of that time would give 3.
    assert!(
        speeds.iter().all(|it| (1.0..2.0).contains(it)),
        "{speeds:?}"
    );
}

#[test]
fn a_wall_is_noticed_as_far_away() {
    let distances = cases().map(|(rate, flock)| {
        let mut scene = FlockScene::default().with_flock(flock);
        let wall = Obstacle::solid(Region::cuboid(Vec3::new(2.0, 100.0, 100.0)));
        scene.obstacles.push(Placed::at(Vec3::X * 11.0, wall));
        let mut run = start_scene(scene, Some(abreast(1, Vec3::X * 10.0)));
        let mut boids = (0..rate).map(|_| after(&mut run, 1)[0]);
        let turning = boids.find(|boid| boid.velocity.x < 9.99).unwrap();
        10.0 - turning.position.x
    });
    // A third of a second ahead, less the steps that it takes to show.
    let distances: Vec<f32> = distances.collect();
    assert!(
        distances.iter().all(|it| (2.5..3.4).contains(it)),
        "{distances:?}"
    );
}

#[test]
fn boids_take_as_long_to_land() {
    let times = cases().map(|(rate, flock)| {
        let landing = Landing::default().with_flight(0.0).with_rest(f32::INFINITY);
        let landing = landing.with_reach(50.0).with_spacing(0.5).with_height(0.1);
        let mut scene =
            FlockScene::default().with_flock(flock.with_landing(landing).with_max_force(10.0));
        scene
            .perches
            .push(Placed::at(Vec3::new(20.0, -2.0, 0.0), Perch::default()));
        let mut run = start_scene(scene, Some(abreast(1, Vec3::X * 10.0)));
        let steps = (0..10 * rate).find(|_| after(&mut run, 1)[0].is_resting());
        steps.unwrap() as f32 / rate as f32
    });
    assert_alike(&times.collect::<Vec<_>>(), 0.08);
}

#[test]
fn a_turn_is_drawn_alike() {
    let turns = cases().map(|(rate, mut flock)| {
        flock.look.trail = 0.5;
        let mut scene = FlockScene::default().with_flock(flock);
        let pull = Influence::new(Push::Attract, 10.0, f32::INFINITY);
        let centre = if scene.flock.is_3d() {
            Vec3::NEG_Z
        } else {
            Vec3::Y
        };
        scene.influences.push(Placed::at(centre * 10.0, pull));
        let mut run = start_scene(scene, Some(abreast(1, Vec3::X * 10.0)));
        after(&mut run, rate / 5)[0].turn
    });
    // A radian a second, smoothed for twelve sixtieths.
    for turn in turns {
        let expected = (1.0 - 0.88_f32.powi(12)) / 60.0;
        assert!((turn / expected - 1.0).abs() < 0.03, "{turn}");
    }
}

#[test]
fn emitters_and_places_keep_time_in_seconds() {
    for (rate, flock) in cases() {
        let mut scene = FlockScene::default().with_flock(flock.with_boids(0));
        let mut emitter = Placed::at(Vec3::ZERO, Emitter::default().with_rate(20.5));
        emitter.place = emitter.place.with_sway(Vec3::X * 5.0).with_period(4.0);
        scene.emitters.push(emitter);
        let mut run = start_scene(scene, None);
        assert_eq!(after(&mut run, rate).len(), 20);
        run.advance(1);
        let mut places = run
            .world_mut()
            .query_filtered::<&Transform, With<Emitter>>();
        let place = places.single(run.world()).unwrap().translation;
        assert!((place.x - 5.0).abs() < 1e-3, "{place} at {rate}");
    }
}

#[test]
fn the_clock_sets_the_step_of_flocks_in_seconds_and_of_no_others() {
    let flock = Flock::default().with_boids(1);
    let scene = FlockScene::default().with_flock(flock.clone());
    let mut run = Headless::new(scene.with_other_flocks(vec![flock.with_seconds(true)]));
    for (rate, dt) in [
        (60.0, 1.0 / 60.0),
        (25.0, 0.04),
        (0.0, 0.04),
        (f32::NAN, 0.04),
    ] {
        run.world_mut()
            .resource_mut::<FlockClock>()
            .steps_per_second = rate;
        run.advance(1);
        let dt_of = |number: usize| run.world().get::<Flock>(run.flocks()[number]).unwrap().dt;
        assert_eq!([dt_of(0), dt_of(1)], [1.0, dt]);
        assert_eq!(run.state(1).unwrap().problem(), None);
    }
}

#[test]
fn time_gives_the_step_inside_it_and_the_frame_outside() {
    #[derive(Resource, Default)]
    struct Seen(Vec<(f32, f32)>);
    fn note(time: Res<Time>, mut seen: ResMut<Seen>) {
        seen.0.push((time.delta_secs(), time.elapsed_secs()));
    }
    let flock = Flock::default().with_seconds(true).with_dt(0.25);
    let mut run = Headless::with(FlockScene::default().with_flock(flock), None, |app| {
        app.init_resource::<Seen>();
        app.add_systems(FlockStep, note.in_set(FlockSystems::Steer));
    });
    run.advance(2);
    run.world_mut().run_schedule(FlockStep);
    let seen = &run.world().resource::<Seen>().0;
    assert_eq!(*seen, [(0.25, 0.25), (0.25, 0.5), (0.25, 0.75)]);
    assert_eq!(run.world().resource::<Time>().elapsed_secs(), 0.0);
}

#[test]
fn setting_dt_changes_the_step_of_every_flock_of_a_scene() {
    let program = Program::new();
    let table = program.succeeds("run starlings --boids 1 --set dt=0.04 --steps 1 --trajectory -");
    let table = Table::read(table.as_bytes());
    assert_eq!(table.column("time"), [0.0, 0.0, 0.04, 0.04]);
    let [x, speed] = ["x", "vx"].map(|name| table.column(name));
    assert!((x[3] - x[1] - speed[3] * 0.04).abs() < 1e-4);
}
