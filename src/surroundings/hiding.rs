//! Walls that block sight hide neighbours, and the boids of other flocks.

use bevy::prelude::*;

use super::{
    collision::{least_skin, skin_at},
    nearby::{Nearby, Surroundings},
};
use crate::{
    flock::{Flock, state::FlockState},
    parallel::Threads,
    simulation::{hash::SpatialHash, residence::Residence, running::CheckedFlock},
    spatial::{Screens, Sight},
};

/// The walls around one flock.
pub(crate) struct Hiding<'a> {
    pub nearby: &'a Nearby,
    pub flock: &'a Flock,
}

impl Screens for Hiding<'_> {
    fn clearance(&self, point: Vec3, radius: f32) -> f32 {
        let world = &self.flock.world;
        let near = self
            .nearby
            .clearance(point, radius, |wall| wall.blocks_sight);
        // There may be a wall just across an edge.
        world
            .period()
            .map_or(near, |_| near.min(world.room_at(point)))
    }

    fn hides(&self, from: Vec3, offset: Vec3) -> bool {
        let skin = skin_at(from, least_skin(self.flock));
        let is_blocked = |from, travel| {
            let met = self
                .nearby
                .cast(from, travel, skin, |wall| wall.blocks_sight);
            met.is_some()
        };
        let world = &self.flock.world;
        let is_across = world.period().is_some() && world.room_at(from + offset) < 0.0;
        is_blocked(from, offset) || (is_across && is_blocked(world.wrapped(from + offset), -offset))
    }
}

pub(crate) fn hide_neighbors(
    mut flocks: Query<(Entity, &CheckedFlock, &Residence, &mut FlockState)>,
    surroundings: Res<Surroundings>,
    mut hash: ResMut<SpatialHash>,
    threads: Res<Threads>,
) {
    for (entity, flock, residence, mut state) in &mut flocks {
        if *residence == Residence::Entities
            && let Some(nearby) = surroundings.get(&entity).filter(|it| it.has.screens)
            && let Some(hash) = hash.flocks.get_mut(&entity)
        {
            let sight = Sight::new(flock, state.step);
            let screens = Hiding { nearby, flock };
            hash.index
                .sense_past(&screens, &sight, &mut hash.senses, *threads);
            state.mean_neighbors = hash.senses.mean_neighbors();
        }
    }
}
