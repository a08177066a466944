//! A uniform grid, built by a counting sort of each band. Bands stay in cache, and threads share nothing.
//!
//! The cells of a *line* along x hold one run of ranks.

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
    prefix_sum::exclusive_prefix_sum,
    sorted::{Permuted, SortedPart},
};
use crate::parallel::{Columns, Threads};

/// Once a boid shares a loose cell with more than this many, on average, a tree is faster.
const MOST_CELLMATES: u64 = 24;

thread_local! {
    /// The cell and slot of each boid of a band.
    static BAND: RefCell<(Vec<u32>, Vec<u32>)> = const { RefCell::new((Vec::new(), Vec::new())) };
}

#[derive(Default)]
pub(super) struct Grid {
    layout: Layout,
    /// The first rank of each cell, and then the number of boids.
    starts: Vec<u32>,
}

impl Grid {
    /// Returns false if the boids are too bunched for cells of this size.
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
        let (mut taken, cellmates) = (0, AtomicU64::new(0));
        let bands = self.starts[1..]
            .chunks_mut(1 << layout.band_bits)
            .enumerate()
            .map(move |(band, ends)| {
                let count: usize = permuted.permutation.band(band).map(|run| run.len()).sum();
                taken += count;
                (band, ends, (taken - count) as u32, ranks.take_front(count))
            });
        threads.each(bands, |(band, ends, first_rank, ranks)| {
            BAND.with_borrow_mut(|(cells, slots)| {
                for list in [&mut *cells, &mut *slots] {
                    list.reserve(count.min(1 << 16).saturating_sub(list.len()));
                    list.resize(ranks.slots.len(), 0);
                }
                dispatch!(Level::new(), _ => list_band(&layout, permuted, band, (cells, slots)));
                cellmates.fetch_add(
                    sort_by_cell(cells, slots, layout.band_bits, ends, ranks.slots),
                    Relaxed,
                );
            });
            if permuted.ids.is_some() {
                ends.iter().fold(0, |start, end| {
                    permuted.order_by_id(&mut ranks.slots[start..*end as usize]);
                    *end as usize
                });
            }
            ends.iter_mut().for_each(|end| *end += first_rank);
            ranks.fill(permuted.entries);
        });
        !layout.is_loose || cellmates.into_inner() <= MOST_CELLMATES * count as u64
    }

    pub fn cell_side(&self) -> f32 {
        self.layout.side
    }

    #[inline(always)]
    pub fn line_end(&self, position: Vec3) -> usize {
        self.starts[self
            .layout
            .number(self.layout.cell(position).with_x(self.layout.cells.x))] as usize
    }

    #[inline(always)]
    pub fn near(&self, reach: Extent, wraps: bool, mut visit: impl FnMut(Range<usize>)) {
        let Layout { cells, .. } = self.layout;
        if !wraps {
            let (low, high) = (self.layout.cell(reach.low), self.layout.cell(reach.high));
            for z in low.z..high.z + 1 {
                for y in low.y..high.y + 1 {
                    let line = &self.starts[self.layout.number(IVec3::new(0, y, z))..];
                    visit(line[low.x as usize] as usize..line[high.x as usize + 1] as usize);
                }
            }
            return;
        }
        let limit = Vec3A::splat(1e8);
        let low = self
            .layout
            .scaled(reach.low)
            .clamp(-limit, limit)
            .floor()
            .as_ivec3();
        let high = self
            .layout
            .scaled(reach.high)
            .clamp(-limit, limit)
            .floor()
            .as_ivec3();
        let [along_x, along_y, along_z] =
            [0, 1, 2].map(|axis| spans(low[axis], high[axis], cells[axis]));
        for z in along_z[0].clone().chain(along_z[1].clone()) {
            for y in along_y[0].clone().chain(along_y[1].clone()) {
                let line = &self.starts[self.layout.number(IVec3::new(0, y, z))..];
                for span in &along_x {
                    let run = line[span.start as usize] as usize..line[span.end as usize] as usize;
                    if !run.is_empty() {
                        visit(run);
                    }
                }
            }
        }
    }

    pub fn occupied_cells(&self, mut visit: impl FnMut(Extent)) {
        let Layout {
            origin,
            cells_per_unit,
            cells,
            ..
        } = self.layout;
        // Drawn as squares, though each is cut into thinner cells along x.
        let slices = ((self.layout.side * cells_per_unit.x).round() as i32).clamp(1, cells.x);
        let corner = |cell: IVec3| Vec3::from(origin + cell.as_vec3a() / cells_per_unit);
        for line in 0..cells.y * cells.z {
            for x in (0..cells.x).step_by(slices as usize) {
                let low = IVec3::new(x, line % cells.y, line / cells.y);
                let past = low.with_x((x + slices).min(cells.x));
                if self.starts[self.layout.number(low)] < self.starts[self.layout.number(past)] {
                    visit(Extent {
                        low: corner(low),
                        high: corner(past + IVec3::new(0, 1, 1)),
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

#[inline(always)]
fn list_band(
    layout: &Layout,
    permuted: Permuted,
    band: usize,
    mut lists: (&mut [u32], &mut [u32]),
) {
    for run in permuted.permutation.band(band) {
        let (cells, slots) = lists.take_front(run.len());
        slots
            .iter_mut()
            .zip(run.start as u32..)
            .for_each(|(slot, number)| *slot = number);
        layout.number_cells(&permuted.entries[run], cells);
    }
}

/// A stable counting sort. Returns the sum over boids of the number in their cell.
fn sort_by_cell(
    cells: &[u32],
    slots: &[u32],
    band_bits: u32,
    ends: &mut [u32],
    sorted: &mut [u32],
) -> u64 {
    let local = |cell: &u32| (cell & ((1 << band_bits) - 1)) as usize;
    ends.fill(0);
    cells.iter().for_each(|cell| ends[local(cell)] += 1);
    let cellmates = ends.iter().map(|count| u64::from(*count).pow(2)).sum();
    // Each entry becomes its cell's start here, and has moved to its end once the cell is filled.
    exclusive_prefix_sum(ends);
    for (cell, slot) in cells.iter().zip(slots) {
        let next = &mut ends[local(cell)];
        sorted[*next as usize] = *slot;
        *next += 1;
    }
    cellmates
}
