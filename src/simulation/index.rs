//! The Index stage: from boid entities to the [`SpatialHash`].
//!
//! Each flock's boids are copied to *rows* in the order of their tables, and the index sorts those.
//! In most flocks a boid's row is also its id. Only where it is not are the ids listed as well, so
//! that the sort can break ties by them.

mod entries;
mod rows;

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};

use bevy::{
    ecs::{entity_disabling::Disabled, query::QueryData},
    prelude::*,
};

use self::entries::{copy_entries, copy_run};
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
    let mut gather = |hash: &mut SpatialHash| {
        gather(&mut boids, &mut flocks, hash, *threads, |flock, run| {
            give_carried(flock, run, &carried, &mut commands);
        })
    };
    let was_sole = hash.sole_flock.is_some();
    let mut gathered = gather(&mut hash);
    if was_sole && gathered.has_strangers {
        gathered = gather(&mut hash);
    }
    for (entity, mut boid) in &mut idle {
        hash.sole_flock.take_if(|sole| *sole != boid.flock);
        if let Some((_, hash)) = on_cpu(&mut flocks, &mut hash, boid.flock) {
            boid.bypass_change_detection().row = hash.members.add(entity, UNLISTED);
        }
    }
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
    if let Some((flock, hash)) = gathered
        .uncopied
        .and_then(|it| on_cpu(&mut flocks, &mut hash, it))
    {
        index_table(&boids, flock, hash, *threads);
    }
    hash.for_each_flock(*threads, |entity, hash, threads| {
        if let Ok(flock) = flocks.get(entity)
            && *flock.residence == Residence::Entities
            && gathered.uncopied != Some(entity)
        {
            hash.index
                .rebuild(flock.settings, flock.state.engine, threads);
        }
    });
}

#[derive(Default)]
struct Gathered {
    /// The flock whose index is to read its boids straight from their table.
    uncopied: Option<Entity>,
    /// Whether the sole flock was given boids of another. No hook sees a `Boid` written over.
    has_strangers: bool,
}

/// Gives all boids their rows, copies them there, and finds out whether they are of one flock.
fn gather(
    boids: &mut Boids,
    flocks: &mut Flocks,
    hash: &mut SpatialHash,
    threads: Threads,
    mut each_run: impl FnMut(&Flock, &[Entity]),
) -> Gathered {
    let mut last_sole = None;
    for flock in flocks.iter() {
        if *flock.residence == Residence::Entities {
            let own = hash.flocks.entry(flock.entity).or_default();
            own.begin_gathering();
            last_sole = last_sole.or(hash.sole_flock.filter(|sole| *sole == flock.entity));
        }
    }
    let tables = boids.contiguous_iter().into_iter().flatten();
    let is_one_table = tables.filter(|table| !table.0.is_empty()).count() == 1;
    let mut gathered = Gathered::default();
    let mut first_flock = None;
    let mut is_sole = true;
    for table in boids.contiguous_iter_mut().into_iter().flatten() {
        let (entities, boids, positions, velocities) = table;
        let columns = (entities, (positions, velocities));
        let gather_run = |entity, boids: &mut [Boid], (entities, states)| {
            is_sole &= *first_flock.get_or_insert(entity) == entity;
            let Some((mut flock, hash)) = on_cpu(flocks, hash, entity) else {
                return;
            };
            each_run(flock.settings, entities);
            let first = hash.gathered;
            gathered.has_strangers |= !hash.give_rows(entity, boids, entities, threads);
            let wraps = flock.settings.world.period().is_some();
            if is_one_table && last_sole == Some(entity) && wraps {
                gathered.uncopied = Some(entity);
            } else {
                let entries = &mut hash.index.entries[first..];
                let broken = copy_run(flock.settings, states, entries, threads);
                flock.state.count_repairs(&flock.settings.name, broken);
            }
        };
        for_each_run(unmarked(boids), columns, last_sole, threads, gather_run);
    }
    hash.sole_flock = first_flock.filter(|_| is_sole && !gathered.has_strangers);
    gathered
}

/// For a flock whose boids are all that there are, in one table.
fn index_table(boids: &Boids, mut flock: IndexedFlockItem, hash: &mut FlockHash, threads: Threads) {
    let mut tables = boids.contiguous_iter().into_iter().flatten();
    let Some((.., positions, velocities)) = tables.find(|table| !table.0.is_empty()) else {
        return;
    };
    let settings = flock.settings;
    let broken = AtomicU32::new(0);
    let read = |first: usize, entries: &mut [Entry]| {
        let rows = first..first + entries.len();
        let repaired = copy_entries(
            settings,
            &positions[rows.clone()],
            &velocities[rows],
            entries,
        );
        broken.fetch_add(repaired, Relaxed);
    };
    hash.index
        .rebuild_from(Some(&read), settings, flock.state.engine, threads);
    flock
        .state
        .count_repairs(&settings.name, broken.into_inner());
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

/// Lists the id of each row, and gives new boids theirs.
fn list_ids(boids: &mut Boids, flocks: &mut Flocks, hash: &mut SpatialHash, threads: Threads) {
    for (_, boids, ..) in boids.contiguous_iter_mut().into_iter().flatten() {
        for_each_run(
            unmarked(boids),
            None::<&[()]>,
            hash.sole_flock,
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
