//! A flock's boids as plain data.

use bevy::{ecs::entity_disabling::Disabled, prelude::*};

use super::{
    boid::{Boid, Keepsake, Memory, Position, Tint, Velocity},
    hash::SpatialHash,
    residence::Residence,
};
use crate::flock::{boid_state::BoidState, state::FlockState};

/// A flock's boids, as [`FlockState::request_snapshot`] asked for, on any engine.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_murmur::Snapshot;
/// fn report(mut snapshots: MessageReader<Snapshot>) {
///     for snapshot in snapshots.read() {
///         info!("{} boids at step {}", snapshot.boids.len(), snapshot.step);
///     }
/// }
/// ```
#[derive(Message, Clone, Debug, Reflect)]
#[non_exhaustive]
pub struct Snapshot {
    /// The flock's entity.
    pub flock: Entity,
    /// How many steps the flock had taken.
    pub step: u64,
    /// Its boids, oldest first, disabled ones too.
    pub boids: Vec<BoidState>,
}

/// A flock's boid entities, oldest first.
pub(super) fn boids_of(world: &mut World, flock: Entity) -> Vec<BoidState> {
    type Extras<'a> = (Option<&'a Memory>, Option<&'a Tint>, Option<&'a Keepsake>);
    let mut query =
        world.query_filtered::<(&Boid, &Position, &Velocity, Extras), Allow<Disabled>>();
    let hash = world.resource::<SpatialHash>();
    let mut boids = Vec::with_capacity(
        world
            .get::<FlockState>(flock)
            .map_or(0, |state| state.boids as usize),
    );
    for (boid, position, velocity, (memory, tint, keepsake)) in
        query.iter_many(world, hash.members(flock))
    {
        let memory = memory.copied().unwrap_or_default();
        boids.push(BoidState {
            neighbors: hash.neighbor_count(boid),
            turn: memory.turn,
            tint: tint.map(|tint| tint.to_srgba()),
            id: boid.id,
            last_acceleration: memory.acceleration,
            keepsake: keepsake.map(|keepsake| keepsake.0),
            ..BoidState::new(position.0, velocity.0)
        });
    }
    if !boids.is_sorted_by_key(|boid| boid.id) {
        boids.sort_by_key(|boid| boid.id);
    }
    boids
}

pub(super) fn send_requested(
    world: &mut World,
    flocks: &mut QueryState<(Entity, &mut FlockState, &Residence)>,
) {
    let mut asked = Vec::new();
    for (flock, mut state, residence) in flocks.iter_mut(world) {
        if state.wants_snapshot && *residence == Residence::Entities {
            state.wants_snapshot = false;
            asked.push((flock, state.step));
        }
    }
    for (flock, step) in asked {
        let boids = boids_of(world, flock);
        world.write_message(Snapshot { flock, step, boids });
    }
}
