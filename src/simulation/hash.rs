//! The resource that finds boids by place.

use bevy::{ecs::entity::EntityHashMap, math::bounding::Aabb3d, prelude::*};

use super::boid::Boid;
use crate::{
    rules::RuleKind,
    spatial::{Entry, Index, Senses},
};

/// Finds boid entities by place. It holds them as they were at the start of the last step.
///
/// Points and results are in the flock's own space. A boid that is despawned is left out at once.
/// A flock on the GPU has no entities, so queries on it find nothing.
#[derive(Resource, Default)]
pub struct SpatialHash {
    pub(crate) flocks: EntityHashMap<FlockHash>,
}

#[derive(Default)]
pub(crate) struct FlockHash {
    pub index: Index,
    pub senses: Senses,
    /// By row; a placeholder where the boid has gone.
    pub entities: Vec<Entity>,
    /// How many rows this step has filled.
    pub(super) gathered: usize,
    /// Whether any row of this step is not its boid's id.
    pub(super) is_shuffled: bool,
}

/// A boid that a query found.
#[derive(Clone, Copy, Debug, PartialEq, Reflect)]
#[non_exhaustive]
pub struct Neighbor {
    /// The boid.
    pub entity: Entity,
    /// The way to it from the point that was asked about, across wrapping edges if the flock sees across.
    pub offset: Vec3,
    /// Its velocity.
    pub velocity: Vec3,
}

impl SpatialHash {
    /// Visits each boid of a flock that is nearer than `radius` to a point, in no set order.
    pub fn within(&self, flock: Entity, point: Vec3, radius: f32, mut visit: impl FnMut(Neighbor)) {
        if let Some(hash) = self.flocks.get(&flock) {
            hash.index.within(point, radius, |row, offset| {
                hash.neighbor(row, offset).into_iter().for_each(&mut visit)
            });
        }
    }

    /// The `count` boids of a flock that are nearest to a point, nearest first.
    pub fn nearest(&self, flock: Entity, point: Vec3, count: usize) -> Vec<Neighbor> {
        let Some(hash) = self.flocks.get(&flock) else {
            return Vec::new();
        };
        let found = hash
            .index
            .nearest(point, count, |row| hash.neighbor(row, Vec3::ZERO).is_some());
        found
            .into_iter()
            .filter_map(|(row, offset)| hash.neighbor(row, offset))
            .collect()
    }

    /// How many neighbours a boid saw in the last step.
    pub fn neighbor_count(&self, boid: &Boid) -> u32 {
        self.flocks
            .get(&boid.flock)
            .map_or(0, |hash| hash.neighbors(boid))
    }

    /// Visits the box of each grid cell or tree leaf that holds boids of a flock.
    pub fn occupied_cells(&self, flock: Entity, mut visit: impl FnMut(Aabb3d)) {
        if let Some(hash) = self.flocks.get(&flock) {
            hash.index.occupied_boxes(|extent| visit(extent.to_aabb()));
        }
    }

    pub(super) fn forget(&mut self, flock: Entity, row: u32, entity: Entity) {
        let place = self
            .flocks
            .get_mut(&flock)
            .and_then(|hash| hash.entities.get_mut(row as usize));
        if let Some(place) = place.filter(|place| **place == entity) {
            *place = Entity::PLACEHOLDER;
        }
    }
}

impl FlockHash {
    fn neighbor(&self, row: u32, offset: Vec3) -> Option<Neighbor> {
        let entity = *self
            .entities
            .get(row as usize)
            .filter(|entity| **entity != Entity::PLACEHOLDER)?;
        Some(Neighbor {
            entity,
            offset,
            velocity: self.index.entry(row)?.velocity,
        })
    }

    #[inline]
    pub fn neighbors(&self, boid: &Boid) -> u32 {
        self.index
            .slot(boid.row)
            .map_or(0, |slot| self.senses.neighbors(slot))
    }

    /// A boid as it began the last step, unless it is newer than that.
    #[inline]
    pub fn before(&self, boid: &Boid) -> Option<&Entry> {
        self.index.entry(boid.row)
    }

    /// What a rule sensed for a boid.
    #[inline(always)]
    pub fn sensed(&self, kind: RuleKind, boid: &Boid) -> Vec3 {
        self.index
            .slot(boid.row)
            .map_or(Vec3::ZERO, |slot| self.senses.get(kind, slot))
    }
}
