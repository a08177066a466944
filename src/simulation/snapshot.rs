//! A flock's boids as plain data.

use bevy::{
    ecs::{entity_disabling::Disabled, query::QueryData},
    prelude::*,
};

use super::{
    boid::{Boid, Keepsake, Piloted, Position, Tint, Velocity},
    hash::SpatialHash,
    residence::Residence,
};
use crate::flock::{
    boid_state::{BoidState, CarriedComponents},
    state::FlockState,
};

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

#[derive(QueryData)]
struct AnyBoid {
    boid: &'static Boid,
    position: &'static Position,
    velocity: &'static Velocity,
    tint: Option<&'static Tint>,
    keepsake: Option<&'static Keepsake>,
    carried: CarriedComponents,
}

/// A flock's boid entities, oldest first.
pub(super) fn boids_of(world: &mut World, flock: Entity) -> Vec<BoidState> {
    let mut query = world.query_filtered::<AnyBoid, (Allow<Disabled>, Without<Piloted>)>();
    let hash = world.resource::<SpatialHash>();
    let count = world.get::<FlockState>(flock).map_or(0, FlockState::boids);
    let mut boids = Vec::with_capacity(count as usize);
    let members = query.iter_many(world, hash.members(flock));
    for member in members.filter(|member| member.boid.flock == flock) {
        let mut boid = BoidState {
            neighbors: hash.neighbor_count(member.boid),
            tint: member.tint.map(|tint| tint.to_srgba()),
            id: member.boid.id,
            keepsake: member.keepsake.map(|keepsake| keepsake.0),
            ..BoidState::new(member.position.0, member.velocity.0)
        };
        member.carried.copy_to(&mut boid);
        boids.push(boid);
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
