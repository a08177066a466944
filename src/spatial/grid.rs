//! A uniform grid, and the second level of the sort, which orders each band by cell.
//!
//! Each band is one job: it stays in cache, and threads share nothing. Cells are numbered along x
//! first, so a *line* of cells along x holds one run of ranks, and a search yields a run for each
//! line that it touches.

use std::{
    cell::RefCell,
    ops::Range,
    sync::atomic::{AtomicU64, Ordering::Relaxed},
};

use bevy::prelude::*;
use fearless_simd::{Level, dispatch};

use super::{
    extent::Extent,
    layout::{Layout, most_cells},
    prefetch::prefetch,
    prefix_sum::exclusive_prefix_sum,
    sorted::{Permuted, SortedPart},
};
use crate::parallel::{Columns, Threads};

/// Once a boid shares a loose cell with more than this many, on average, a tree is faster.
const MOST_CELLMATES: u64 = 24;

thread_local! {
    static SCRATCH: RefCell<Scratch> = const {
        RefCell::new(Scratch {
            cells: Vec::new(),
            slots: Vec::new(),
        })
    };
}

/// The cell and slot of each boid of the band that a thread is sorting.
struct Scratch {
    cells: Vec<u32>,
    slots: Vec<u32>,
}

#[derive(Default)]
pub(super) struct Grid {
    layout: Layout,
    /// The first rank of each cell, and then the number of boids.
    starts: Vec<u32>,
}

impl Grid {
    /// Fills `ranks` in order of cell. Returns false if the boids are too bunched for these cells.
    pub fn rebuild(
        &mut self,
        layout: Layout,
        permuted: Permuted,
        mut ranks: SortedPart,
        threads: Threads,
    ) -> bool {
        let count = permuted.entries.len();
        self.layout = layout;
        // Reserved for the most cells there can be, as their number drifts with the flock's extent.
        self.starts
            .reserve((most_cells(count) + 1).saturating_sub(self.starts.len()));
        self.starts.resize(layout.cell_count() + 1, 0);
        let mut next_rank = 0;
        // A cell ends where the next one starts.
        let ends_by_band = self.starts[1..].chunks_mut(1 << layout.band_bits);
        let bands = ends_by_band.enumerate().map(move |(number, ends)| {
            let boids: usize = permuted.permutation.band(number).map(|run| run.len()).sum();
            let first_rank = next_rank as u32;
            next_rank += boids;
            Band {
                number,
                first_rank,
                ends,
                ranks: ranks.take_front(boids),
            }
        });
        let cellmates = AtomicU64::new(0);
        threads.each(bands, |band| {
            let in_band = band.sort(&layout, permuted);
            cellmates.fetch_add(in_band, Relaxed);
        });
        !layout.is_loose || cellmates.into_inner() <= MOST_CELLMATES * count as u64
    }

    pub fn cell_side(&self) -> f32 {
        self.layout.side
    }

    /// The end of the ranks of the line that holds `position`.
    #[inline(always)]
    pub fn line_end(&self, position: Vec3) -> usize {
        let past_line = self.layout.cell(position).with_x(self.layout.cells.x);
        self.first_rank(past_line)
    }

    #[inline(always)]
    fn first_rank(&self, cell: IVec3) -> usize {
        self.starts[self.layout.number(cell)] as usize
    }

    /// The first rank of each cell, from the start of a line on.
    #[inline(always)]
    fn line(&self, y: i32, z: i32) -> &[u32] {
        &self.starts[self.layout.number(IVec3::new(0, y, z))..]
    }

    /// Visits the runs of ranks in the cells that `reach` touches.
    #[inline(always)]
    pub fn near(&self, reach: Extent, wraps: bool, visit: impl FnMut(Range<usize>)) {
        if wraps {
            self.near_wrapped(reach, visit);
        } else {
            self.near_clamped(reach, visit);
        }
    }

    #[inline(always)]
    fn near_clamped(&self, reach: Extent, mut visit: impl FnMut(Range<usize>)) {
        let low = self.layout.cell(reach.low);
        let high = self.layout.cell(reach.high);
        for z in low.z..high.z + 1 {
            for y in low.y..high.y + 1 {
                let line = self.line(y, z);
                // The kernel's next searches are a little farther along.
                prefetch(line.as_ptr().wrapping_add(high.x as usize + 64));
                visit(line[low.x as usize] as usize..line[high.x as usize + 1] as usize);
            }
        }
    }

    #[inline(always)]
    fn near_wrapped(&self, reach: Extent, mut visit: impl FnMut(Range<usize>)) {
        let cells = self.layout.cells;
        let low = self.layout.unclamped_cell(reach.low);
        let high = self.layout.unclamped_cell(reach.high);
        let along_x = spans(low.x, high.x, cells.x);
        let along_y = spans(low.y, high.y, cells.y);
        let along_z = spans(low.z, high.z, cells.z);
        for z in along_z[0].clone().chain(along_z[1].clone()) {
            for y in along_y[0].clone().chain(along_y[1].clone()) {
                let line = self.line(y, z);
                for span in &along_x {
                    let run = line[span.start as usize] as usize..line[span.end as usize] as usize;
                    if !run.is_empty() {
                        visit(run);
                    }
                }
            }
        }
    }

    /// Visits the box of every cell that holds a boid.
    pub fn occupied_cells(&self, mut visit: impl FnMut(Extent)) {
        let layout = &self.layout;
        let cells = layout.cells;
        // Drawn as squares, though each is cut into thinner cells along x.
        let slices = ((layout.side * layout.cells_per_unit.x).round() as i32).clamp(1, cells.x);
        for line in 0..cells.y * cells.z {
            for x in (0..cells.x).step_by(slices as usize) {
                let first = IVec3::new(x, line % cells.y, line / cells.y);
                let past = first.with_x((x + slices).min(cells.x));
                if self.first_rank(first) < self.first_rank(past) {
                    visit(Extent {
                        low: layout.low_corner(first),
                        high: layout.low_corner(past + IVec3::new(0, 1, 1)),
                    });
                }
            }
        }
    }
}

/// The cells from `low` to `high` along one axis, each once, as two spans because of wrapping.
#[inline(always)]
fn spans(low: i32, high: i32, cells: i32) -> [Range<i32>; 2] {
    if high - low + 1 >= cells {
        [0..cells, 0..0]
    } else {
        let start = low.rem_euclid(cells);
        let end = start + high - low + 1;
        [start..end.min(cells), 0..(end - cells).max(0)]
    }
}

/// One job: a band's part of the grid and of the sorted columns.
struct Band<'a> {
    number: usize,
    first_rank: u32,
    /// Where the ranks of each cell end.
    ends: &'a mut [u32],
    ranks: SortedPart<'a>,
}

impl Band<'_> {
    /// Fills the ends and the ranks. Returns the sum over boids of the number in their cell.
    fn sort(self, layout: &Layout, permuted: Permuted) -> u64 {
        let Self {
            number,
            first_rank,
            ends,
            ranks,
        } = self;
        let cellmates = SCRATCH.with_borrow_mut(|Scratch { cells, slots }| {
            // Reserved ahead, as a band's share of the flock drifts from step to step.
            let room = permuted.entries.len().min(1 << 16);
            for list in [&mut *cells, &mut *slots] {
                list.reserve(room.saturating_sub(list.len()));
                list.resize(ranks.slots.len(), 0);
            }
            dispatch!(Level::new(), _ => list_band(layout, permuted, number, cells, slots));
            sort_by_cell(cells, slots, layout.band_bits, ends, ranks.slots)
        });
        if permuted.ids.is_some() {
            let mut start = 0;
            for &end in &*ends {
                permuted.order_by_id(&mut ranks.slots[start..end as usize]);
                start = end as usize;
            }
        }
        // So far they were counted from the start of the band.
        for end in ends {
            *end += first_rank;
        }
        ranks.fill(permuted.entries);
        cellmates
    }
}

/// Gathers the cell and slot of each boid of a band from all the chunks.
#[inline(always)]
fn list_band(
    layout: &Layout,
    permuted: Permuted,
    band: usize,
    mut cells: &mut [u32],
    mut slots: &mut [u32],
) {
    let mut ahead = permuted.permutation.band(band).skip(2);
    for run in permuted.permutation.band(band) {
        // Runs are too short for the processor to foresee.
        for slot in ahead.next().unwrap_or_default().step_by(2) {
            prefetch(permuted.entries.as_ptr().wrapping_add(slot));
        }
        let run_cells = cells.take_front(run.len());
        let run_slots = slots.take_front(run.len());
        for (listed, slot) in run_slots.iter_mut().zip(run.start as u32..) {
            *listed = slot;
        }
        layout.number_cells(&permuted.entries[run], run_cells);
    }
}

/// A stable counting sort of `slots` into `sorted`. Returns the sum over boids of the number in
/// their cell.
fn sort_by_cell(
    cells: &[u32],
    slots: &[u32],
    band_bits: u32,
    ends: &mut [u32],
    sorted: &mut [u32],
) -> u64 {
    let in_band = |cell: &u32| (cell & ((1 << band_bits) - 1)) as usize;
    ends.fill(0);
    // Writing in order is far quicker than missing each cache line by itself.
    sorted.fill(0);
    for cell in cells {
        ends[in_band(cell)] += 1;
    }
    let cellmates = ends.iter().map(|count| u64::from(*count).pow(2)).sum();
    // Each entry becomes its cell's start here, and has moved to its end once the cell is filled.
    exclusive_prefix_sum(ends);
    for (cell, slot) in cells.iter().zip(slots) {
        let next = &mut ends[in_band(cell)];
        sorted[*next as usize] = *slot;
        *next += 1;
    }
    cellmates
}
