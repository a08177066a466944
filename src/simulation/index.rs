//! The Index and Sense stages: from boid entities to the [`SpatialHash`].

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};

use bevy::prelude::*;
use fearless_simd::{Level, dispatch};

use super::{
    boid::{Boid, Position, UNASSIGNED, Velocity},
    hash::{FlockHash, SpatialHash},
    runs::{for_each_run, unmarked},
};
use crate::{
    flock::{Flock, state::FlockState},
    model::math::{is_sane, sane},
    parallel::{CHUNK, Columns, Threads},
    spatial::{Entry, FEW, Sight},
};

type Gathered<'a> = (
    &'a mut [Boid],
    (&'a [Entity], &'a [Position], &'a [Velocity]),
);

impl FlockHash {
    /// Returns how many of the boids were not numbers.
    fn gather(&mut self, flock: &Flock, run: Gathered, threads: Threads) -> u32 {
        let (shuffled, broken) = (AtomicBool::new(false), AtomicU32::new(0));
        let (first, count) = (self.gathered, run.0.len());
        self.gathered += count;
        self.entities
            .resize(self.gathered.max(self.entities.len()), Entity::PLACEHOLDER);
        self.index
            .entries
            .resize(self.gathered.max(self.index.entries.len()), default());
        let out = (
            &mut self.entities[first..],
            &mut self.index.entries[first..],
        );
        threads.each(
            (run, out).pieces(count, CHUNK),
            |(skipped, ((boids, (entities, positions, velocities)), out))| {
                out.0.copy_from_slice(entities);
                let first = (first + skipped) as u32;
                if !dispatch!(Level::new(), _ => are_in_order(boids, first)) {
                    boids
                        .iter_mut()
                        .zip(first..)
                        .for_each(|(boid, row)| boid.row = row);
                    shuffled.fetch_or(boids.iter().any(|boid| boid.id != boid.row), Relaxed);
                }
                broken.fetch_add(
                    dispatch!(Level::new(), _ => copy_entries(flock, positions, velocities, out.1)),
                    Relaxed,
                );
            },
        );
        self.is_shuffled |= shuffled.into_inner();
        broken.into_inner()
    }
}

/// Whether the boids' ids and rows both count up from `first`.
#[inline(always)]
fn are_in_order(boids: &[Boid], first: u32) -> bool {
    boids.iter().enumerate().fold(0, |odd, (at, boid)| {
        odd | (boid.id ^ boid.row) | (boid.row ^ (first + at as u32))
    }) == 0
}

impl Entry {
    /// Makes whatever a game wrote safe to index.
    pub(crate) fn new(flock: &Flock, position: Vec3, velocity: Vec3) -> Self {
        let position = sane(position * flock.axes());
        let position = if flock.world.period().is_some() {
            flock.world.wrapped(position)
        } else {
            position
        };
        Self {
            position,
            velocity: sane(velocity * flock.axes()),
        }
    }
}

/// [`Entry::new`] for each boid, arranged so that the usual case is a copy. Returns how many were not numbers.
#[inline(always)]
fn copy_entries(
    flock: &Flock,
    positions: &[Position],
    velocities: &[Velocity],
    out: &mut [Entry],
) -> u32 {
    const VAST: f32 = 1e14;
    // In 2D, only zero is below the limit on z.
    let limit = |sides: Vec3| (sides * flock.axes()).max(Vec3::splat(f32::from_bits(1)));
    let (room, fastest) = (
        limit(
            flock
                .world
                .period()
                .map_or(Vec3::splat(VAST), |size| size / 2.0),
        ),
        limit(Vec3::splat(VAST)),
    );
    let within = |v: Vec3, limit: Vec3| {
        (v.x.abs() < limit.x) & (v.y.abs() < limit.y) & (v.z.abs() < limit.z)
    };
    let boids = positions.iter().zip(velocities);
    let are_usual = boids.fold(true, |usual, (at, velocity)| {
        usual & within(at.0, room) & within(velocity.0, fastest)
    });
    for (entry, (position, velocity)) in out.iter_mut().zip(positions.iter().zip(velocities)) {
        // A whole `Entry` would be put together on the stack, which stalls for each boid.
        entry.position = position.0;
        entry.velocity = velocity.0;
    }
    if are_usual {
        return 0;
    }
    let broken = out
        .iter()
        .filter(|entry| !is_sane(entry.position) || !is_sane(entry.velocity))
        .count();
    out.iter_mut()
        .for_each(|entry| *entry = Entry::new(flock, entry.position, entry.velocity));
    broken as u32
}

type Boids<'w, 's> = Query<
    'w,
    's,
    (
        Entity,
        &'static mut Boid,
        &'static Position,
        &'static Velocity,
    ),
>;
type Flocks<'w, 's> = Query<'w, 's, (Entity, &'static mut FlockState)>;

pub(super) fn index_boids(
    mut boids: Boids,
    mut flocks: Flocks,
    mut hash: ResMut<SpatialHash>,
    threads: Res<Threads>,
) {
    for (entity, _) in flocks.iter().filter(|(_, state)| state.on_cpu().is_some()) {
        let hash = hash.flocks.entry(entity).or_default();
        (hash.gathered, hash.is_shuffled) = (0, false);
    }
    for (entities, boids, positions, velocities) in
        boids.contiguous_iter_mut().into_iter().flatten()
    {
        for_each_run(
            unmarked(boids),
            (entities, positions, velocities),
            *threads,
            |entity, boids, columns| {
                if let (Ok((_, mut state)), Some(hash)) =
                    (flocks.get_mut(entity), hash.flocks.get_mut(&entity))
                    && let Some(broken) = state
                        .on_cpu()
                        .map(|flock| hash.gather(flock, (boids, columns), *threads))
                {
                    state.count_repairs(broken);
                }
            },
        );
    }
    for (entity, mut state) in flocks
        .iter_mut()
        .filter(|(_, state)| state.on_cpu().is_some())
    {
        if let Some(hash) = hash.flocks.get_mut(&entity) {
            hash.entities.truncate(hash.gathered);
            hash.index.entries.truncate(hash.gathered);
            hash.index
                .ids
                .resize(if hash.is_shuffled { hash.gathered } else { 0 }, 0);
            state.boids = hash.gathered as u32;
        }
    }
    if hash.flocks.values().any(|hash| hash.is_shuffled) {
        list_ids(&mut boids, &mut flocks, &mut hash, *threads);
    }
    for_each_flock(
        &flocks,
        &mut hash,
        *threads,
        |flock, state, hash, threads| hash.index.rebuild(flock, state.engine, threads),
    );
}

/// Also gives new boids theirs.
fn list_ids(boids: &mut Boids, flocks: &mut Flocks, hash: &mut SpatialHash, threads: Threads) {
    for (_, boids, ..) in boids.contiguous_iter_mut().into_iter().flatten() {
        for_each_run(
            unmarked(boids),
            None::<&[()]>,
            threads,
            |entity, boids, _| {
                let (Ok((_, mut state)), Some(hash)) =
                    (flocks.get_mut(entity), hash.flocks.get_mut(&entity))
                else {
                    return;
                };
                let (first, count, any_new) =
                    (boids[0].row as usize, boids.len(), AtomicBool::new(false));
                let Some(ids) = hash
                    .index
                    .ids
                    .get_mut(first..first.saturating_add(count))
                    .filter(|_| state.on_cpu().is_some())
                else {
                    return;
                };
                threads.each(
                    (&*boids, &mut *ids).pieces(count, CHUNK),
                    |(_, (boids, ids))| {
                        ids.iter_mut()
                            .zip(boids)
                            .for_each(|(id, boid)| *id = boid.id);
                        any_new.fetch_or(ids.contains(&UNASSIGNED), Relaxed);
                    },
                );
                if any_new.into_inner() {
                    for (boid, id) in boids
                        .iter_mut()
                        .zip(ids)
                        .filter(|(boid, _)| boid.id == UNASSIGNED)
                    {
                        (boid.id, *id) = (state.next_id, state.next_id);
                        state.next_id = state.next_id.wrapping_add(1);
                    }
                }
            },
        );
    }
}

pub(crate) fn sense_neighbors(
    mut flocks: Flocks,
    mut hash: ResMut<SpatialHash>,
    threads: Res<Threads>,
) {
    for_each_flock(
        &flocks,
        &mut hash,
        *threads,
        |flock, state, hash, threads| {
            hash.index
                .sense(&Sight::new(flock, state.step), &mut hash.senses, threads);
        },
    );
    for (entity, mut state) in flocks
        .iter_mut()
        .filter(|(_, state)| state.on_cpu().is_some())
    {
        state.mean_neighbors = hash
            .flocks
            .get(&entity)
            .map_or(0.0, |hash| hash.senses.mean_neighbors());
    }
}

/// A large flock gets every thread. Small ones get a thread each.
fn for_each_flock(
    flocks: &Flocks,
    hash: &mut SpatialHash,
    threads: Threads,
    work: impl Fn(&Flock, &FlockState, &mut FlockHash, Threads) + Sync,
) {
    let run = |(entity, hash): (&Entity, &mut FlockHash), threads| {
        if let Ok((_, state)) = flocks.get(*entity)
            && let Some(flock) = state.on_cpu()
        {
            work(flock, state, hash, threads);
        }
    };
    hash.flocks
        .iter_mut()
        .filter(|(_, hash)| hash.gathered > FEW)
        .for_each(|flock| run(flock, threads));
    let in_small: usize = hash
        .flocks
        .values()
        .map(|hash| hash.gathered)
        .filter(|boids| *boids <= FEW)
        .sum();
    let threads = if in_small > FEW { threads } else { Threads(1) };
    threads.each(
        hash.flocks
            .iter_mut()
            .filter(|(_, hash)| hash.gathered <= FEW),
        |flock| run(flock, Threads(1)),
    );
}
