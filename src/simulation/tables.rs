//! Walks boid tables as slices, a flock at a time, on all threads.

use std::{
    ops::Deref,
    sync::atomic::{AtomicUsize, Ordering::Relaxed},
};

use bevy::{
    ecs::{change_detection::ContiguousMut, system::SystemParam},
    prelude::*,
};

use super::{
    boid::Boid,
    hash::{FlockHash, SpatialHash},
    running::RunningFlock,
};
use crate::{
    flock::{Flock, motion::Motion},
    parallel::{CHUNK, Columns, Threads},
};

/// Boids that lie side by side in a table and belong to one flock.
pub(crate) struct Run<'a> {
    pub boids: &'a [Boid],
    pub flock: &'a Flock,
    pub step: u64,
    pub motion: Motion<'a>,
    pub hash: &'a FlockHash,
}

impl<'a> Run<'a> {
    /// The flock's entity.
    pub fn entity(&self) -> Entity {
        self.boids[0].flock
    }

    /// Usually some of its boids are rows in a row, whose slots all lie in one chunk. Returns the
    /// chunk's first slot, and theirs counted from that.
    #[inline(always)]
    pub fn slots_in_one_chunk(&self, boids: &[Boid]) -> Option<(usize, &'a [u16])> {
        let first_row = boids[0].row as usize;
        let strays = boids.iter().enumerate().fold(0, |strays, (at, boid)| {
            strays | (boid.row ^ first_row.wrapping_add(at) as u32)
        });
        if strays != 0 || first_row % CHUNK + boids.len() > CHUNK {
            return None;
        }
        self.hash.index.slots_of(first_row..first_row + boids.len())
    }
}

#[derive(SystemParam)]
pub(crate) struct Runs<'w, 's> {
    pub flocks: Query<'w, 's, RunningFlock>,
    pub hash: Res<'w, SpatialHash>,
    threads: Res<'w, Threads>,
}

impl Runs<'_, '_> {
    pub fn threads(&self) -> Threads {
        *self.threads
    }

    /// Whether any flock on the CPU passes a test. A system that none needs returns at once.
    pub fn any(&self, test: impl Fn(&Flock, &FlockHash) -> bool) -> bool {
        let mut on_cpu = self.flocks.iter().filter(|flock| flock.is_on_cpu());
        on_cpu.any(|flock| {
            self.hash
                .flocks
                .get(&flock.entity)
                .is_some_and(|hash| test(flock.settings, hash))
        })
    }

    /// Calls `work` with each run of one table, and the same rows of its other columns.
    pub fn each<C: Columns>(&self, boids: &[Boid], columns: C, work: impl Fn(Run, C) + Sync) {
        // Smaller pieces for a small table, so that its costlier rules still use every thread.
        let size = if boids.len() < 8 * CHUNK {
            CHUNK / 4
        } else {
            CHUNK
        };
        let pieces = (boids, columns).pieces(boids.len(), size);
        self.threads.each(pieces, |(_, (mut rest, mut columns))| {
            while !rest.is_empty() {
                let flock = rest[0].flock;
                let is_sole = self.hash.sole_flock == Some(flock);
                let boids = rest.take_front(if is_sole {
                    rest.len()
                } else {
                    leading_run(rest, flock)
                });
                let columns = columns.take_front(boids.len());
                if let Some(run) = self.run_of(boids) {
                    work(run, columns);
                }
            }
        });
    }

    /// Nothing unless the boids' flock is stepped on the CPU.
    fn run_of<'a>(&'a self, boids: &'a [Boid]) -> Option<Run<'a>> {
        let flock = self
            .flocks
            .get(boids[0].flock)
            .ok()
            .filter(|flock| flock.is_on_cpu())?;
        Some(Run {
            boids,
            flock: flock.settings,
            step: flock.state.step,
            motion: flock.motion(),
            hash: self.hash.flocks.get(&flock.entity)?,
        })
    }
}

/// Calls `work` with each run of a table in turn, its flock, and the same rows of other columns.
/// `sole_flock` is that of the [`SpatialHash`].
pub(crate) fn for_each_run<B: Columns + Deref<Target = [Boid]>, C: Columns>(
    mut boids: B,
    mut columns: C,
    sole_flock: Option<Entity>,
    threads: Threads,
    mut work: impl FnMut(Entity, B, C),
) {
    while let Some(flock) = boids.first().map(Boid::flock) {
        let count = if sole_flock == Some(flock) {
            boids.len()
        } else {
            long_leading_run(&boids, flock, threads)
        };
        work(flock, boids.take_front(count), columns.take_front(count));
    }
}

/// [`leading_run`] on all threads, once the run has proved to be long.
fn long_leading_run(boids: &[Boid], flock: Entity, threads: Threads) -> usize {
    let (start, rest) = boids.split_at(boids.len().min(4 * CHUNK));
    let count = leading_run(start, flock);
    if count < start.len() || rest.is_empty() {
        return count;
    }
    let end = AtomicUsize::new(rest.len());
    threads.each(rest.pieces(rest.len(), CHUNK), |(first, piece)| {
        let count = if first < end.load(Relaxed) {
            leading_run(piece, flock)
        } else {
            piece.len()
        };
        if count < piece.len() {
            end.fetch_min(first + count, Relaxed);
        }
    });
    count + end.into_inner()
}

/// How many boids from the first on are of this flock.
fn leading_run(boids: &[Boid], flock: Entity) -> usize {
    // Whole blocks are compared without a branch, as a table mostly holds a single flock.
    let alike = |block: &[Boid; 16]| {
        block.iter().fold(0, |strays, boid| {
            strays | (boid.flock.to_bits() ^ flock.to_bits())
        }) == 0
    };
    let skipped = boids
        .as_chunks()
        .0
        .iter()
        .take_while(|block| alike(block))
        .count()
        * 16;
    skipped
        + boids[skipped..]
            .iter()
            .take_while(|boid| boid.flock == flock)
            .count()
}

/// A column to write, without marking it changed.
pub(crate) fn unmarked<T>(column: ContiguousMut<'_, T>) -> &mut [T] {
    ContiguousMut::bypass_change_detection_split(column).0
}
