//! One flock's boids, sorted by place.

use std::ops::Range;

use bevy::prelude::*;

use super::{
    entry::Entry,
    extent::Extent,
    grid::Grid,
    layout::Layout,
    permutation::Permutation,
    sorted::{Permuted, Sorted},
    tree::Tree,
};
use crate::{
    flock::{Engine, Flock},
    parallel::{CHUNK, Columns, Threads},
};

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Structure {
    #[default]
    None,
    Grid,
    Tree,
}

/// One flock's boids, sorted so that neighbours lie together.
///
/// A boid has a *row*, its place in the input, a *rank*, its place in the sorted columns, and
/// between the two a *slot*, the place of its entry and of what it sensed.
#[derive(Default)]
pub(crate) struct Index {
    /// Filled by row, and moved to their slots by [`Self::rebuild`].
    pub entries: Vec<Entry>,
    /// By row; empty if each boid's row is its id.
    pub ids: Vec<u32>,
    pub(super) structure: Structure,
    grid: Grid,
    tree: Tree,
    /// Holds every boid.
    pub(super) extent: Extent,
    pub(super) period: Option<Vec3>,
    pub(super) is_3d: bool,
    pub(super) permutation: Permutation,
    pub(super) sorted: Sorted,
}

impl Index {
    /// Sorts `entries`, which must be finite, and inside the world if it wraps.
    pub fn rebuild(&mut self, flock: &Flock, engine: Engine, threads: Threads) {
        let count = self.entries.len();
        let threads = threads.for_boids(count);
        (self.period, self.is_3d) = (flock.world.period(), flock.is_3d());
        self.extent = match self.period {
            Some(size) => Extent {
                low: -size / 2.0,
                high: size / 2.0,
            },
            None => self.measure_extent(threads),
        };
        let layout = Layout::new(self.extent, flock, count);
        self.permutation
            .rebuild(&mut self.entries, &layout, threads);
        self.sorted.resize(count, self.is_3d);
        let permuted = Permuted {
            entries: &self.entries,
            permutation: &self.permutation,
            ids: Some(&self.ids[..]).filter(|ids| !ids.is_empty()),
        };
        if engine == Engine::Grid
            && self
                .grid
                .rebuild(layout, permuted, self.sorted.ranks(), threads)
        {
            self.structure = Structure::Grid;
            return;
        }
        if engine == Engine::Brute {
            self.structure = Structure::None;
            self.sorted
                .slots
                .iter_mut()
                .zip(0..)
                .for_each(|(slot, row)| *slot = self.permutation.slot(row).unwrap_or(0) as u32);
            permuted.order_by_id(&mut self.sorted.slots);
        } else {
            self.structure = Structure::Tree;
            self.tree
                .rebuild(permuted, self.extent, &mut self.sorted.slots, threads);
        }
        threads.each(self.sorted.ranks().pieces(count, CHUNK), |(_, ranks)| {
            ranks.fill(permuted.entries)
        });
    }

    fn measure_extent(&self, threads: Threads) -> Extent {
        let whole = std::sync::Mutex::new(Extent::EMPTY);
        threads.each(self.entries.chunks(CHUNK), |entries| {
            let part = Extent::around(entries.iter().map(|entry| entry.position));
            let mut whole = crate::parallel::locked(&whole);
            *whole = whole.joined(part);
        });
        if self.entries.is_empty() {
            Extent::default()
        } else {
            *crate::parallel::locked(&whole)
        }
    }

    pub fn count(&self) -> usize {
        self.sorted.slots.len()
    }

    /// For rows of one chunk: the chunk's first slot, and their slots counted from that.
    #[inline(always)]
    pub fn slots_of(&self, rows: Range<usize>) -> Option<(usize, &[u16])> {
        Some((
            rows.start / CHUNK * CHUNK,
            self.permutation.slots.get(rows)?,
        ))
    }

    #[inline(always)]
    pub fn slot(&self, row: u32) -> Option<usize> {
        self.permutation.slot(row)
    }

    #[inline(always)]
    pub fn entry(&self, row: u32) -> Option<&Entry> {
        self.entries.get(self.slot(row)?)
    }

    #[inline(always)]
    pub(super) fn entry_at(&self, rank: usize) -> &Entry {
        &self.entries[self.sorted.slots[rank] as usize]
    }

    /// Where the run of boids that lie together, of which `rank` is one, ends.
    #[inline(always)]
    pub(super) fn group_end(&self, rank: usize) -> usize {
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
        let wraps = self.crosses_edge(around.grown(radius));
        match self.structure {
            _ if self.count() == 0 => {}
            Structure::None => visit(0..self.count()),
            Structure::Grid => self.grid.near(around.grown(radius), wraps, visit),
            Structure::Tree => self
                .tree
                .near(around, radius, self.period.filter(|_| wraps), visit),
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
    radius * 1.0001
        + Vec3A::from(around.low)
            .abs()
            .max(Vec3A::from(around.high).abs())
            .max_element()
            * 1e-6
}
