//! One flock's boids, sorted by place.

use std::ops::Range;

use bevy::prelude::*;

use super::{
    Entry, Extent,
    grid::Grid,
    layout::Layout,
    permutation::Filing,
    sorted::{Filed, Sorted},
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
/// A boid has a *row*, its place in the input, a *slot*, its place in the sorted columns, and
/// between the two a *berth*, the place of its entry and of what it sensed.
#[derive(Default)]
pub(crate) struct Index {
    /// Filled by row, and moved to their berths by [`Self::rebuild`].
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
    pub(super) filing: Filing,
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
        self.filing.rebuild(&mut self.entries, &layout, threads);
        self.sorted.resize(count, self.is_3d);
        let filed = Filed {
            entries: &self.entries,
            filing: &self.filing,
            ids: Some(&self.ids[..]).filter(|ids| !ids.is_empty()),
        };
        if engine == Engine::Grid
            && self
                .grid
                .rebuild(layout, filed, self.sorted.slots(), threads)
        {
            self.structure = Structure::Grid;
            return;
        }
        if engine == Engine::Brute {
            self.structure = Structure::None;
            self.sorted
                .berths
                .iter_mut()
                .zip(0..)
                .for_each(|(berth, row)| *berth = self.filing.berth(row).unwrap_or(0) as u32);
            filed.order_by_id(&mut self.sorted.berths);
        } else {
            self.structure = Structure::Tree;
            self.tree
                .rebuild(filed, self.extent, &mut self.sorted.berths, threads);
        }
        threads.each(self.sorted.slots().pieces(count, CHUNK), |(_, slots)| {
            slots.fill(filed.entries)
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
        self.sorted.berths.len()
    }

    /// For rows of one chunk: the chunk's first berth, and their berths counted from that.
    #[inline(always)]
    pub fn berths_of(&self, rows: Range<usize>) -> Option<(usize, &[u16])> {
        Some((rows.start / CHUNK * CHUNK, self.filing.berths.get(rows)?))
    }

    #[inline(always)]
    pub fn berth(&self, row: u32) -> Option<usize> {
        self.filing.berth(row)
    }

    #[inline(always)]
    pub fn entry(&self, row: u32) -> Option<&Entry> {
        self.entries.get(self.berth(row)?)
    }

    #[inline(always)]
    pub(super) fn entry_at(&self, slot: usize) -> &Entry {
        &self.entries[self.sorted.berths[slot] as usize]
    }

    /// Where the run of boids that lie together, of which `slot` is one, ends.
    #[inline(always)]
    pub(super) fn group_end(&self, slot: usize) -> usize {
        match self.structure {
            Structure::None => self.count(),
            Structure::Grid => self.grid.line_end(self.sorted.position(slot)),
            Structure::Tree => self.tree.leaf_end(slot),
        }
    }

    /// Visits runs of slots that hold, once each, every boid within `radius` of a box.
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

    /// A radius to begin looking for the nearest boids of `slot` with.
    pub(super) fn spacing_at(&self, slot: usize) -> f32 {
        let local = match self.structure {
            Structure::None => f32::INFINITY,
            Structure::Grid => self.grid.cell_side(),
            Structure::Tree => self.tree.leaf_size(slot) / 2.0,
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
