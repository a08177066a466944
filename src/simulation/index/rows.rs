//! Gives boids their rows, and lists them as their flock's members.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use bevy::prelude::*;
use fearless_simd::{Level, dispatch};

use crate::{
    parallel::{CHUNK, Columns, Threads},
    simulation::{boid::Boid, hash::FlockHash},
};

impl FlockHash {
    pub(super) fn begin_gathering(&mut self) {
        self.gathered = 0;
        self.is_shuffled = false;
        self.members.begin_anew();
    }

    /// Gives a run of boids the next rows. Returns whether all are this flock's.
    pub(super) fn give_rows(
        &mut self,
        flock: Entity,
        boids: &mut [Boid],
        entities: &[Entity],
        threads: Threads,
    ) -> bool {
        let first = self.gathered;
        let count = boids.len();
        self.gathered += count;
        let members = &mut self.members.indexed;
        let listed = members.len();
        members.resize(self.gathered.max(listed), Entity::PLACEHOLDER);
        let entries = &mut self.index.entries;
        entries.resize(self.gathered.max(entries.len()), default());

        let is_shuffled = AtomicBool::new(false);
        let has_strangers = AtomicBool::new(false);
        let is_listed = self.gathered == listed && first == 0;
        let pieces = (boids, entities, &mut members[first..]).pieces(count, CHUNK);
        threads.each(pieces, |(skipped, (boids, entities, members))| {
            let first = (first + skipped) as u32;
            let strays = dispatch!(Level::new(), _ => Strays::among(boids, flock, first));
            if strays.rows || !is_listed {
                members.copy_from_slice(entities);
                for (boid, row) in boids.iter_mut().zip(first..) {
                    boid.row = row;
                }
            }
            is_shuffled.fetch_or(strays.ids, Relaxed);
            has_strangers.fetch_or(strays.flocks, Relaxed);
        });
        self.is_shuffled |= is_shuffled.into_inner();
        !has_strangers.into_inner()
    }

    pub(super) fn end_gathering(&mut self) {
        self.members.indexed.truncate(self.gathered);
        self.index.entries.truncate(self.gathered);
        self.index
            .ids
            .resize(if self.is_shuffled { self.gathered } else { 0 }, 0);
    }
}

/// What differs from boids of one flock whose ids and rows both count up.
struct Strays {
    flocks: bool,
    ids: bool,
    rows: bool,
}

impl Strays {
    #[inline(always)]
    fn among(boids: &[Boid], flock: Entity, first: u32) -> Self {
        let mut flocks = 0;
        let mut ids = 0;
        let mut rows = 0;
        for (at, boid) in boids.iter().enumerate() {
            flocks |= boid.flock.to_bits() ^ flock.to_bits();
            ids |= boid.id ^ (first + at as u32);
            rows |= boid.row ^ (first + at as u32);
        }
        Self {
            flocks: flocks != 0,
            ids: ids != 0,
            rows: rows != 0,
        }
    }
}
