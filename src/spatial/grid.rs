//! A uniform grid, built by a two-level counting sort.
//!
//! Cells are numbered along x first, so the cells of a *line* along x hold one run of slots.
//! The sort first files each chunk of boids by *band*, a range of cells, and then sorts each band
//! by cell. Both passes stay in cache and share nothing between threads.

use std::ops::Range;

use bevy::prelude::*;

use super::{Entry, Extent, routes::file};
use crate::{
    model::flock::Flock,
    parallel::{CHUNK, Columns, Threads},
};

const BANDS: usize = 128;

/// A huge world gets bigger cells, never more than this many for each boid.
const MOST_CELLS_PER_BOID: f64 = 4.0;

#[derive(Clone, Copy, Default)]
struct Layout {
    origin: Vec3A,
    cells_per_unit: Vec3A,
    cells: IVec3,
    side: f32,
}

impl Layout {
    fn new(extent: Extent, flock: &Flock, count: usize) -> Self {
        let size = extent.size().as_dvec3();
        let along = |side: f64| (size / side).floor().max(bevy::math::DVec3::ONE);
        let mut side = f64::from(flock.reach());
        // The nearest few are mostly far closer than any radius, so the cells follow the density.
        if flock.nearest > 0 || side == 0.0 {
            side = 0.0;
        }
        side = side.max(size.max_element() / f64::from(1 << 22)).max(1e-9);
        let per_boid = if flock.nearest > 0 { 2.0 } else { MOST_CELLS_PER_BOID };
        while along(side).element_product() > count as f64 * per_boid + 64.0 {
            side *= 1.1;
        }
        let mut cells = along(side);
        // Thinner cells along x trim the ends of each run.
        cells.x *= (count as f64 / cells.element_product()).floor().clamp(1.0, 4.0);
        let cells_per_unit = (cells / size.max(bevy::math::DVec3::splat(1e-9))).as_vec3a();
        Self { origin: extent.low.into(), cells_per_unit, cells: cells.as_ivec3(), side: side as f32 }
    }

    /// In cells from the origin.
    #[inline(always)]
    fn scaled(&self, position: Vec3) -> Vec3A {
        (Vec3A::from(position) - self.origin) * self.cells_per_unit
    }

    #[inline(always)]
    fn cell(&self, position: Vec3) -> IVec3 {
        self.scaled(position).as_ivec3().clamp(IVec3::ZERO, self.cells - 1)
    }

    #[inline(always)]
    fn number(&self, cell: IVec3) -> usize {
        ((cell.z * self.cells.y + cell.y) * self.cells.x + cell.x) as usize
    }
}

#[derive(Clone, Copy, Default)]
struct Filed {
    cell: u32,
    row: u32,
}

#[derive(Default)]
pub(super) struct Grid {
    layout: Layout,
    /// The first slot of each cell, and then the number of boids.
    starts: Vec<u32>,
    filed: Vec<Filed>,
    /// For each chunk of `filed`, where each band begins in it.
    band_starts: Vec<[u16; BANDS + 1]>,
}

impl Grid {
    pub fn rebuild(&mut self, entries: &[Entry], extent: Extent, flock: &Flock, rows: &mut [u32], threads: Threads) {
        self.layout = Layout::new(extent, flock, entries.len());
        let cells = self.layout.cells.element_product() as usize;
        let band_bits = cells.div_ceil(BANDS).next_power_of_two().ilog2();
        // Reserved for the most cells there can be, as their number drifts with the flock's extent.
        self.starts.reserve((entries.len() * MOST_CELLS_PER_BOID as usize + 65).saturating_sub(self.starts.len()));
        self.starts.resize(cells + 1, 0);
        self.starts[0] = 0;
        self.file_by_band(entries, band_bits, threads);
        self.sort_bands(band_bits, rows, threads);
    }

    fn file_by_band(&mut self, entries: &[Entry], band_bits: u32, threads: Threads) {
        self.filed.resize(entries.len(), default());
        self.band_starts.resize(entries.len().div_ceil(CHUNK), [0; BANDS + 1]);
        let layout = self.layout;
        let chunks = (entries, &mut self.filed[..]).pieces(entries.len(), CHUNK).zip(&mut self.band_starts);
        threads.each(chunks, |((first, (entries, filed)), band_starts)| {
            let mut cells = [0; CHUNK];
            for (cell, entry) in cells.iter_mut().zip(entries) {
                *cell = layout.number(layout.cell(entry.position)) as u32;
            }
            file(&cells[..entries.len()], band_bits, band_starts, |at, place| {
                filed[usize::from(place)] = Filed { cell: cells[at], row: (first + at) as u32 };
            });
        });
    }

    fn sort_bands(&mut self, band_bits: u32, mut rows: &mut [u32], threads: Threads) {
        let (filed, band_starts) = (&self.filed, &self.band_starts);
        let pieces = move |band: usize| {
            let chunks = filed.chunks(CHUNK).zip(band_starts);
            chunks.map(move |(chunk, starts)| &chunk[starts[band] as usize..starts[band + 1] as usize])
        };
        let mut taken = 0;
        let bands = self.starts[1..].chunks_mut(1 << band_bits).enumerate().map(move |(band, ends)| {
            let count: usize = pieces(band).map(<[Filed]>::len).sum();
            taken += count;
            (band, ends, (taken - count) as u32, rows.take_front(count))
        });
        threads.each(bands, |(band, ends, first_slot, rows)| {
            let local = |filed: &Filed| filed.cell as usize - (band << band_bits);
            ends.fill(0);
            pieces(band).for_each(|piece| piece.iter().for_each(|filed| ends[local(filed)] += 1));
            // Each entry becomes its cell's start here, and has moved to its end once the cell is filled.
            ends.iter_mut().fold(first_slot, |start, entry| start + std::mem::replace(entry, start));
            for filed in pieces(band).flatten() {
                let next = &mut ends[local(filed)];
                rows[(*next - first_slot) as usize] = filed.row;
                *next += 1;
            }
        });
    }

    pub fn cell_side(&self) -> f32 {
        self.layout.side
    }

    pub fn line_end(&self, position: Vec3) -> usize {
        self.starts[self.layout.number(self.layout.cell(position).with_x(self.layout.cells.x))] as usize
    }

    #[inline(always)]
    pub fn near(&self, reach: Extent, wraps: bool, mut visit: impl FnMut(Range<usize>)) {
        let Layout { cells, .. } = self.layout;
        let limit = Vec3A::splat(1e8);
        let low = self.layout.scaled(reach.low).clamp(-limit, limit).floor().as_ivec3();
        let high = self.layout.scaled(reach.high).clamp(-limit, limit).floor().as_ivec3();
        let [along_x, along_y, along_z] = [0, 1, 2].map(|axis| spans(low[axis], high[axis], cells[axis], wraps));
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
        let Layout { origin, cells_per_unit, cells, .. } = self.layout;
        // Drawn as squares, though each is cut into thinner cells along x.
        let slices = ((self.layout.side * cells_per_unit.x).round() as i32).clamp(1, cells.x);
        let corner = |cell: IVec3| Vec3::from(origin + cell.as_vec3a() / cells_per_unit);
        for line in 0..cells.y * cells.z {
            for x in (0..cells.x).step_by(slices as usize) {
                let low = IVec3::new(x, line % cells.y, line / cells.y);
                let past = low.with_x((x + slices).min(cells.x));
                if self.starts[self.layout.number(low)] < self.starts[self.layout.number(past)] {
                    visit(Extent { low: corner(low), high: corner(past + IVec3::new(0, 1, 1)) });
                }
            }
        }
    }
}

/// The cells from `low` to `high` along one axis, each once, as two spans because of wrapping.
#[inline(always)]
fn spans(low: i32, high: i32, cells: i32, wraps: bool) -> [Range<i32>; 2] {
    if !wraps || (low >= 0 && high < cells) {
        [low.clamp(0, cells - 1)..high.clamp(0, cells - 1) + 1, 0..0]
    } else if high - low + 1 >= cells {
        [0..cells, 0..0]
    } else {
        let start = low.rem_euclid(cells);
        let end = start + high - low + 1;
        [start..end.min(cells), 0..(end - cells).max(0)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Rule;

    #[test]
    fn a_huge_world_with_a_tiny_radius_gets_a_small_grid() {
        let tiny = Rule::new(1e-3, 1.0);
        let flock = Flock::new_3d(1e9, 1e9, 1e9).with_separation(tiny).with_alignment(tiny).with_cohesion(tiny);
        let layout = Layout::new(Extent::point(Vec3::ZERO).grown(5e8), &flock, 1000);
        assert!((1000..=4064).contains(&layout.cells.element_product()), "{}", layout.cells);
    }
}
