//! The Index stage: from boid entities to the [`SpatialHash`].
//!
//! Each flock's boids are copied to *rows* in the order of their tables, and the index sorts those.
//! In most flocks a boid's row is also its id. Only where it is not are the ids listed as well, so
//! that the sort can break ties by them.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};

use bevy::{
    ecs::{entity_disabling::Disabled, query::QueryData},
    prelude::*,
};
use fearless_simd::{Level, dispatch};

use super::{
    boid::{Boid, Position, UNASSIGNED, Velocity},
    hash::{FlockHash, SpatialHash},
    members::UNLISTED,
    residence::Residence,
    running::{Census, CheckedFlock},
    tables::{for_each_run, unmarked},
};
use crate::{
    flock::{Flock, boid_state::CarriedComponents, state::FlockState},
    model::math::is_sane,
    parallel::{CHUNK, Columns, Threads},
    spatial::Entry,
};

type Boids<'w, 's> = Query<
    'w,
    's,
    (
        Entity,
        &'static mut Boid,
        &'static Position,
        &'static Velocity,
    ),
    Without<Disabled>,
>;

/// All the others. They take no part in steps, but are still members.
type IdleBoids<'w, 's> = Query<
    'w,
    's,
    (Entity, &'static mut Boid),
    Or<(With<Disabled>, Without<Position>, Without<Velocity>)>,
>;

#[derive(QueryData)]
#[query_data(mutable)]
pub(super) struct IndexedFlock {
    entity: Entity,
    settings: &'static CheckedFlock,
    residence: &'static Residence,
    state: &'static mut FlockState,
    census: &'static mut Census,
}

type Flocks<'w, 's> = Query<'w, 's, IndexedFlock>;

/// A flock and its part of the hash, if its boids are entities.
fn on_cpu<'a, 's>(
    flocks: &'a mut Flocks<'_, 's>,
    hash: &'a mut SpatialHash,
    entity: Entity,
) -> Option<(IndexedFlockItem<'a, 's>, &'a mut FlockHash)> {
    let flock = flocks
        .get_mut(entity)
        .ok()
        .filter(|flock| *flock.residence == Residence::Entities)?;
    Some((flock, hash.flocks.get_mut(&entity)?))
}

pub(super) fn index_boids(
    mut boids: Boids,
    mut idle: IdleBoids,
    carried: Query<CarriedComponents>,
    mut flocks: Flocks,
    mut hash: ResMut<SpatialHash>,
    threads: Res<Threads>,
    mut commands: Commands,
) {
    for flock in flocks
        .iter()
        .filter(|flock| *flock.residence == Residence::Entities)
    {
        hash.flocks
            .entry(flock.entity)
            .or_default()
            .begin_gathering();
    }
    let mut first_flock = None;
    let mut is_sole = true;
    for (entities, boids, positions, velocities) in
        boids.contiguous_iter_mut().into_iter().flatten()
    {
        let columns = (entities, positions, velocities);
        for_each_run(
            unmarked(boids),
            columns,
            *threads,
            |entity, boids, columns| {
                is_sole &= *first_flock.get_or_insert(entity) == entity;
                if let Some((mut flock, hash)) = on_cpu(&mut flocks, &mut hash, entity) {
                    let (entities, ..) = columns;
                    give_carried(flock.settings, entities, &carried, &mut commands);
                    let broken = hash.gather(flock.settings, boids, columns, *threads);
                    flock.state.count_repairs(&flock.settings.name, broken);
                }
            },
        );
    }
    for (entity, mut boid) in &mut idle {
        is_sole &= first_flock == Some(boid.flock);
        if let Some((_, hash)) = on_cpu(&mut flocks, &mut hash, boid.flock) {
            boid.bypass_change_detection().row = hash.members.add(entity, UNLISTED);
        }
    }
    hash.sole_flock = first_flock.filter(|_| is_sole);
    for mut flock in flocks
        .iter_mut()
        .filter(|flock| *flock.residence == Residence::Entities)
    {
        if let Some(hash) = hash.flocks.get_mut(&flock.entity) {
            hash.end_gathering();
            flock.state.boids = hash.gathered as u32;
        }
    }
    if hash.flocks.values().any(|hash| hash.is_shuffled) {
        list_ids(&mut boids, &mut flocks, &mut hash, *threads);
    }
    hash.for_each_flock(*threads, |entity, hash, threads| {
        if let Ok(flock) = flocks.get(entity)
            && *flock.residence == Residence::Entities
        {
            hash.index
                .rebuild(flock.settings, flock.state.engine, threads);
        }
    });
}

/// Gives a run of boids what their flock needs them to carry. They share a table, so the first
/// speaks for all.
fn give_carried(
    flock: &Flock,
    run: &[Entity],
    boids: &Query<CarriedComponents>,
    commands: &mut Commands,
) {
    for carried in flock.carried() {
        if boids.get(run[0]).is_ok_and(|first| !first.has(carried)) {
            carried.give(run, commands);
        }
    }
}

impl FlockHash {
    fn begin_gathering(&mut self) {
        self.gathered = 0;
        self.is_shuffled = false;
        self.members.begin_anew();
    }

    /// Gives a run of boids the next rows. Returns how many of them were not numbers.
    fn gather(
        &mut self,
        flock: &Flock,
        boids: &mut [Boid],
        columns: (&[Entity], &[Position], &[Velocity]),
        threads: Threads,
    ) -> u32 {
        let first = self.gathered;
        let count = boids.len();
        self.gathered += count;
        let members = &mut self.members.indexed;
        let entries = &mut self.index.entries;
        members.resize(self.gathered.max(members.len()), Entity::PLACEHOLDER);
        entries.resize(self.gathered.max(entries.len()), default());

        let is_shuffled = AtomicBool::new(false);
        let broken = AtomicU32::new(0);
        let pieces =
            (boids, columns, &mut members[first..], &mut entries[first..]).pieces(count, CHUNK);
        threads.each(pieces, |(skipped, (boids, columns, members, entries))| {
            let (entities, positions, velocities) = columns;
            members.copy_from_slice(entities);
            let first = (first + skipped) as u32;
            if !dispatch!(Level::new(), _ => are_in_order(boids, first)) {
                for (boid, row) in boids.iter_mut().zip(first..) {
                    boid.row = row;
                }
                is_shuffled.fetch_or(boids.iter().any(|boid| boid.id != boid.row), Relaxed);
            }
            let repaired =
                dispatch!(Level::new(), _ => copy_entries(flock, positions, velocities, entries));
            broken.fetch_add(repaired, Relaxed);
        });
        self.is_shuffled |= is_shuffled.into_inner();
        broken.into_inner()
    }

    fn end_gathering(&mut self) {
        self.members.indexed.truncate(self.gathered);
        self.index.entries.truncate(self.gathered);
        self.index
            .ids
            .resize(if self.is_shuffled { self.gathered } else { 0 }, 0);
    }
}

/// Whether the boids' ids and rows both count up from `first`.
#[inline(always)]
fn are_in_order(boids: &[Boid], first: u32) -> bool {
    let strays = boids.iter().enumerate().fold(0, |strays, (at, boid)| {
        strays | (boid.id ^ boid.row) | (boid.row ^ (first + at as u32))
    });
    strays == 0
}

/// [`Entry::new`] for each boid, arranged so that the usual case is a copy.
///
/// Returns how many were not numbers.
#[inline(always)]
fn copy_entries(
    flock: &Flock,
    positions: &[Position],
    velocities: &[Velocity],
    out: &mut [Entry],
) -> u32 {
    const VAST: Vec3 = Vec3::splat(1e14);
    // In 2D, only zero is below the limit on z.
    let limit = |sides: Vec3| (sides * flock.axes()).max(Vec3::splat(f32::from_bits(1)));
    let farthest = limit(flock.world.period().map_or(VAST, |size| size / 2.0));
    let fastest = limit(VAST);
    let within = |v: Vec3, limit: Vec3| {
        (v.x.abs() < limit.x) & (v.y.abs() < limit.y) & (v.z.abs() < limit.z)
    };
    let boids = positions.iter().zip(velocities);
    let are_usual = boids.fold(true, |usual, (position, velocity)| {
        usual & within(position.0, farthest) & within(velocity.0, fastest)
    });
    for (entry, (position, velocity)) in out.iter_mut().zip(positions.iter().zip(velocities)) {
        // A whole `Entry` would be put together on the stack, which stalls for each boid.
        entry.position = position.0;
        entry.velocity = velocity.0;
    }
    if are_usual {
        return 0;
    }
    let mut broken = 0;
    for entry in out {
        broken += u32::from(!is_sane(entry.position) || !is_sane(entry.velocity));
        *entry = Entry::new(flock, entry.position, entry.velocity);
    }
    broken
}

/// Lists the id of each row, and gives new boids theirs.
fn list_ids(boids: &mut Boids, flocks: &mut Flocks, hash: &mut SpatialHash, threads: Threads) {
    for (_, boids, ..) in boids.contiguous_iter_mut().into_iter().flatten() {
        for_each_run(
            unmarked(boids),
            None::<&[()]>,
            threads,
            |entity, boids, _| {
                let Some((mut flock, hash)) = on_cpu(flocks, hash, entity) else {
                    return;
                };
                let first = boids[0].row as usize;
                if let Some(ids) = hash.index.ids.get_mut(first..first + boids.len()) {
                    copy_ids(boids, ids, &mut flock.census, threads);
                }
            },
        );
    }
}

fn copy_ids(boids: &mut [Boid], ids: &mut [u32], census: &mut Census, threads: Threads) {
    let any_new = AtomicBool::new(false);
    threads.each(
        (&*boids, &mut *ids).pieces(boids.len(), CHUNK),
        |(_, (boids, ids))| {
            for (id, boid) in ids.iter_mut().zip(boids) {
                *id = boid.id;
            }
            any_new.fetch_or(ids.contains(&UNASSIGNED), Relaxed);
        },
    );
    if any_new.into_inner() {
        for (boid, id) in boids
            .iter_mut()
            .zip(ids)
            .filter(|(boid, _)| boid.id == UNASSIGNED)
        {
            boid.id = census.take_ids(1);
            *id = boid.id;
        }
    }
}
