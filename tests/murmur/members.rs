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
    ];
    prop::collection::vec((prop::sample::select(all), 0..2_usize, 0..40_usize), 1..40)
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
        let mut run = start_scene(FlockScene::default().with_flock(flock).with_other_flocks(others), None);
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
        assert_eq!(boids_in(run.world_mut(), flock), []);
    }
}
