//! Walks boid tables as slices, a flock at a time, on all threads.

use bevy::{
    ecs::{change_detection::ContiguousMut, system::SystemParam},
    prelude::*,
};

use super::{
    boid::Boid,
    hash::{FlockHash, SpatialHash},
    state::FlockState,
};
use crate::{
    model::{flock::Flock, motion::Motion},
    parallel::{CHUNK, Columns, Threads},
};

/// Boids that lie side by side in a table and belong to one flock.
pub(crate) struct Run<'a> {
    pub boids: &'a [Boid],
    pub flock: &'a Flock,
    pub motion: Motion<'a>,
    pub hash: &'a FlockHash,
}

impl Run<'_> {
    /// The flock's entity.
    pub fn entity(&self) -> Entity {
        self.boids[0].flock
    }
}

#[derive(SystemParam)]
pub(crate) struct Runs<'w, 's> {
    pub flocks: Query<'w, 's, (Entity, &'static FlockState)>,
    pub hash: Res<'w, SpatialHash>,
    threads: Res<'w, Threads>,
}

impl Runs<'_, '_> {
    /// Whether any flock on the CPU passes a test. A system that none needs returns at once.
    pub fn any(&self, test: impl Fn(&Flock, &FlockHash) -> bool) -> bool {
        self.flocks.iter().any(|(entity, state)| {
            state.on_cpu().zip(self.hash.flocks.get(&entity)).is_some_and(|(flock, hash)| test(flock, hash))
        })
    }

    /// Calls `work` with each run of one table, and the same rows of its other columns.
    pub fn each<C: Columns>(&self, boids: &[Boid], columns: C, work: impl Fn(Run, C) + Sync) {
        // Smaller pieces for a small table, so that its costlier rules still use every thread.
        let size = if boids.len() < 8 * CHUNK { CHUNK / 4 } else { CHUNK };
        self.threads.each((boids, columns).pieces(boids.len(), size), |(_, (mut rest, mut columns))| {
            while !rest.is_empty() {
                let boids = rest.take_front(leading_run(rest));
                let (entity, columns) = (boids[0].flock, columns.take_front(boids.len()));
                if let Some(motion) = self.flocks.get(entity).ok().and_then(|(_, state)| state.motion())
                    && let Some(hash) = self.hash.flocks.get(&entity)
                {
                    work(Run { boids, flock: motion.flock, motion, hash }, columns);
                }
            }
        });
    }
}

/// How many boids from the first on share its flock.
pub(crate) fn leading_run(boids: &[Boid]) -> usize {
    let Some(first) = boids.first() else { return 0 };
    // Whole blocks are compared without a branch, as a table mostly holds a single flock.
    let alike = |block: &[Boid; 16]| {
        block.iter().fold(0, |odd, boid| odd | (boid.flock.to_bits() ^ first.flock.to_bits())) == 0
    };
    let skipped = boids.as_chunks().0.iter().take_while(|block| alike(block)).count() * 16;
    skipped + boids[skipped..].iter().take_while(|boid| boid.flock == first.flock).count()
}

/// A column to write, without marking it changed.
pub(crate) fn unmarked<T>(column: ContiguousMut<'_, T>) -> &mut [T] {
    ContiguousMut::bypass_change_detection_split(column).0
}
