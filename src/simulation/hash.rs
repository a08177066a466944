//! The resource that knows each flock's boids, and finds them by place.

use bevy::{ecs::entity::EntityHashMap, math::bounding::Aabb3d, prelude::*};

use super::members::Members;
use crate::{
    parallel::Threads,
    rules::RuleKind,
    spatial::{Entry, FEW, Index, Senses},
};

/// Finds boid entities by place. It holds them as they were at the start of the last step.
///
/// Points and results are in the flock's own space. A boid that is despawned is left out at once.
/// A flock on the GPU has no entities, so queries on it find nothing.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_murmur::prelude::*;
/// fn catch(hash: Res<SpatialHash>, flock: Single<Entity, With<Flock>>, mut commands: Commands) {
///     hash.within(*flock, Vec3::ZERO, 30.0, |boid| commands.entity(boid.entity).despawn());
/// }
/// ```
#[derive(Resource, Default)]
pub struct SpatialHash {
    pub(crate) flocks: EntityHashMap<FlockHash>,
    /// The flock that every boid belongs to, if the Index stage found just one and no other has
    /// had a boid since. Systems then need not read whose each boid is.
    pub(crate) sole_flock: Option<Entity>,
}

#[derive(Default)]
pub(crate) struct FlockHash {
    pub members: Members,
    pub index: Index,
    pub senses: Senses,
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
    /// The way to it from the point asked about, across wrapping edges if the flock sees across.
    pub offset: Vec3,
    /// Its velocity.
    pub velocity: Vec3,
}

impl SpatialHash {
    /// Visits each boid of a flock that is nearer than `radius` to a point, in no set order.
    pub fn within(&self, flock: Entity, point: Vec3, radius: f32, mut visit: impl FnMut(Neighbor)) {
        let Some(hash) = self.flocks.get(&flock) else {
            return;
        };
        hash.index.within(point, radius, |row, offset| {
            if let Some(neighbor) = hash.neighbor(row, offset) {
                visit(neighbor);
            }
        });
    }

    /// The `count` boids of a flock that are nearest to a point, nearest first.
    pub fn nearest(&self, flock: Entity, point: Vec3, count: usize) -> Vec<Neighbor> {
        let Some(hash) = self.flocks.get(&flock) else {
            return Vec::new();
        };
        let found = hash
            .index
            .nearest(point, count, |row| hash.members.in_index(row).is_some());
        found
            .into_iter()
            .filter_map(|(row, offset)| hash.neighbor(row, offset))
            .collect()
    }

    /// Visits the box of each grid cell or tree leaf that holds boids of a flock.
    pub fn occupied_cells(&self, flock: Entity, mut visit: impl FnMut(Aabb3d)) {
        if let Some(hash) = self.flocks.get(&flock) {
            hash.index.occupied_boxes(|extent| visit(extent.to_aabb()));
        }
    }

    /// A flock's boid entities as they are now, disabled ones too.
    pub(crate) fn members(&self, flock: Entity) -> impl Iterator<Item = Entity> {
        self.flocks
            .get(&flock)
            .into_iter()
            .flat_map(|hash| hash.members.iter())
    }

    /// Works on every flock. A large one gets every thread, and small ones get a thread each.
    pub(super) fn for_each_flock(
        &mut self,
        threads: Threads,
        work: impl Fn(Entity, &mut FlockHash, Threads) + Sync,
    ) {
        let mut in_small_flocks = 0;
        for (flock, hash) in &mut self.flocks {
            if hash.gathered > FEW {
                work(*flock, hash, threads);
            } else {
                in_small_flocks += hash.gathered;
            }
        }
        let threads = if in_small_flocks > FEW {
            threads
        } else {
            Threads(1)
        };
        let small = self
            .flocks
            .iter_mut()
            .filter(|(_, hash)| hash.gathered <= FEW);
        threads.each(small, |(flock, hash)| work(*flock, hash, Threads(1)));
    }

    /// Lists a boid in a flock, unless it is there at this row. Returns its row.
    pub(super) fn add_member(&mut self, flock: Entity, boid: Entity, row: u32) -> u32 {
        self.sole_flock.take_if(|sole| *sole != flock);
        self.flocks.entry(flock).or_default().members.add(boid, row)
    }

    pub(super) fn remove_member(&mut self, flock: Entity, boid: Entity, row: u32) {
        let Some(hash) = self.flocks.get_mut(&flock) else {
            return;
        };
        hash.members.remove(boid, row);
        // There may be no such flock, and then nothing else would free its list.
        if hash.members.count() == 0 && hash.index.count() == 0 {
            self.flocks.remove(&flock);
        }
    }
}

impl FlockHash {
    pub fn neighbor(&self, row: u32, offset: Vec3) -> Option<Neighbor> {
        Some(Neighbor {
            entity: self.members.in_index(row)?,
            offset,
            velocity: self.index.entry(row)?.velocity,
        })
    }

    /// How many neighbours a boid saw in the last step.
    #[inline]
    pub fn neighbors(&self, row: u32) -> u32 {
        self.index
            .slot(row)
            .map_or(0, |slot| self.senses.neighbors(slot))
    }

    /// A boid as it began the last step, unless it is newer than that.
    #[inline]
    pub fn before(&self, row: u32) -> Option<&Entry> {
        self.index.entry(row)
    }

    /// The sum of the signals of a boid's neighbours.
    #[inline]
    pub fn heard(&self, row: u32) -> Vec2 {
        self.index
            .slot(row)
            .map_or(Vec2::ZERO, |slot| self.senses.heard(slot))
    }

    /// What a rule sensed for a boid.
    #[inline(always)]
    pub fn sensed(&self, kind: RuleKind, row: u32) -> Vec3 {
        self.index
            .slot(row)
            .map_or(Vec3::ZERO, |slot| self.senses.get(kind, slot))
    }
}
