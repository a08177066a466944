//! Spawns and despawns boid entities in bulk.

use bevy::{ecs::bundle::NoBundleEffect, prelude::*};

use super::{
    boid::{Boid, Keepsake, Memory, Position, Tint, UNASSIGNED, Velocity},
    hash::SpatialHash,
    running::CheckedFlock,
};
use crate::flock::boid_state::BoidState;

pub(super) fn spawn_boids(
    world: &mut World,
    flock: Entity,
    boids: impl ExactSizeIterator<Item = BoidState>,
) {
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
    let entities: Vec<Entity> = if world
        .get::<CheckedFlock>(flock)
        .is_some_and(|flock| flock.needs_memory())
    {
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

/// The boids that are left of a flock.
pub(super) struct Kept {
    pub count: u32,
    /// The id after the highest of theirs.
    pub next_id: u32,
}

/// Despawns all of a flock's boids but the oldest `keep`.
pub(super) fn despawn_newest(world: &mut World, flock: Entity, keep: usize) -> Kept {
    let members = world.resource::<SpatialHash>().members(flock);
    let mut members: Vec<_> = members
        .filter_map(|entity| Some((world.get::<Boid>(entity)?.id, entity)))
        .collect();
    members.sort_by_key(|(id, _)| *id);
    for (_, entity) in members.drain(keep.min(members.len())..).rev() {
        // A game's own observers may have despawned it along with another.
        world.try_despawn(entity).ok();
    }
    let newest = members.iter().rfind(|(id, _)| *id != UNASSIGNED);
    Kept {
        count: members.len() as u32,
        next_id: newest.map_or(0, |(id, _)| id + 1),
    }
}

/// Despawns all of a flock's boids, and frees its index.
pub(super) fn despawn_all(world: &mut World, flock: Entity) {
    despawn_newest(world, flock, 0);
    world.resource_mut::<SpatialHash>().drop_if_deserted(flock);
}
