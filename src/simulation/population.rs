//! Takes up changed settings, and adds, removes and moves boids to match.

use std::hint::black_box;

use bevy::{
    ecs::{bundle::NoBundleEffect, entity_disabling::Disabled},
    prelude::*,
};

use super::{
    boid::{Boid, Keepsake, Memory, Position, Tint, UNASSIGNED, Velocity},
    hash::SpatialHash,
    residence::{GpuSupport, Order, choose_engine},
    snapshot::boids_of,
};
use crate::{
    flock::{
        Flock, MOST_BOIDS,
        boid_state::BoidState,
        state::{FlockState, Resumed, StartingBoids},
    },
    model::math::is_sane,
    settings::check::check,
};

type Flocks = QueryState<(Entity, &'static Flock, &'static FlockState)>;

pub(super) fn settle_flocks(world: &mut World, flocks: &mut Flocks) {
    let gpu_changed = world.is_resource_changed::<GpuSupport>();
    let unsettled = flocks.iter(world).filter(|(_, flock, state)| {
        let waiting =
            state.wants_restart || state.unsettled || state.problem.is_some() || gpu_changed;
        !state.returning && (waiting || state.settings.as_ref() != Some(flock))
    });
    for (entity, flock) in unsettled
        .map(|(entity, flock, _)| (entity, flock.clone()))
        .collect::<Vec<_>>()
    {
        with_state(world, entity, |world, state| {
            settle(world, entity, flock, state)
        });
    }
}

/// Lends out a flock's state along with the world. A game's observers meanwhile see it as it was.
pub(crate) fn with_state(
    world: &mut World,
    flock: Entity,
    work: impl FnOnce(&mut World, &mut FlockState),
) {
    let Some(mut place) = world.get_mut::<FlockState>(flock) else {
        return;
    };
    let orders = std::mem::take(&mut place.orders);
    let mut state = FlockState {
        orders,
        ..place.clone()
    };
    (place.wants_restart, place.wants_snapshot) = (false, false);
    work(world, &mut state);
    if let Some(mut place) = world.get_mut::<FlockState>(flock) {
        state.wants_restart |= place.wants_restart;
        state.wants_snapshot |= place.wants_snapshot;
        *place = state;
    }
}

fn settle(world: &mut World, entity: Entity, mut flock: Flock, state: &mut FlockState) {
    state.unsettled = false;
    let is_new = state.wants_restart || state.settings.is_none();
    let wanted = match world.get::<StartingBoids>(entity).filter(|_| is_new) {
        Some(given) => given.0.len(),
        None if is_new
            || state
                .settings
                .as_ref()
                .is_some_and(|old| old.boids != flock.boids) =>
        {
            flock.boids as usize
        }
        None => 0,
    };
    let fault = check(&mut flock, "")
        .err()
        .map(|fault| fault.message)
        .or_else(|| lack_of_room(wanted, state.boids as usize));
    if fault.is_some() {
        let Some(good) = state.settings.clone() else {
            return state.set_problem(&flock.name, fault);
        };
        flock = good;
        state.wants_restart &= wanted <= MOST_BOIDS as usize;
    }
    if let Some(rule) = flock
        .blind_rule()
        .filter(|rule| state.settings.as_ref().and_then(Flock::blind_rule) != Some(*rule))
    {
        warn!(
            "flock \"{}\": {}.radius is 0, so that rule does nothing",
            flock.name,
            rule.name()
        );
    }
    let before = state
        .settings
        .as_ref()
        .map(|before| (before.boids, before.is_3d()));
    let reshaped = before.is_some_and(|(_, was_3d)| was_3d != flock.is_3d());
    let resized = before.is_some_and(|(boids, _)| boids != flock.boids);
    let restarting = state.wants_restart;
    let starting = restarting || before.is_none();
    let given = world
        .get::<StartingBoids>(entity)
        .filter(|_| starting)
        .map(|given| given.0.clone());
    let boids = given.as_ref().map_or(
        if starting || resized {
            flock.boids
        } else {
            state.boids
        },
        |given| given.len() as u32,
    );
    let (engine, refusal) = choose_engine(&flock, boids, world.get_resource());
    state.set_problem(&flock.name, fault.or(refusal));

    // The GPU can drop its newest boids only while it knows which they are.
    let has_gaps = state.boids != state.next_id || state.on_gpu.has_met_zones;
    let needs_entities =
        !engine.is_gpu() || reshaped || (resized && flock.boids < state.boids && has_gaps);
    if restarting {
        state.orders.clear();
        state
            .orders
            .extend(state.engine.is_gpu().then_some(Order::Clear));
        despawn_boids(world, entity, 0);
        world.resource_mut::<SpatialHash>().flocks.remove(&entity);
        (state.step, state.boids, state.next_id, state.wants_restart) = (0, 0, 0, false);
    } else if state.engine.is_gpu() && needs_entities {
        // The rest waits until the boids are back.
        state.orders.push(Order::Return);
        state.returning = true;
        return;
    } else if reshaped {
        reshape(world, entity, &flock);
    }
    let present = if resized && !starting {
        trim(world, entity, state, flock.boids)
    } else {
        0
    };
    let moves_to_gpu = engine.is_gpu() && !state.engine.is_gpu();
    (state.engine, state.settings) = (engine, Some(flock.clone()));
    if moves_to_gpu {
        state.orders.push(Order::Clear);
        state.boids = 0;
        send_to_gpu(world, entity, state);
    }
    match (
        given,
        world
            .get_entity_mut(entity)
            .ok()
            .and_then(|mut flock| flock.take::<Resumed>()),
    ) {
        (Some(given), Some(resumed)) => {
            (state.step, state.next_id) = (resumed.step, resumed.next_id);
            house(world, entity, state, given.into_iter());
        }
        (Some(given), None) => add_boids(world, entity, state, given.into_iter()),
        (None, _) if starting || resized => {
            let first = state.next_id;
            let missing = 0..flock.boids.saturating_sub(present);
            add_boids(
                world,
                entity,
                state,
                missing.map(|at| BoidState::born(&flock, &flock.start, first.wrapping_add(at))),
            );
        }
        (None, _) => {}
    }
}

/// Running out of memory would end the host's process, so a large flock asks first.
pub(crate) fn lack_of_room(wanted: usize, present: usize) -> Option<String> {
    const BYTES_A_BOID: usize = 250;
    let (more, mut probe) = (wanted.saturating_sub(present), Vec::<u8>::new());
    if wanted > MOST_BOIDS as usize {
        Some(format!(
            "it has {wanted} boids, but may have at most {MOST_BOIDS}"
        ))
    } else if more > 100_000
        && black_box(&mut probe)
            .try_reserve_exact(more.saturating_mul(BYTES_A_BOID))
            .is_err()
    {
        Some(format!(
            "{wanted} boids need about {:.1} GB of memory, and the system will not give that much",
            wanted as f64 * BYTES_A_BOID as f64 / 1e9
        ))
    } else {
        black_box(&probe);
        None
    }
}

/// Removes the newest boids until there are at most `most`, and returns how many there are.
fn trim(world: &mut World, flock: Entity, state: &mut FlockState, most: u32) -> u32 {
    if !state.engine.is_gpu() {
        (state.boids, state.next_id) = despawn_boids(world, flock, most as usize);
    } else if state.boids > most {
        state.next_id = most;
        state.orders.push(if most == 0 {
            Order::Clear
        } else {
            Order::RemoveFromId(state.next_id)
        });
        state.boids = most;
    }
    state.boids
}

/// Keeps the oldest `keep`. Returns how many are left, and the first free id.
fn despawn_boids(world: &mut World, flock: Entity, keep: usize) -> (u32, u32) {
    let mut boids = world.query_filtered::<(Entity, &Boid), Allow<Disabled>>();
    let mut members: Vec<_> = boids
        .iter(world)
        .filter(|(_, boid)| boid.flock == flock)
        .map(|(entity, boid)| (boid.id, entity))
        .collect();
    members.sort_by_key(|(id, _)| *id);
    for (_, entity) in members.drain(keep.min(members.len())..).rev() {
        // A game's own observers may have despawned it along with another.
        world.try_despawn(entity).ok();
    }
    (
        members.len() as u32,
        members
            .iter()
            .rfind(|(id, _)| *id != UNASSIGNED)
            .map_or(0, |(id, _)| id + 1),
    )
}

/// Adds boids with new ids, wherever the flock lives.
pub(crate) fn add_boids(
    world: &mut World,
    flock: Entity,
    state: &mut FlockState,
    boids: impl ExactSizeIterator<Item = BoidState>,
) {
    let first = state.next_id;
    state.next_id = first.wrapping_add(boids.len() as u32);
    let numbered = |(at, state)| BoidState {
        id: first.wrapping_add(at as u32),
        last_acceleration: Vec3::ZERO,
        ..state
    };
    house(world, flock, state, boids.enumerate().map(numbered));
}

pub(crate) fn house(
    world: &mut World,
    flock: Entity,
    state: &mut FlockState,
    boids: impl ExactSizeIterator<Item = BoidState>,
) {
    state.boids += boids.len() as u32;
    if state.engine.is_gpu() {
        let boids: Vec<_> = boids.collect();
        state.count_repairs(
            boids
                .iter()
                .filter(|boid| !is_sane(boid.position) || !is_sane(boid.velocity))
                .count() as u32,
        );
        state.orders.push(Order::Add(boids));
        // It may have outgrown its engine.
        state.unsettled = true;
        return;
    }
    let (mut tints, mut keepsakes) = (Vec::new(), Vec::new());
    let bundles = boids.enumerate().map(|(at, boid)| {
        tints.extend(boid.tint.map(|tint| (at, Tint(tint.into()))));
        keepsakes.extend(boid.keepsake.map(|keepsake| (at, Keepsake(keepsake))));
        let memory = Memory {
            acceleration: boid.last_acceleration,
            turn: boid.turn,
        };
        (
            (
                Boid {
                    id: boid.id,
                    ..Boid::of(flock)
                },
                Position(boid.position),
                Velocity(boid.velocity),
            ),
            memory,
        )
    });
    let entities: Vec<Entity> = if state.settings.as_ref().is_some_and(Flock::needs_memory) {
        spawn_all(world, bundles)
    } else {
        spawn_all(world, bundles.map(|(boid, _)| boid))
    };
    world
        .try_insert_batch(tints.into_iter().map(|(at, tint)| (entities[at], tint)))
        .ok();
    world
        .try_insert_batch(
            keepsakes
                .into_iter()
                .map(|(at, keepsake)| (entities[at], keepsake)),
        )
        .ok();
}

fn spawn_all(
    world: &mut World,
    bundles: impl ExactSizeIterator<Item: Bundle<Effect: NoBundleEffect>>,
) -> Vec<Entity> {
    const SPARE: usize = 8192;
    if bundles.len() < 16 * SPARE {
        return world.spawn_batch(bundles).collect();
    }
    // Bevy's list of entities doubles as it grows, and fills all its room: up to 24 bytes a boid for nothing.
    // Using the last entity first makes it grow just once, with some room left for the game.
    let mut entities: Vec<Entity> = world
        .entity_allocator()
        .alloc_many((bundles.len() + SPARE) as u32)
        .collect();
    if let Some(Ok(last)) = entities.pop().map(|last| world.spawn_empty_at(last)) {
        last.despawn();
    }
    let spare = entities.split_off(bundles.len());
    world.entity_allocator_mut().free_many(&spare);
    entities
        .iter()
        .zip(bundles)
        .for_each(|(entity, bundle)| _ = world.spawn_at(*entity, bundle));
    entities
}

/// Turns a flock's boid entities into boids on the GPU.
pub(crate) fn send_to_gpu(world: &mut World, flock: Entity, state: &mut FlockState) {
    let mut boids = boids_of(world, flock);
    for boid in boids.iter_mut().filter(|boid| boid.id == UNASSIGNED) {
        boid.id = state.next_id;
        state.next_id = state.next_id.wrapping_add(1);
    }
    despawn_boids(world, flock, 0);
    world.resource_mut::<SpatialHash>().flocks.remove(&flock);
    house(world, flock, state, boids.into_iter());
}

/// Flattens a flock that has become 2D, and gives depth to one that has become 3D.
fn reshape(world: &mut World, entity: Entity, flock: &Flock) {
    for (boid, mut position, mut velocity) in world
        .query::<(&Boid, &mut Position, &mut Velocity)>()
        .iter_mut(world)
    {
        if boid.flock == entity {
            position.z = BoidState::born(flock, &flock.start, boid.id).position.z;
            velocity.z = 0.0;
        }
    }
}

pub(super) fn remove_boids_with_flock(removed: On<Remove, Flock>, mut commands: Commands) {
    let flock = removed.entity;
    commands.queue(move |world: &mut World| {
        despawn_boids(world, flock, 0);
        world.resource_mut::<SpatialHash>().flocks.remove(&flock);
        if let Some(mut state) = world.get_mut::<FlockState>(flock) {
            *state = FlockState {
                on_gpu: state.on_gpu,
                ..default()
            };
        }
    });
}
