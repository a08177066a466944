//! Takes up changed settings, and adds, removes and moves boids to match.

use bevy::{ecs::entity_disabling::Disabled, prelude::*};

use super::{
    boid::{Boid, Memory, Position, Tint, UNASSIGNED, Velocity},
    hash::SpatialHash,
    residence::{GpuSupport, Migrant, Order, choose_engine},
    snapshot::migrants,
    state::{FlockState, StartingBoids},
};
use crate::{
    model::{flock::Flock, start::BoidState},
    settings::check::check,
};

type Flocks = QueryState<(Entity, &'static Flock, &'static FlockState)>;

pub(super) fn settle_flocks(world: &mut World, flocks: &mut Flocks) {
    let gpu_changed = world.is_resource_changed::<GpuSupport>();
    let unsettled = flocks.iter(world).filter(|(_, flock, state)| {
        let waiting = state.wants_restart || state.unsettled || state.problem.is_some() || gpu_changed;
        !state.returning && (waiting || state.settings.as_ref() != Some(flock))
    });
    for (entity, flock) in unsettled.map(|(entity, flock, _)| (entity, flock.clone())).collect::<Vec<_>>() {
        with_state(world, entity, |world, state| settle(world, entity, flock, state));
    }
}

/// Lends out a flock's state along with the world. A game's observers meanwhile see it as it was.
pub(crate) fn with_state(world: &mut World, flock: Entity, work: impl FnOnce(&mut World, &mut FlockState)) {
    let Some(mut place) = world.get_mut::<FlockState>(flock) else { return };
    let orders = std::mem::take(&mut place.orders);
    let mut state = FlockState { orders, ..place.clone() };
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
    let fault = check(&mut flock, "").err().map(|fault| fault.message);
    if fault.is_some() {
        let Some(good) = state.settings.clone() else { return state.set_problem(&flock.name, fault) };
        flock = good;
    }
    let before = state.settings.as_ref().map(|before| (before.boids, before.is_3d()));
    let reshaped = before.is_some_and(|(_, was_3d)| was_3d != flock.is_3d());
    let resized = before.is_some_and(|(boids, _)| boids != flock.boids);
    let restarting = state.wants_restart;
    let starting = restarting || before.is_none();
    let given = world.get::<StartingBoids>(entity).filter(|_| starting).map(|given| given.0.clone());
    let boids =
        given.as_ref().map_or(if starting || resized { flock.boids } else { state.boids }, |given| given.len() as u32);
    let (engine, refusal) = choose_engine(&flock, boids, world.get_resource());
    state.set_problem(&flock.name, fault.or(refusal));

    // The GPU can drop its newest boids only while it knows which they are.
    let has_gaps = state.boids != state.next_id || state.on_gpu.has_met_zones;
    let needs_entities = !engine.is_gpu() || reshaped || (resized && flock.boids < state.boids && has_gaps);
    if restarting {
        state.orders.clear();
        state.orders.extend(state.engine.is_gpu().then_some(Order::Clear));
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
    let present = if resized && !starting { trim(world, entity, state, flock.boids) } else { 0 };
    let moves_to_gpu = engine.is_gpu() && !state.engine.is_gpu();
    state.engine = engine;
    if moves_to_gpu {
        state.orders.push(Order::Clear);
        state.boids = 0;
        send_to_gpu(world, entity, state);
    }
    match given {
        Some(given) => add_boids(world, entity, state, given.into_iter()),
        None if starting || resized => {
            let first = state.next_id;
            let missing = 0..flock.boids.saturating_sub(present);
            add_boids(world, entity, state, missing.map(|at| flock.start.boid(&flock, first.wrapping_add(at))));
        }
        None => {}
    }
    state.settings = Some(flock);
}

/// Removes the newest boids until there are at most `most`, and returns how many there are.
fn trim(world: &mut World, flock: Entity, state: &mut FlockState, most: u32) -> u32 {
    if !state.engine.is_gpu() {
        (state.boids, state.next_id) = despawn_boids(world, flock, most as usize);
    } else if state.boids > most {
        state.next_id = most;
        state.orders.push(if most == 0 { Order::Clear } else { Order::RemoveFromId(state.next_id) });
        state.boids = most;
    }
    state.boids
}

/// Keeps the oldest `keep`. Returns how many are left, and the first free id.
fn despawn_boids(world: &mut World, flock: Entity, keep: usize) -> (u32, u32) {
    let mut boids = world.query_filtered::<(Entity, &Boid), Allow<Disabled>>();
    let mut members: Vec<_> =
        boids.iter(world).filter(|(_, boid)| boid.flock == flock).map(|(entity, boid)| (boid.id, entity)).collect();
    members.sort_by_key(|(id, _)| *id);
    for (_, entity) in members.drain(keep.min(members.len())..).rev() {
        // A game's own observers may have despawned it along with another.
        world.try_despawn(entity).ok();
    }
    (members.len() as u32, members.iter().rfind(|(id, _)| *id != UNASSIGNED).map_or(0, |(id, _)| id + 1))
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
    let numbered = |(at, state)| Migrant { id: first.wrapping_add(at as u32), state, last_acceleration: Vec3::ZERO };
    house(world, flock, state, boids.enumerate().map(numbered));
}

pub(crate) fn house(
    world: &mut World,
    flock: Entity,
    state: &mut FlockState,
    boids: impl ExactSizeIterator<Item = Migrant>,
) {
    state.boids += boids.len() as u32;
    if state.engine.is_gpu() {
        state.orders.push(Order::Add(boids.collect()));
        // It may have outgrown its engine.
        state.unsettled = true;
        return;
    }
    let mut tints = Vec::new();
    let bundles = boids.enumerate().map(|(at, Migrant { id, state, last_acceleration })| {
        tints.extend(state.tint.map(|tint| (at, Tint(tint.into()))));
        let memory = Memory { acceleration: last_acceleration, turn: state.turn };
        (Boid { id, ..Boid::of(flock) }, Position(state.position), Velocity(state.velocity), memory)
    });
    let entities: Vec<Entity> = world.spawn_batch(bundles).collect();
    world.try_insert_batch(tints.into_iter().map(|(at, tint)| (entities[at], tint))).ok();
}

/// Turns a flock's boid entities into boids on the GPU.
pub(crate) fn send_to_gpu(world: &mut World, flock: Entity, state: &mut FlockState) {
    let mut boids = migrants(world, flock);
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
    for (boid, mut position, mut velocity) in world.query::<(&Boid, &mut Position, &mut Velocity)>().iter_mut(world) {
        if boid.flock == entity {
            position.z = flock.start.boid(flock, boid.id).position.z;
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
            *state = FlockState { on_gpu: state.on_gpu, ..default() };
        }
    });
}
