//! Bad values that a game sets from code are reported once, and harm no other boid.

use std::{
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering::SeqCst},
    },
    time::Duration,
};

use bevy::{
    log::{
        tracing::{Event, Level, Subscriber, subscriber::with_default},
        tracing_subscriber::{Layer, layer::Context, prelude::*, registry},
    },
    prelude::*,
    time::TimeUpdateStrategy,
};
use bevy_murmur::prelude::*;
use bevy_murmur::{BoidState, Headless, Response, Start};

use crate::support::*;

struct Warnings(Arc<AtomicUsize>);

impl<S: Subscriber> Layer<S> for Warnings {
    fn on_event(&self, event: &Event, _: Context<S>) {
        let about = event.metadata();
        self.0.fetch_add(
            (*about.level() == Level::WARN && about.target().starts_with("bevy_murmur")).into(),
            SeqCst,
        );
    }
}

fn warnings_during(work: impl FnOnce()) -> usize {
    let count = Arc::new(AtomicUsize::new(0));
    with_default(registry().with(Warnings(count.clone())), work);
    count.load(SeqCst)
}

/// Far from the origin, where a boid with no position is put.
fn flock_aside(engine: Engine, is_3d: bool) -> Flock {
    flock_in(5000.0, engine, is_3d).with_boids(300).with_start(
        Start::default()
            .with_position(Vec3::X * 1500.0)
            .with_radius(150.0),
    )
}

#[test]
fn a_boid_that_is_not_a_number_is_reported_once_and_moves_no_other() {
    for (engine, is_3d) in in_both_dimensions(&ENGINES) {
        let flock = flock_aside(engine, is_3d);
        let mut clean = start(flock.clone());
        let (before, expected) = (clean.boids(0), after(&mut clean, 1));
        let broken = [
            BoidState::new(Vec3::NAN, Vec3::X),
            BoidState::new(Vec3::NEG_X * 900.0, Vec3::INFINITY),
        ];
        let warnings = warnings_during(|| {
            let mut run = start_from(flock.clone(), [&before[..], &broken].concat());
            assert_eq!(
                mismatches(&flock, &before, &expected, &after(&mut run, 1)[..300]),
                0,
                "{engine}"
            );
            let later = after(&mut run, 20);
            assert!(
                later.len() == 302
                    && later
                        .iter()
                        .all(|boid| boid.position.is_finite() && boid.velocity.is_finite())
            );
            assert_eq!(run.state(0).unwrap().repairs(), 2, "{engine}");
        });
        assert_eq!(warnings, 1, "{engine}");
    }
}

#[test]
fn a_rule_that_keeps_giving_no_number_is_reported_once() {
    let spoil = |mut boids: Query<&mut Acceleration>| {
        boids.iter_mut().take(1).for_each(|mut it| it.0 = Vec3::NAN)
    };
    let warnings = warnings_during(|| {
        let setup =
            |app: &mut App| _ = app.add_systems(FlockStep, spoil.in_set(FlockSystems::Steer));
        let mut run = Headless::with(FlockScene::default(), None, setup);
        assert!(
            after(&mut run, 30)
                .iter()
                .all(|boid| boid.position.is_finite() && boid.velocity.length() > 1.0)
        );
        assert_eq!(run.state(0).unwrap().repairs(), 30);
    });
    assert_eq!(warnings, 1);
}

#[test]
fn a_bad_setting_is_reported_once_and_the_flock_flies_on() {
    let changes: [fn(&mut Flock); 5] = [
        |flock| flock.dt = 1e30,
        |flock| flock.cohesion.radius = 0.0,
        |flock| flock.alignment.radius = f32::NAN,
        |flock| flock.world.size = Vec3::ZERO,
        |flock| flock.boids = u32::MAX,
    ];
    for (engine, change) in [Engine::Grid, Engine::Gpu]
        .into_iter()
        .flat_map(|engine| changes.map(|change| (engine, change)))
    {
        let mut run = start(flock_aside(engine, false));
        let before = after(&mut run, 1);
        let warnings = warnings_during(|| {
            run.edit(|scene| change(&mut scene.flock));
            run.advance(10);
        });
        let flown: Vec<_> = before
            .iter()
            .zip(run.boids(0))
            .map(|(old, new)| old.position.distance(new.position))
            .collect();
        assert!(
            warnings == 1
                && flown.len() == 300
                && flown.iter().all(|way| (0.01..30.1).contains(way)),
            "{engine}"
        );
    }
}

#[test]
fn a_wild_clock_still_lets_the_frame_end() {
    let mut run = start(Flock::default().with_boids(2));
    run.world_mut()
        .insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_millis(
            10,
        )));
    let mut clock = run.world_mut().resource_mut::<FlockClock>();
    (clock.speed, clock.frame_budget) = (1e30, None);
    run.advance(1);
    assert_eq!(run.state(0).unwrap().step(), 10_001);
}

fn problem(run: &Headless) -> &str {
    run.state(0).unwrap().problem().unwrap_or_default()
}

/// Where an `f32` counts in eights, and a step is at most three long.
fn flock_far_out(engine: Engine, is_3d: bool) -> Flock {
    let far_out = Start::default()
        .with_position(Vec3::X * 1e8)
        .with_radius(150.0);
    flock_in(1e9, engine, is_3d)
        .with_boids(50)
        .with_start(far_out)
}

#[test]
fn steps_that_are_lost_to_rounding_are_reported_once_and_for_as_long_as_they_are() {
    for (engine, is_3d) in in_both_dimensions(&ENGINES) {
        let mut run = start(flock_far_out(engine, is_3d));
        let warnings = warnings_during(|| {
            run.advance(16);
            for _ in 0..50 {
                assert!(problem(&run).contains("rounding"), "{engine}");
                run.advance(1);
            }
            run.edit(|scene| scene.flock.dt = 100.0);
            run.advance(48);
            assert_eq!(problem(&run), "", "{engine}");
            run.edit(|scene| scene.flock.dt = 1e-6);
            run.advance(16);
            assert!(problem(&run).contains("rounding"), "{engine}");
        });
        assert_eq!(warnings, 1, "{engine}");

        let flock = run.flocks()[0];
        let mut state = run.world_mut().get_mut::<FlockState>(flock).unwrap();
        state.restart();
        run.advance(1);
        assert_eq!(problem(&run), "", "{engine}");
    }
}

#[test]
fn a_flight_that_diverges_is_reported_once_and_until_it_has_a_top_speed() {
    let causes: [fn(&mut Flock); 2] = [
        |flock| flock.dt = 1000.0,
        // Speeds overflow within a few steps, and are set to zero.
        |flock| flock.alignment = Rule::new(500.0, 1e6).with_response(Response::Direct),
    ];
    for (engine, is_3d) in in_both_dimensions(&ENGINES) {
        for cause in causes {
            let mut flock = flock_in(200.0, engine, is_3d).with_boids(50);
            let sound = flock.clone();
            flock.speed = flock.speed.with_min(0.0).with_max(f32::INFINITY);
            cause(&mut flock);
            let mut run = start(flock);
            let warnings = warnings_during(|| {
                run.advance(5);
                for _ in 0..20 {
                    assert!(problem(&run).contains("diverged"), "{engine}");
                    run.advance(1);
                }
            });
            let was_repaired = run.state(0).unwrap().repairs() > 0;
            assert_eq!(warnings, 1 + usize::from(was_repaired), "{engine}");
            run.edit(|scene| scene.flock = sound);
            run.advance(64);
            assert_eq!(problem(&run), "", "{engine}");
        }
    }
}

#[test]
fn a_bad_setting_and_a_frozen_flight_do_not_wipe_each_other() {
    for engine in [Engine::Grid, Engine::Gpu] {
        let mut run = start(flock_far_out(engine, false));
        let warnings = warnings_during(|| {
            run.edit(|scene| scene.flock.noise = -1.0);
            run.advance(40);
            assert!(problem(&run).contains("noise"), "{engine}");
            run.edit(|scene| scene.flock.noise = 0.0);
            assert!(problem(&run).contains("rounding"), "{engine}");
        });
        assert_eq!(warnings, 2, "{engine}");
    }
}

#[test]
fn boids_that_come_to_rest_are_no_problem() {
    for engine in [Engine::Grid, Engine::Gpu] {
        let flock = loners(flock_aside(engine, false)).with_inertia(0.5);
        let speed = after(&mut start(flock), 32)[0].velocity.length();
        assert!(speed > 0.0 && speed < 1e-6, "{engine}: {speed}");
    }
}

#[test]
fn no_preset_or_level_has_a_problem_with_its_flight() {
    let assets = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("assets");
    for folder in ["presets", "levels"] {
        for file in assets.join(folder).read_dir().unwrap() {
            let path = file.unwrap().path();
            let mut scene = FlockScene::load(&path).unwrap();
            for flock in scene.flocks_mut() {
                flock.boids = flock.boids.min(200);
                flock.engine = Engine::Grid;
            }
            let mut run = Headless::new(scene);
            for _ in 0..3 {
                run.advance(16);
                for flock in 0..run.flocks().len() {
                    assert_eq!(run.state(flock).unwrap().problem(), None, "{path:?}");
                }
            }
        }
    }
}

#[test]
fn the_program_warns_once_of_a_bad_flight_and_still_gives_its_results() {
    let murmur = Program::new();
    for (settings, word) in [
        ("--set world.size=[1e9,1e9]", "rounding"),
        ("--set speed.max=inf --set dt=1000", "diverged"),
    ] {
        let output = murmur.output(&format!("run classic --steps 40 {settings}"));
        let warnings = String::from_utf8_lossy(&output.stderr);
        assert_eq!(warnings.matches(word).count(), 1, "{warnings}");
        assert!(output.status.success() && output.stdout.starts_with(b"75 boids"));
    }
}
