//! The Sense stage: one pass over neighbours finds what all the rules need.

use bevy::prelude::*;

use super::{hash::SpatialHash, residence::Residence, running::CheckedFlock};
use crate::{flock::state::FlockState, parallel::Threads, spatial::Sight};

pub(crate) fn sense_neighbors(
    mut flocks: Query<(Entity, &CheckedFlock, &Residence, &mut FlockState)>,
    mut hash: ResMut<SpatialHash>,
    threads: Res<Threads>,
) {
    hash.for_each_flock(*threads, |entity, hash, threads| {
        if let Ok((_, flock, Residence::Entities, state)) = flocks.get(entity) {
            let sight = Sight::new(flock, state.step);
            hash.index.sense(&sight, &mut hash.senses, threads);
        }
    });
    for (entity, _, residence, mut state) in &mut flocks {
        if *residence == Residence::Entities {
            let hash = hash.flocks.get(&entity);
            state.mean_neighbors = hash.map_or(0.0, |hash| hash.senses.mean_neighbors());
        }
    }
}
