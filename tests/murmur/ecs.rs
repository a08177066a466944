//! The plugin in someone else's app.

mod clock;
mod clones;
mod passes;

use std::time::Duration;

use bevy::{
    ecs::schedule::{LogLevel, ScheduleBuildSettings},
    prelude::*,
    time::TimeUpdateStrategy,
};
use bevy_murmur::{BoidState, Headless, prelude::*};

use crate::support::*;

fn app(plugin: MurmurPlugin, frames_per_second: u32) -> App {
    let mut app = App::new();
    app.add_plugins((MinimalPlugins, plugin))
        .insert_resource(TimeUpdateStrategy::ManualDuration(
            Duration::from_secs(1) / frames_per_second,
        ));
    app.world_mut().resource_mut::<FlockClock>().frame_budget = None;
    app.finish();
    app
}

fn frames(app: &mut App, count: u32) {
    (0..count).for_each(|_| app.update());
}

fn positions(world: &mut World) -> Vec<Vec3> {
    world
        .query::<&Position>()
        .iter(world)
        .map(|position| position.0)
        .collect()
}

#[test]
fn the_plugins_systems_have_one_order() {
    let mut run = Headless::with(FlockScene::default(), None, |app| {
        with_gpu(app);
        app.edit_schedule(FlockStep, |schedule| {
            schedule.set_build_settings(ScheduleBuildSettings {
                ambiguity_detection: LogLevel::Error,
                ..default()
            });
        });
    });
    assert_eq!(after(&mut run, 1).len(), 1000);
}

#[test]
fn a_removed_boid_stops_pushing_and_is_never_found() {
    for (engine, is_3d) in in_both_dimensions(&CPU_ENGINES) {
        let mut run = start_from(
            loners(flock_in(500.0, engine, is_3d)).with_separation(Rule::new(30.0, 1.0)),
            vec![BoidState::default()],
        );
        let flock = run.flocks()[0];
        let pusher = run
            .world_mut()
            .spawn((Boid::of(flock), Position(Vec3::X * 5.0)))
            .id();
        let found = |run: &Headless| {
            let (hash, mut within) = (run.world().resource::<SpatialHash>(), Vec::new());
            hash.within(flock, Vec3::ZERO, 100.0, |neighbor| {
                within.push(neighbor.entity)
            });
            [
                within.contains(&pusher),
                hash.nearest(flock, Vec3::X * 5.0, 1)[0].entity == pusher,
            ]
        };
        let pushed = after(&mut run, 1)[0].velocity;
        assert!(pushed.x < 0.0 && found(&run) == [true; 2]);
        run.world_mut().despawn(pusher);
        assert_eq!(found(&run), [false; 2], "{engine}");
        assert_eq!(after(&mut run, 1)[0].velocity, pushed, "{engine}");
    }
}

#[test]
fn queries_find_what_a_search_of_all_boids_finds() {
    for (engine, is_3d) in in_both_dimensions(&CPU_ENGINES) {
        for edges in [Edges::Wrap, Edges::Open] {
            let flock = flock_in(600.0, engine, is_3d)
                .with_boids(700)
                .with_edges(edges);
            let mut run = start(flock.clone());
            let before = run.boids(0);
            run.advance(1);
            let (hash, entity) = (run.world().resource::<SpatialHash>(), run.flocks()[0]);
            for point in [
                Vec3::ZERO,
                Vec3::new(295.0, -295.0, 0.0),
                Vec3::new(-900.0, 20.0, 0.0),
            ] {
                let mut distances: Vec<f32> = before
                    .iter()
                    .map(|boid| flock.world.offset(point, boid.position).length())
                    .collect();
                distances.sort_by(f32::total_cmp);
                let mut count = 0;
                hash.within(entity, point, 130.0, |_| count += 1);
                assert_eq!(
                    count,
                    distances.partition_point(|distance| *distance < 130.0),
                    "{engine}"
                );
                let nearest = hash.nearest(entity, point, 9);
                assert!(
                    nearest.len() == 9
                        && nearest
                            .iter()
                            .zip(&distances)
                            .all(
                                |(found, distance)| (found.offset.length() - distance).abs() < 1e-3
                            )
                );
            }
            assert!(
                hash.nearest(entity, Vec3::NAN, 3).is_empty()
                    && hash.nearest(entity, Vec3::ZERO, usize::MAX).len() == 700
            );
        }
    }
}

#[derive(Component)]
struct Marked;

#[test]
fn a_custom_rule_is_one_system_and_may_move_boids_between_tables() {
    fn rise(mut boids: Query<(Entity, &mut Acceleration, Has<Marked>)>, mut commands: Commands) {
        for (at, (boid, mut acceleration, is_marked)) in boids.iter_mut().enumerate() {
            acceleration.y += 0.05;
            if at % 3 == 0 && !is_marked {
                commands.entity(boid).insert(Marked);
            }
        }
    }
    let flock = flock_in(300.0, Engine::Grid, false).with_boids(400);
    let add_rule = |app: &mut App| {
        _ = app.add_systems(
            FlockStep,
            rise.in_set(FlockSystems::Steer)
                .before(bevy_murmur::RuleSystems::Separation),
        )
    };
    let mut custom = Headless::with(
        FlockScene::default().with_flock(flock.clone()),
        None,
        add_rule,
    );
    let mut windy = start(flock.clone());
    windy
        .world_mut()
        .spawn(Influence::new(Push::Wind, 0.05, f32::INFINITY).with_direction(Vec3::Y));
    assert_eq!(
        mismatches(
            &flock,
            &windy.boids(0),
            &after(&mut windy, 3),
            &after(&mut custom, 3)
        ),
        0
    );
}

#[test]
fn several_flocks_fly_together_as_each_would_alone() {
    let flocks = [
        flock_in(300.0, Engine::Grid, false),
        flock_in(200.0, Engine::Tree, true).with_seed(2),
    ]
    .map(|flock| flock.with_boids(200));
    let mut both = start_scene(
        FlockScene::default()
            .with_flock(flocks[0].clone().with_boids(0))
            .with_other_flocks(vec![flocks[1].clone().with_boids(0)]),
        None,
    );
    let mut alone = flocks.map(start);
    let starts = alone.each_mut().map(|run| run.boids(0));
    // In turns, so that the flocks are mixed in one table.
    for (at, flock) in (0..200).flat_map(|at| [(at, 0), (at, 1)]) {
        let boid = (
            Boid::of(both.flocks()[flock]),
            Position(starts[flock][at].position),
            Velocity(starts[flock][at].velocity),
        );
        both.world_mut().spawn(boid);
    }
    both.advance(20);
    (0..2).for_each(|flock| assert!(both.boids(flock) == after(&mut alone[flock], 20)));
}

#[test]
fn despawning_a_flock_removes_its_boids_and_no_others() {
    let mut app = app(default(), 60);
    app.world_mut().spawn(Flock::default().with_boids(7));
    let mut counts = Vec::new();
    for round in 0..200 {
        let flock = app
            .world_mut()
            .spawn(
                Flock::default()
                    .with_boids(if round == 100 { 200_000 } else { 50 })
                    .with_crowd_limit(8),
            )
            .id();
        app.world_mut().spawn((Boid::of(flock), Marked));
        frames(&mut app, round % 3);
        app.world_mut().despawn(flock);
        frames(&mut app, 1);
        assert_eq!(positions(app.world_mut()).len(), 7);
        counts.push(app.world().entities().count_spawned());
    }
    assert_eq!(counts[5], counts[199]);
}

#[test]
fn bad_values_are_reported_and_never_panic() {
    let mut app = app(default(), 60);
    frames(&mut app, 2);
    let never_good = app.world_mut().spawn(Flock::new_2d(-1.0, f32::NAN)).id();
    let no_gpu = app
        .world_mut()
        .spawn(Flock::default().with_boids(5).with_engine(Engine::Gpu))
        .id();
    let flock = app.world_mut().spawn(Flock::default().with_boids(100)).id();
    frames(&mut app, 2);
    app.world_mut()
        .get_mut::<Flock>(flock)
        .unwrap()
        .cohesion
        .radius = f32::NAN;
    for wild in [Vec3::NAN, Vec3::INFINITY, Vec3::MAX] {
        app.world_mut().spawn((
            Boid::of(flock),
            Position(wild),
            Velocity(wild),
            Acceleration(wild),
            BoidLimits::new(f32::NAN, -1.0),
        ));
        app.world_mut().spawn((
            Obstacle::solid(Region::sphere(wild.x)),
            Influence::new(Push::Vortex, wild.x, wild.x),
        ));
        app.world_mut().spawn((
            Zone::default(),
            Leader::default(),
            Emitter::default().with_rate(f32::NAN),
            FlightPath::default(),
            Transform::from_translation(wild),
        ));
    }
    app.world_mut().spawn((
        FlightPath::default().with_points([]),
        Transform::from_scale(Vec3::ZERO),
        Obstacle::default(),
    ));
    app.world_mut().spawn(Boid::of(Entity::PLACEHOLDER));
    frames(&mut app, 5);
    let state = |flock| app.world().get::<FlockState>(flock).unwrap();
    assert!(state(never_good).problem().unwrap().contains("world.size"));
    assert!(
        state(no_gpu).problem().unwrap().contains("MurmurGpuPlugin")
            && state(no_gpu).engine() == Engine::Grid
    );
    assert!(
        state(flock)
            .problem()
            .unwrap()
            .contains("cohesion.radius is NaN")
            && state(flock).step() == 7
    );
    assert!(
        positions(app.world_mut())
            .iter()
            .all(|position| position.is_finite())
    );
}

#[test]
fn transforms_follow_boids_between_steps_in_the_games_space() {
    for is_3d in [false, true] {
        let mut app = app(default(), 120);
        let flock = app
            .world_mut()
            .spawn((
                loners(flock_in(500.0, Engine::Grid, is_3d)).with_boids(0),
                SyncTransforms,
                Transform::from_xyz(0.0, 0.0, 9.0),
            ))
            .id();
        let boid = app
            .world_mut()
            .spawn((
                Boid::of(flock),
                Velocity(Vec3::Y * 2.0),
                Transform::from_scale(Vec3::splat(3.0)),
            ))
            .id();
        frames(&mut app, 5);
        for expected in [2.0, 3.0, 4.0] {
            let pose = *app.world().get::<Transform>(boid).unwrap();
            assert!(
                pose.translation
                    .abs_diff_eq(Vec3::new(0.0, expected, 9.0), 1e-3)
                    && pose.scale.x == 3.0,
                "{pose:?}"
            );
            assert!(if is_3d { pose.forward() } else { pose.right() }.abs_diff_eq(Vec3::Y, 1e-5));
            frames(&mut app, 1);
        }
    }
}

#[test]
fn public_components_are_registered_for_reflection() {
    let app = app(default(), 60);
    let registry = app.world().resource::<AppTypeRegistry>().read();
    for name in [
        "Flock",
        "FlockScene",
        "Boid",
        "Position",
        "Obstacle",
        "Influence",
        "Goal",
        "Leader",
        "FlightPath",
        "Zone",
        "Emitter",
        "BoidMesh",
    ] {
        assert!(
            registry
                .get_with_short_type_path(name)
                .and_then(|found| found.data::<ReflectComponent>())
                .is_some(),
            "{name}"
        );
    }
}

/// Bevy's task pool allocates a little for each task, so this runs on one thread.
#[test]
fn a_steady_step_allocates_nothing() {
    for (engine, is_3d) in in_both_dimensions(&[Engine::Grid, Engine::Tree]) {
        let scene = FlockScene::default().with_flock(
            flock_in(1500.0, engine, is_3d)
                .with_boids(20_000)
                .with_edges(Edges::Bounce),
        );
        let mut run = Headless::with(scene, Some(1), |_| {});
        run.world_mut().spawn(Obstacle::default());
        run.advance(20);
        let made = allocation_counter::measure(|| {
            (0..20).for_each(|_| run.world_mut().run_schedule(FlockStep))
        });
        assert_eq!(
            (made.count_total, run.state(0).unwrap().step()),
            (0, 40),
            "{engine}"
        );
    }
}

#[test]
fn removing_a_flock_from_a_scene_leaves_the_others_flying() {
    let named = |name: &str| Flock::default().with_name(name).with_boids(5);
    let mut run = start_scene(
        FlockScene::default()
            .with_flock(named("a"))
            .with_other_flocks(vec![named("b"), named("c")]),
        None,
    );
    let before = run.flocks().to_vec();
    run.edit(|scene| (scene.flock.noise, _) = (0.5, scene.other_flocks.remove(0)));
    assert_eq!(run.flocks(), [before[0], before[2]]);
}
