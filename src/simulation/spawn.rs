//! Spawns and despawns boid entities in bulk.

use bevy::prelude::*;

use super::{
    boid::{Boid, Keepsake, Piloted, Position, Tint, UNASSIGNED, Velocity},
    hash::SpatialHash,
    running::CheckedFlock,
};
use crate::flock::boid_state::{BoidState, Carried};

/// Boids are spawned this many at a time. The tables that they pass through keep their size.
const BATCH: usize = 4096;

pub(super) fn spawn_boids(
    world: &mut World,
    flock: Entity,
    mut boids: impl ExactSizeIterator<Item = BoidState>,
) {
    let settings = world.get::<CheckedFlock>(flock);
    let needed: Vec<Carried> = settings.iter().flat_map(|flock| flock.carried()).collect();
    let bundle = |boid: &BoidState| {
        let member = Boid {
            id: boid.id,
            ..Boid::of(flock)
        };
        (member, Position(boid.position), Velocity(boid.velocity))
    };
    let mut reserved = reserve_entities(world, boids.len()).map(Vec::into_iter);
    while boids.len() > 0 {
        let batch: Vec<BoidState> = boids.by_ref().take(BATCH).collect();
        let entities: Vec<Entity> = match &mut reserved {
            None => world.spawn_batch(batch.iter().map(bundle)).collect(),
            Some(reserved) => {
                let entities: Vec<Entity> = reserved.take(batch.len()).collect();
                for (entity, boid) in entities.iter().zip(&batch) {
                    world.spawn_at(*entity, bundle(boid)).ok();
                }
                entities
            }
        };
        let spawned = || entities.iter().copied().zip(&batch);
        for carried in Carried::ALL {
            let is_saved = !carried.columns().is_empty();
            if needed.contains(&carried) || (is_saved && carried.is_in_use(&batch)) {
                carried.insert(world, spawned());
            }
        }
        let tints = spawned().filter_map(|(entity, boid)| Some((entity, Tint(boid.tint?.into()))));
        world.try_insert_batch(tints).ok();
        let keepsakes =
            spawned().filter_map(|(entity, boid)| Some((entity, Keepsake(boid.keepsake?))));
        world.try_insert_batch(keepsakes).ok();
    }
    // A game's observers may have removed the flock along the way.
    if world.get::<CheckedFlock>(flock).is_none() {
        despawn_all(world, flock);
    }
}

/// The entities for a large flock; nothing for a small one.
///
/// Bevy's list of entities doubles as it grows, and fills all its room: up to 24 bytes a boid for
/// nothing. Using the last entity first makes it grow just once, with some room left for the game.
fn reserve_entities(world: &mut World, count: usize) -> Option<Vec<Entity>> {
    const SPARE: usize = 8192;
    if count < 16 * SPARE {
        return None;
    }
    let mut entities: Vec<Entity> = world
        .entity_allocator()
        .alloc_many((count + SPARE) as u32)
        .collect();
    if let Ok(last) = world.spawn_empty_at(entities.pop()?) {
        last.despawn();
    }
    let spare = entities.split_off(count);
    world.entity_allocator_mut().free_many(&spare);
    Some(entities)
}

/// The boids that are left of a flock.
pub(super) struct Kept {
    pub count: u32,
    /// The id after the highest of theirs.
    pub next_id: u32,
}

/// Despawns all of a flock's boids but the oldest `keep`, and any that are piloted.
pub(super) fn despawn_newest(world: &mut World, flock: Entity, keep: usize) -> Kept {
    let members = world.resource::<SpatialHash>().members(flock);
    let mut members: Vec<_> = members
        .filter_map(|entity| {
            // A boid that was written over in place is listed in its old flock until the next step.
            let boid = world
                .get::<Boid>(entity)
                .filter(|boid| boid.flock == flock)?;
            Some((boid.id, entity))
        })
        .collect();
    let is_piloted = |(_, entity): &mut (u32, Entity)| world.get::<Piloted>(*entity).is_some();
    let piloted: Vec<_> = members.extract_if(.., is_piloted).collect();
    members.sort_by_key(|(id, _)| *id);
    for (_, entity) in members.drain(keep.min(members.len())..).rev() {
        // A game's own observers may have despawned it along with another.
        world.try_despawn(entity).ok();
    }
    let newest = members.iter().rfind(|(id, _)| *id != UNASSIGNED);
    let next_id = newest.map_or(0, |(id, _)| id + 1);
    // Their ids will be given out again.
    for (_, entity) in piloted.into_iter().filter(|(id, _)| *id >= next_id) {
        if let Some(mut boid) = world.get_mut::<Boid>(entity) {
            boid.id = UNASSIGNED;
        }
    }
    Kept {
        count: members.len() as u32,
        next_id,
    }
}

/// Despawns all of a flock's boids, and frees its index.
pub(super) fn despawn_all(world: &mut World, flock: Entity) {
    despawn_newest(world, flock, 0);
    world.resource_mut::<SpatialHash>().flocks.remove(&flock);
}
