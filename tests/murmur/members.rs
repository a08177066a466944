//! Each flock knows its own boids, however a game adds, moves, disables and removes them.

use bevy::{ecs::entity_disabling::Disabled, prelude::*};
use bevy_murmur::{Headless, prelude::*};
use proptest::prelude::*;

use crate::support::*;

/// What a search of every boid finds.
fn boids_in(world: &mut World, flock: Entity) -> Vec<(Entity, Vec3)> {
    let mut boids = world.query_filtered::<(Entity, &Boid, &Position), Allow<Disabled>>();
    let members = boids
        .iter(world)
        .filter(|(_, boid, _)| boid.flock() == flock);
    members
        .map(|(entity, _, position)| (entity, position.0))
        .collect()
}

fn sorted(positions: impl Iterator<Item = Vec3>) -> Vec<[u32; 3]> {
    let mut bits: Vec<_> = positions
        .map(|at| at.to_array().map(f32::to_bits))
        .collect();
    bits.sort_unstable();
    bits
}

#[derive(Clone, Copy, Debug)]
enum Deed {
    Step,
    Spawn,
    Despawn,
    Clone,
    ChangeFlock,
    Disable,
    Enable,
    Resize,
    ReplaceHash,
    SpawnUnseen,
    DespawnUnseen,
}

fn deeds() -> impl Strategy<Value = Vec<(Deed, usize, usize)>> {
    use Deed::*;
    let all = vec![
        Step,
        Spawn,
        Despawn,
        Clone,
        ChangeFlock,
        Disable,
        Enable,
        Resize,
        ReplaceHash,
        SpawnUnseen,
        DespawnUnseen,
    ];
    prop::collection::vec((prop::sample::select(all), 0..2_usize, 0..40_usize), 1..40)
}

/// As a game does that changes the world by what it finds in the hash.
fn without_hash(run: &mut Headless, change: impl FnOnce(&mut World)) {
    run.world_mut()
        .resource_scope(|world, _: Mut<SpatialHash>| change(world));
}

fn carry_out(run: &mut Headless, deed: Deed, number: usize, pick: usize) {
    let flock = run.flocks()[number];
    let other = run.flocks()[1 - number];
    let boids = boids_in(run.world_mut(), flock);
    let boid = boids
        .get(pick % boids.len().max(1))
        .map(|(entity, _)| *entity);
    match (deed, boid) {
        (Deed::Step, _) => run.advance(1),
        (Deed::ReplaceHash, _) => run.world_mut().insert_resource(SpatialHash::default()),
        (Deed::Resize, _) => {
            run.edit(|scene| scene.flocks_mut().nth(number).unwrap().boids = pick as u32)
        }
        (Deed::SpawnUnseen, _) => without_hash(run, |world| {
            world.spawn(Boid::of(flock));
        }),
        (Deed::DespawnUnseen, Some(boid)) => {
            without_hash(run, |world| world.entity_mut(boid).despawn())
        }
        (Deed::Spawn, _) | (_, None) => {
            run.world_mut()
                .spawn((Boid::of(flock), Position(Vec3::X * pick as f32)));
        }
        (Deed::Despawn, Some(boid)) => run.world_mut().entity_mut(boid).despawn(),
        (Deed::Clone, Some(boid)) => {
            run.world_mut().entity_mut(boid).clone_and_spawn();
        }
        (Deed::ChangeFlock, Some(boid)) => {
            run.world_mut().entity_mut(boid).insert(Boid::of(other));
        }
        (Deed::Disable, Some(boid)) => {
            run.world_mut().entity_mut(boid).insert(Disabled);
        }
        (Deed::Enable, Some(boid)) => {
            run.world_mut().entity_mut(boid).remove::<Disabled>();
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 64,
        failure_persistence: None,
        rng_seed: prop::test_runner::RngSeed::Fixed(1),
        ..default()
    })]

    #[test]
    fn a_snapshot_has_each_boid_once_and_none_outlives_its_flock(deeds in deeds()) {
        let flock = Flock::default().with_boids(8);
        let others = vec![flock.clone().with_seed(2)];
        let scene = FlockScene::default().with_flock(flock).with_other_flocks(others);
        let mut run = start_scene(scene, None);
        let flocks = run.flocks().to_vec();
        for (deed, number, pick) in deeds {
            carry_out(&mut run, deed, number, pick);
            for (number, flock) in flocks.iter().enumerate() {
                let listed = sorted(run.boids(number).iter().map(|boid| boid.position));
                let found = boids_in(run.world_mut(), *flock);
                prop_assert_eq!(listed, sorted(found.iter().map(|(_, at)| *at)), "{:?}", deed);
            }
        }
        for flock in flocks {
            run.world_mut().despawn(flock);
            prop_assert_eq!(boids_in(run.world_mut(), flock), []);
        }
    }
}

#[test]
fn statistics_and_transforms_take_in_a_boid_before_its_first_step() {
    let mut run = start(Flock::default().with_boids(3));
    run.advance(1);
    let flock = run.flocks()[0];
    let newcomer = run
        .world_mut()
        .spawn((Boid::of(flock), Position(Vec3::X)))
        .id();
    run.world_mut()
        .entity_mut(flock)
        .insert((Statistics::default(), SyncTransforms));
    run.edit(|_| {});
    assert_eq!(run.world().get::<Statistics>(flock).unwrap().boids, 4);
    assert_eq!(
        run.world().get::<Transform>(newcomer).unwrap().translation,
        Vec3::X
    );
}

#[test]
fn a_boid_that_is_older_than_the_plugin_goes_to_the_gpu_with_its_flock() {
    let mut app = App::new();
    let flock = Flock::default().with_boids(5).with_engine(Engine::Gpu);
    let flock = app.world_mut().spawn(flock).id();
    app.world_mut().spawn(Boid::of(flock));
    app.add_plugins((MinimalPlugins, MurmurPlugin::default()));
    with_gpu(&mut app);
    app.update();
    assert_eq!(app.world().get::<FlockState>(flock).unwrap().boids(), 6);
    assert_eq!(boids_in(app.world_mut(), flock), []);
}

#[test]
fn an_observer_may_despawn_a_flock_while_its_boids_come_or_go() {
    fn despawn_flock<E: EntityEvent>(
        event: On<E, Boid>,
        boids: Query<&Boid>,
        mut commands: Commands,
    ) {
        let flock = boids.get(event.event_target()).unwrap().flock();
        commands.entity(flock).try_despawn();
    }
    for (grows, count) in [(true, 10_000), (false, 10)] {
        let mut run = start(Flock::default().with_boids(0));
        let flock = run.world_mut().spawn(Flock::default().with_boids(100)).id();
        run.advance(1);
        if grows {
            run.world_mut().add_observer(despawn_flock::<Add>);
        } else {
            run.world_mut().add_observer(despawn_flock::<Remove>);
        }
        run.world_mut().get_mut::<Flock>(flock).unwrap().boids = count;
        run.advance(2);
        assert!(run.world().get_entity(flock).is_err());
        assert_eq!(boids_in(run.world_mut(), flock).len(), 0);
    }
}

#[test]
fn a_boid_that_is_written_over_in_place_changes_flock() {
    let banking = Flock::default()
        .with_boids(0)
        .with_look(Look::default().with_banking(1.0));
    let mut run = start(banking);
    let old = run.world_mut().spawn(Flock::default().with_boids(50)).id();
    run.advance(1);
    let new = run.flocks()[0];
    let world = run.world_mut();
    for mut boid in world.query::<&mut Boid>().iter_mut(world) {
        *boid = Boid::of(new);
    }
    world.despawn(old);
    let boids = after(&mut run, 1);
    assert_eq!(boids.len(), 50);
    assert!(boids.iter().any(|boid| boid.turn != 0.0));
}

#[test]
fn a_boid_with_no_velocity_is_still_a_member() {
    let mut run = start(Flock::default().with_boids(5));
    let flock = run.flocks()[0];
    let (perched, _) = boids_in(run.world_mut(), flock)[0];
    run.world_mut().entity_mut(perched).remove::<Velocity>();
    run.advance(1);
    run.world_mut().despawn(flock);
    assert!(run.world().get_entity(perched).is_err());
}

#[test]
fn a_disabled_boid_waits_outside_a_flock_on_the_gpu() {
    let mut run = start(Flock::default().with_boids(5).with_engine(Engine::Gpu));
    let pooled = (Boid::of(run.flocks()[0]), Disabled);
    let pooled = run.world_mut().spawn(pooled).id();
    assert_eq!(after(&mut run, 1).len(), 5);
    assert!(run.world().get_entity(pooled).is_ok());
}

#[test]
fn a_flock_that_is_stripped_or_reset_does_not_get_its_boids_twice() {
    for (engine, is_3d) in in_both_dimensions(&[Engine::Grid, Engine::Gpu]) {
        let mut run = start(flock_in(500.0, engine, is_3d).with_boids(20));
        let flock = run.flocks()[0];
        let before = after(&mut run, 3);
        run.world_mut().entity_mut(flock).retain::<Flock>();
        assert_eq!(run.boids(0).len(), 20, "{engine}");
        assert!(engine.is_gpu() || run.boids(0) == before);

        run.advance(1);
        run.world_mut()
            .entity_mut(flock)
            .insert(FlockState::default());
        assert_eq!(after(&mut run, 2).len(), 20, "{engine}");
        let state = run.state(0).unwrap();
        assert_eq!((state.engine(), state.step()), (engine, 2));
    }
}

#[test]
fn the_gpu_plugin_may_be_added_after_a_flock_has_started() {
    let mut app = App::new();
    app.add_plugins((MinimalPlugins, MurmurPlugin::default()));
    let flock = app.world_mut().spawn(Flock::default().with_boids(5)).id();
    app.update();
    with_gpu(&mut app);
    for (engine, entities) in [(Engine::Gpu, 0), (Engine::Grid, 5)] {
        app.world_mut().get_mut::<Flock>(flock).unwrap().engine = engine;
        for _ in 0..3 {
            app.update();
        }
        assert_eq!(boids_in(app.world_mut(), flock).len(), entities);
    }
}
