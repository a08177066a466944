//! The resource that finds boids by place, and the systems that fill it.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use bevy::{ecs::entity::EntityHashMap, math::bounding::Aabb3d, prelude::*};
use fearless_simd::{Level, dispatch};

use super::{
    boid::{Boid, Position, UNASSIGNED, Velocity},
    runs::{leading_run, unmarked},
    state::FlockState,
};
use crate::{
    model::{flock::Flock, motion::sane},
    parallel::{CHUNK, Columns, Threads},
    spatial::{Entry, Index, Senses, Sight},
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
    gathered: usize,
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
            hash.index.within(point, radius, |row, offset| hash.neighbor(row, offset).into_iter().for_each(&mut visit));
        }
    }

    /// The `count` boids of a flock that are nearest to a point, nearest first.
    pub fn nearest(&self, flock: Entity, point: Vec3, count: usize) -> Vec<Neighbor> {
        let Some(hash) = self.flocks.get(&flock) else { return Vec::new() };
        let found = hash.index.nearest(point, count, |row| hash.neighbor(row, Vec3::ZERO).is_some());
        found.into_iter().filter_map(|(row, offset)| hash.neighbor(row, offset)).collect()
    }

    /// How many neighbours a boid saw in the last step.
    pub fn neighbor_count(&self, boid: &Boid) -> u32 {
        self.flocks.get(&boid.flock).map_or(0, |hash| hash.neighbors(boid))
    }

    /// Visits the box of each grid cell or tree leaf that holds boids of a flock.
    pub fn occupied_cells(&self, flock: Entity, mut visit: impl FnMut(Aabb3d)) {
        if let Some(hash) = self.flocks.get(&flock) {
            hash.index.occupied_boxes(|extent| visit(extent.to_aabb()));
        }
    }

    pub(super) fn forget(&mut self, flock: Entity, row: u32, entity: Entity) {
        let place = self.flocks.get_mut(&flock).and_then(|hash| hash.entities.get_mut(row as usize));
        if let Some(place) = place.filter(|place| **place == entity) {
            *place = Entity::PLACEHOLDER;
        }
    }
}

impl FlockHash {
    fn neighbor(&self, row: u32, offset: Vec3) -> Option<Neighbor> {
        let entity = *self.entities.get(row as usize).filter(|entity| **entity != Entity::PLACEHOLDER)?;
        Some(Neighbor { entity, offset, velocity: self.index.entries[row as usize].velocity })
    }

    pub fn neighbors(&self, boid: &Boid) -> u32 {
        self.index.berth(boid.row).map_or(0, |berth| self.senses.neighbors(berth))
    }

    /// A boid as it began the last step, unless it is newer than that.
    pub fn before(&self, boid: &Boid) -> Option<&Entry> {
        self.index.entries.get(boid.row as usize)
    }

    /// What a rule sensed for a boid.
    #[inline(always)]
    pub fn sensed(&self, rule: usize, boid: &Boid) -> Vec3 {
        self.index.berth(boid.row).and_then(|berth| self.senses.sensed[rule].get(berth)).copied().unwrap_or_default()
    }

    /// Returns whether any boid changed rows, as every new one does.
    fn gather(&mut self, flock: &Flock, run: Gathered, threads: Threads) -> bool {
        let moved = AtomicBool::new(false);
        let (first, count) = (self.gathered, run.0.len());
        self.gathered += count;
        if self.entities.len() < self.gathered {
            self.entities.resize(self.gathered, Entity::PLACEHOLDER);
        }
        if self.index.entries.len() < self.gathered {
            self.index.entries.resize(self.gathered, default());
        }
        let out = (&mut self.entities[first..], &mut self.index.entries[first..]);
        threads.each((run, out).pieces(count, CHUNK), |(skipped, ((entities, boids, positions, velocities), out))| {
            out.0.copy_from_slice(entities);
            let mut any_moved = false;
            for (row, boid) in ((first + skipped) as u32..).zip(boids).filter(|(row, boid)| boid.row != *row) {
                (boid.row, any_moved) = (row, true);
            }
            moved.fetch_or(any_moved, Relaxed);
            dispatch!(Level::new(), _ => copy_entries(flock, positions, velocities, out.1));
        });
        moved.into_inner()
    }
}

impl Entry {
    /// Makes whatever a game wrote safe to index.
    #[inline(always)]
    pub(crate) fn new(flock: &Flock, position: Vec3, velocity: Vec3) -> Self {
        let position = sane(position * flock.axes());
        let position = if flock.world.period().is_some() { flock.world.wrapped(position) } else { position };
        Self { position, velocity: sane(velocity * flock.axes()) }
    }
}

/// [`Entry::new`] for each boid, arranged so that the usual case vectorises.
#[inline(always)]
fn copy_entries(flock: &Flock, positions: &[Position], velocities: &[Velocity], out: &mut [Entry]) {
    let (axes, half) = (flock.axes(), flock.world.size / 2.0);
    let mut any_outside = false;
    for ((entry, position), velocity) in out.iter_mut().zip(positions).zip(velocities) {
        let position = sane(position.0 * axes);
        *entry = Entry { position, velocity: sane(velocity.0 * axes) };
        any_outside |= (position.x.abs() >= half.x) | (position.y.abs() >= half.y) | (position.z.abs() > half.z);
    }
    if any_outside && flock.world.period().is_some() {
        out.iter_mut().for_each(|entry| entry.position = flock.world.wrapped(entry.position));
    }
}

type Gathered<'a> = (&'a [Entity], &'a mut [Boid], &'a [Position], &'a [Velocity]);

pub(super) fn index_boids(
    mut boids: Query<(Entity, &mut Boid, &Position, &Velocity)>,
    mut flocks: Query<(Entity, &mut FlockState)>,
    mut hash: ResMut<SpatialHash>,
    threads: Res<Threads>,
) {
    for (entity, _) in flocks.iter().filter(|(_, state)| state.on_cpu().is_some()) {
        hash.flocks.entry(entity).or_default().gathered = 0;
    }
    for (entities, boids, positions, velocities) in boids.contiguous_iter_mut().into_iter().flatten() {
        let mut table: Gathered = (entities, unmarked(boids), positions, velocities);
        while let Some(entity) = table.1.first().map(Boid::flock) {
            let run = table.take_front(leading_run(table.1));
            let (Ok((_, mut state)), Some(hash)) = (flocks.get_mut(entity), hash.flocks.get_mut(&entity)) else {
                continue;
            };
            let (entities, boids, positions, velocities) = run;
            if state
                .on_cpu()
                .is_some_and(|flock| hash.gather(flock, (entities, boids, positions, velocities), *threads))
            {
                for boid in boids.iter_mut().filter(|boid| boid.id == UNASSIGNED) {
                    boid.id = state.next_id;
                    state.next_id = state.next_id.wrapping_add(1);
                }
            }
        }
    }
    for (entity, mut state) in &mut flocks {
        if let (Some(flock), Some(hash)) = (state.on_cpu(), hash.flocks.get_mut(&entity)) {
            hash.entities.truncate(hash.gathered);
            hash.index.entries.truncate(hash.gathered);
            hash.index.rebuild(flock, state.engine, *threads);
            state.boids = hash.gathered as u32;
        }
    }
}

pub(crate) fn sense_neighbors(
    mut flocks: Query<(Entity, &mut FlockState)>,
    mut hash: ResMut<SpatialHash>,
    threads: Res<Threads>,
) {
    for (entity, mut state) in &mut flocks {
        if let (Some(flock), Some(hash)) = (state.on_cpu(), hash.flocks.get_mut(&entity)) {
            hash.index.sense(&Sight::new(flock, state.step), &mut hash.senses, *threads);
            state.mean_neighbors = hash.senses.mean_neighbors();
        }
    }
}
