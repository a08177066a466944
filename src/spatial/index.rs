//! The spatial index: one flock's boids, sorted so that neighbours lie together in memory.
//!
//! It is built afresh every step. A search then yields a few *runs* of consecutive boids, which
//! the kernel reads straight through.
//!
//! # Row, slot and rank
//!
//! A boid has three places:
//!
//! | place  | order                                | what is kept in that order              |
//! | ------ | ------------------------------------ | --------------------------------------- |
//! | *row*  | as the caller gave them, not spatial | ids, and the caller's own data          |
//! | *slot* | by chunk of rows, and then by band   | entries, and what each boid sensed      |
//! | *rank* | by grid cell or tree leaf, then id   | [`Sorted`] columns that searches run on |
//!
//! # A counting sort in two levels
//!
//! [`Layout`] cuts the flock's box into cells, and groups consecutive cells into *bands*. Sorting
//! rows straight into cells would miss the cache for every boid, so there are two levels:
//!
//! 1. [`Permutation`] sorts each chunk of [`CHUNK`] rows by band, which gives the slots. No boid
//!    leaves its chunk, and a band is now one short run of slots in each chunk.
//! 2. [`Grid`] gathers each band from those runs and sorts it by cell, which gives the ranks.
//!
//! A chunk or a band is one job. It stays in cache, and threads share nothing. Results go back the
//! same way: the kernel leaves them by slot, so a rule that walks the rows reads within one chunk.
//!
//! # Grid, tree or neither
//!
//! A cell is normally as wide as a boid can see. A vast world gets larger cells, so that memory
//! follows the number of boids, and a flock that heeds only its nearest few gets cells to suit its
//! mean density. If the boids bunch in a few such cells, each would try far more candidates than
//! it has neighbours. The grid notices that as it counts, and for that step a [`Tree`] gives the
//! ranks instead.
//!
//! [`Engine::Tree`] always builds the tree. [`Engine::Brute`] builds neither: it ranks the boids
//! by id, and a search yields them all.

use std::{ops::Range, sync::Mutex};

use bevy::prelude::*;
use fearless_simd::{Simd, prelude::*};

use super::{
    entry::Entry,
    extent::Extent,
    grid::Grid,
    layout::Layout,
    permutation::{Permutation, ReadRows},
    sorted::{Permuted, Sorted},
    tree::Tree,
};
use crate::{
    flock::Flock,
    model::{engine::Engine, lanes::Lanes},
    parallel::{CHUNK, Columns, Threads, locked},
};

/// What gave the boids their ranks, and so answers searches.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Structure {
    /// Every boid is a candidate for every search.
    #[default]
    None,
    Grid,
    Tree,
}

/// One flock's boids, sorted so that neighbours lie together.
#[derive(Default)]
pub(crate) struct Index {
    /// Filled by row, and moved to their slots by [`Self::rebuild`].
    pub entries: Vec<Entry>,
    /// By row; empty if each boid's row is its id.
    pub ids: Vec<u32>,
    /// The mean position, if the flock regroups.
    pub centre: Vec3,
    pub(super) structure: Structure,
    grid: Grid,
    tree: Tree,
    /// Holds every boid.
    pub(super) extent: Extent,
    /// The size of the world, if it wraps.
    pub(super) period: Option<Vec3>,
    pub(super) is_3d: bool,
    pub(super) permutation: Permutation,
    pub(super) sorted: Sorted,
}

impl Index {
    /// Sorts `entries`, which must be finite, and inside the world if it wraps.
    pub fn rebuild(&mut self, flock: &Flock, engine: Engine, threads: Threads) {
        self.rebuild_from(None, flock, engine, threads);
    }

    /// The same, but `entries` only gives their number if there is a way to `read` them. That saves
    /// a pass, and takes a world that wraps, as its box is known ahead.
    pub fn rebuild_from(
        &mut self,
        read: Option<&ReadRows>,
        flock: &Flock,
        engine: Engine,
        threads: Threads,
    ) {
        let count = self.entries.len();
        let threads = threads.for_boids(count);
        self.period = flock.world.period();
        self.is_3d = flock.is_3d();
        self.extent = match self.period {
            Some(size) => Extent {
                low: -size / 2.0,
                high: size / 2.0,
            },
            None => self.measure_extent(threads),
        };
        let layout = Layout::new(self.extent, flock, count);
        self.permutation
            .rebuild(&mut self.entries, read, &layout, threads);
        self.sorted.resize(count, self.is_3d);
        self.structure = self.assign_ranks(layout, engine, threads);
        if flock.regroups() {
            self.centre = self.sorted.centre();
        }
    }

    fn measure_extent(&self, threads: Threads) -> Extent {
        if self.entries.is_empty() {
            return Extent::default();
        }
        let whole = Mutex::new(Extent::EMPTY);
        threads.each(self.entries.chunks(CHUNK), |entries| {
            let part = Extent::around(entries.iter().map(|entry| entry.position));
            let mut whole = locked(&whole);
            *whole = whole.joined(part);
        });
        *locked(&whole)
    }

    /// The second level of the sort: fills the sorted columns, and returns what ordered them.
    fn assign_ranks(&mut self, layout: Layout, engine: Engine, threads: Threads) -> Structure {
        let permuted = Permuted {
            entries: &self.entries,
            permutation: &self.permutation,
            ids: (!self.ids.is_empty()).then_some(&self.ids),
        };
        if engine == Engine::Grid {
            let cells_suit = self
                .grid
                .rebuild(layout, permuted, self.sorted.ranks(), threads);
            if cells_suit {
                return Structure::Grid;
            }
        }
        let slots = &mut self.sorted.slots;
        let structure = if engine == Engine::Brute {
            for (slot, row) in slots.iter_mut().zip(0..) {
                *slot = self.permutation.slot(row).unwrap_or(0) as u32;
            }
            permuted.order_by_id(slots);
            Structure::None
        } else {
            self.tree.rebuild(permuted, self.extent, slots, threads);
            Structure::Tree
        };
        let pieces = self.sorted.ranks().pieces(self.entries.len(), CHUNK);
        threads.each(pieces, |(_, ranks)| ranks.fill(permuted.entries));
        structure
    }

    pub fn count(&self) -> usize {
        self.sorted.slots.len()
    }

    /// For rows of one chunk: the chunk's first slot, and their slots counted from that.
    #[inline(always)]
    pub fn slots_of(&self, rows: Range<usize>) -> Option<(usize, &[u16])> {
        let first_slot = rows.start / CHUNK * CHUNK;
        let slots = self.permutation.slots.get(rows)?;
        Some((first_slot, slots))
    }

    #[inline(always)]
    pub fn slot(&self, row: u32) -> Option<usize> {
        self.permutation.slot(row)
    }

    pub fn row_at(&self, slot: usize) -> u32 {
        self.permutation.row(slot as u32)
    }

    pub fn id(&self, row: u32) -> u32 {
        self.ids.get(row as usize).copied().unwrap_or(row)
    }

    #[inline(always)]
    pub fn entry(&self, row: u32) -> Option<&Entry> {
        self.entries.get(self.slot(row)?)
    }

    #[inline(always)]
    pub(super) fn entry_at(&self, rank: usize) -> &Entry {
        &self.entries[self.sorted.slots[rank] as usize]
    }

    /// The slot and the position of the boids of some ranks.
    #[inline(always)]
    pub fn ranked(&self, ranks: Range<usize>) -> impl Iterator<Item = (usize, Vec3)> {
        ranks.map(|rank| (self.sorted.slots[rank] as usize, self.sorted.position(rank)))
    }

    #[inline(always)]
    pub fn slots_at(&self, ranks: Range<usize>) -> &[u32] {
        &self.sorted.slots[ranks]
    }

    /// Of as many ranks as there are lanes, at the most. Spare lanes repeat the first.
    #[inline(always)]
    pub fn positions_at<S: Simd>(&self, simd: S, ranks: Range<usize>) -> Lanes<S, true> {
        if self.is_3d {
            self.sorted.lanes(simd, ranks)
        } else {
            self.sorted.lanes::<S, false>(simd, ranks).cast()
        }
    }

    /// From a rank on.
    #[inline(always)]
    pub fn velocities_at<S: Simd>(&self, simd: S, first: usize) -> Lanes<S, true> {
        if self.is_3d {
            Lanes::load(simd, self.sorted.padded_velocities::<true>(), first)
        } else {
            Lanes::<S, false>::load(simd, self.sorted.padded_velocities::<false>(), first).cast()
        }
    }

    /// The box around the boids of some ranks, of which there is at least one.
    #[inline(always)]
    pub fn extent_of<S: Simd>(&self, simd: S, ranks: Range<usize>) -> Extent {
        let mut low = Lanes::<S, true>::splat(simd, Vec3::INFINITY);
        let mut high = -low;
        for first in ranks.clone().step_by(S::f32s::LEN) {
            let boids = self.positions_at(simd, first..ranks.end.min(first + S::f32s::LEN));
            low = low.min(boids);
            high = high.max(boids);
        }
        Extent {
            low: Extent::of_lanes(low).low,
            high: Extent::of_lanes(high).high,
        }
    }

    /// The end of the ranks that lie together with `rank`: its line of cells, or its leaf.
    #[inline(always)]
    pub fn group_end(&self, rank: usize) -> usize {
        match self.structure {
            Structure::None => self.count(),
            Structure::Grid => self.grid.line_end(self.sorted.position(rank)),
            Structure::Tree => self.tree.leaf_end(rank),
        }
    }

    /// Visits runs of ranks that hold, once each, every boid within `radius` of a box.
    /// Returns whether any may lie across a wrapping edge.
    #[inline(always)]
    pub(super) fn near(
        &self,
        around: Extent,
        radius: f32,
        mut visit: impl FnMut(Range<usize>),
    ) -> bool {
        let radius = with_slack(around, radius);
        let reach = around.grown(radius);
        let wraps = self.crosses_edge(reach);
        if self.count() == 0 {
            return wraps;
        }
        match self.structure {
            Structure::None => visit(0..self.count()),
            Structure::Grid => self.grid.near(reach, wraps, visit),
            Structure::Tree => {
                let period = if wraps { self.period } else { None };
                self.tree.near(around, radius, period, visit);
            }
        }
        wraps
    }

    #[inline(always)]
    fn crosses_edge(&self, reach: Extent) -> bool {
        let outside = reach.low.cmplt(self.extent.low) | reach.high.cmpgt(self.extent.high);
        self.period.is_some() && (outside.x || outside.y || (self.is_3d && outside.z))
    }

    /// A radius to begin looking for the nearest boids of `rank` with.
    pub(super) fn spacing_at(&self, rank: usize) -> f32 {
        let local = match self.structure {
            Structure::None => f32::INFINITY,
            Structure::Grid => self.grid.cell_side(),
            Structure::Tree => self.tree.leaf_size(rank) / 2.0,
        };
        // Never zero, or a search that multiplies it would not widen.
        local.max(self.extent.size().max_element() * 1e-7).max(1e-6)
    }

    /// Visits the box of every grid cell or tree leaf that holds a boid.
    pub fn occupied_boxes(&self, visit: impl FnMut(Extent)) {
        match self.structure {
            Structure::None => {}
            Structure::Grid => self.grid.occupied_cells(visit),
            Structure::Tree => self.tree.leaf_boxes().for_each(visit),
        }
    }
}

/// Widens a search so that rounding never hides a boid right on the radius.
#[inline(always)]
fn with_slack(around: Extent, radius: f32) -> f32 {
    let low = Vec3A::from(around.low).abs();
    let high = Vec3A::from(around.high).abs();
    let largest_coordinate = low.max(high).max_element();
    radius * 1.0001 + largest_coordinate * 1e-6
}
