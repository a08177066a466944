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
use bevy_murmur::{BoidState, Start};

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
        let mut run = bevy_murmur::Headless::with(FlockScene::default(), None, setup);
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
