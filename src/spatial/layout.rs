//! Cuts a box into cells, numbered along x first, and groups them into *bands*.

use bevy::{math::DVec3, prelude::*};

use super::{entry::Entry, extent::Extent};
use crate::{flock::Flock, model::bounds::Edges, parallel::CHUNK};

/// A huge world gets bigger cells, never more than this many for each boid.
const MOST_CELLS_PER_BOID: usize = 2;

/// More would make each chunk's share of a band too short to read at full speed.
pub(super) const MOST_BANDS: usize = 128;

/// Along one axis. [`floor_to_int`] is exact up to twice this.
const MOST_CELLS_ACROSS: f64 = (1 << 22) as f64;

/// The cells and bands of one step.
#[derive(Clone, Copy, Default)]
pub(super) struct Layout {
    /// The low corner of the first cell.
    pub origin: Vec3A,
    pub cells_per_unit: Vec3A,
    /// How many there are along each axis.
    pub cells: IVec3,
    /// Of a cell, before cells are stretched to fill the box and cut thinner along x.
    pub side: f32,
    /// A band is this power of two of cells.
    pub band_bits: u32,
    /// Whether a cell may hold far more boids than any of them has to look at.
    pub is_loose: bool,
}

pub(super) fn most_cells(boids: usize) -> usize {
    boids * MOST_CELLS_PER_BOID + 64
}

impl Layout {
    pub fn new(extent: Extent, flock: &Flock, count: usize) -> Self {
        let size = extent.size().as_dvec3();
        let reach = f64::from(flock.reach());
        let side = if flock.nearest == 0 {
            fit_side(size, reach, most_cells(count))
        } else {
            // The nearest few are mostly far closer than any radius, so cells follow the density.
            fit_side(size, 0.0, most_cells_for_nearest(flock, count))
        };
        let mut cells = cells_across(size, side);
        // Thinner cells along x trim the ends of each run.
        let boids_per_cell = count as f64 / cells.element_product();
        cells.x *= boids_per_cell.floor().clamp(1.0, 4.0);
        let bands = count.div_ceil(CHUNK / 2).clamp(1, MOST_BANDS);
        let cells_per_band = (cells.element_product() as usize).div_ceil(bands);
        Self {
            origin: extent.low.into(),
            cells_per_unit: (cells / size.max(DVec3::splat(1e-9))).as_vec3a(),
            cells: cells.as_ivec3(),
            side: side as f32,
            band_bits: cells_per_band.next_power_of_two().ilog2(),
            is_loose: flock.nearest > 0 || side > reach * 1.5,
        }
    }

    pub fn cell_count(&self) -> usize {
        self.cells.element_product() as usize
    }

    pub fn bands(&self) -> usize {
        self.cell_count().div_ceil(1 << self.band_bits)
    }

    /// The cell that holds a position, or the closest to it.
    #[inline(always)]
    pub fn cell(&self, position: Vec3) -> IVec3 {
        let origin = &self.origin;
        let per_unit = &self.cells_per_unit;
        IVec3::new(
            clamp_to_cell((position.x - origin.x) * per_unit.x, self.cells.x),
            clamp_to_cell((position.y - origin.y) * per_unit.y, self.cells.y),
            clamp_to_cell((position.z - origin.z) * per_unit.z, self.cells.z),
        )
    }

    /// The cell that would hold a position if the grid went on beyond its box.
    #[inline(always)]
    pub fn unclamped_cell(&self, position: Vec3) -> IVec3 {
        let scaled = (Vec3A::from(position) - self.origin) * self.cells_per_unit;
        // Keeps the difference of two cells from overflowing.
        let limit = Vec3A::splat(1e8);
        scaled.clamp(-limit, limit).floor().as_ivec3()
    }

    pub fn low_corner(&self, cell: IVec3) -> Vec3 {
        Vec3::from(self.origin + cell.as_vec3a() / self.cells_per_unit)
    }

    /// A cell's place among all cells: along x, then y, then z.
    #[inline(always)]
    pub fn number(&self, cell: IVec3) -> usize {
        ((cell.z * self.cells.y + cell.y) * self.cells.x + cell.x) as u32 as usize
    }

    /// Writes the number of each entry's cell.
    #[inline(always)]
    pub fn number_cells(&self, entries: &[Entry], numbers: &mut [u32]) {
        let layout = *self;
        for (number, entry) in numbers.iter_mut().zip(entries) {
            *number = layout.number(layout.cell(entry.position)) as u32;
        }
    }
}

/// The most cells for a flock that heeds only its nearest few.
fn most_cells_for_nearest(flock: &Flock, count: usize) -> usize {
    let nearest = flock.nearest as usize;
    if matches!(flock.world.edges, Edges::Steer | Edges::Open) {
        // Without walls a flock fills only a part of its box.
        count * 8 / nearest.max(4) + 1
    } else {
        count * 2 / nearest + 1
    }
}

/// About the shortest side, from `least_side` up, that cuts a box into at most `cell_limit` cells.
fn fit_side(size: DVec3, least_side: f64, cell_limit: usize) -> f64 {
    const FINE_STEP: f64 = 1.05;
    let gives_too_many = |side| cells_across(size, side).element_product() > cell_limit as f64;
    // Leaves room to cut each cell into four along x.
    let least_exact_side = size.max_element() * 4.0 / MOST_CELLS_ACROSS;
    let mut side = least_side.max(least_exact_side).max(1e-9);
    // Doubles while that overshoots by less than a fine step.
    while gives_too_many(side * (2.0 / FINE_STEP)) {
        side *= 2.0;
    }
    while gives_too_many(side) {
        side *= FINE_STEP;
    }
    side
}

/// How many whole cells fit along each axis, and at least one.
fn cells_across(size: DVec3, side: f64) -> DVec3 {
    (size / side).floor().max(DVec3::ONE)
}

/// Along one axis, the closest cell to a coordinate that is measured in cells.
#[inline(always)]
fn clamp_to_cell(scaled: f32, cells: i32) -> i32 {
    let last = (cells - 1) as f32;
    let scaled = if scaled > 0.0 { scaled } else { 0.0 };
    floor_to_int(if scaled < last { scaled } else { last })
}

/// Rounds down a number from 0 to 2^23. Unlike `as`, this vectorises.
#[inline(always)]
fn floor_to_int(number: f32) -> i32 {
    const MANTISSA: u32 = (1 << 23) - 1;
    // From 2^23 on floats are one apart, so the sum's mantissa is the integer.
    let shifted = number.floor() + (1 << 23) as f32;
    (shifted.to_bits() & MANTISSA) as i32
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Rule;

    #[test]
    fn a_huge_world_with_a_tiny_radius_gets_a_small_grid() {
        let tiny = Rule::new(1e-3, 1.0);
        let flock = Flock::new_3d(1e9, 1e9, 1e9)
            .with_separation(tiny)
            .with_alignment(tiny)
            .with_cohesion(tiny);
        let layout = Layout::new(Extent::point(Vec3::ZERO).grown(5e8), &flock, 1000);
        assert!(
            (1000..=most_cells(1000)).contains(&layout.cell_count()),
            "{}",
            layout.cells
        );
    }
}
