//! Cuts a box into cells, numbered along x first, and groups them into *bands*.

use bevy::{math::DVec3, prelude::*};

use super::{entry::Entry, extent::Extent};
use crate::{flock::Flock, model::bounds::Edges, parallel::CHUNK};

/// A huge world gets bigger cells, never more than this many for each boid.
const MOST_CELLS_PER_BOID: usize = 2;

/// More would make each chunk's share of a band too short to read at full speed.
pub(super) const MOST_BANDS: usize = 128;

/// Along one axis. [`whole`] is exact up to twice this.
const MOST_CELLS_ACROSS: f64 = (1 << 22) as f64;

#[derive(Clone, Copy, Default)]
pub(super) struct Layout {
    pub origin: Vec3A,
    pub cells_per_unit: Vec3A,
    pub cells: IVec3,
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
        let (size, reach) = (extent.size().as_dvec3(), f64::from(flock.reach()));
        let along = |side: f64| (size / side).floor().max(DVec3::ONE);
        // The nearest few are mostly far closer than any radius, so then the cells follow the density.
        let (least, most) = match flock.nearest as usize {
            0 => (reach, most_cells(count)),
            // Without walls a flock fills only a part of its box.
            nearest if matches!(flock.world.edges, Edges::Steer | Edges::Open) => {
                (0.0, count * 8 / nearest.max(4) + 1)
            }
            nearest => (0.0, count * 2 / nearest + 1),
        };
        let mut side = least
            .max(size.max_element() * 4.0 / MOST_CELLS_ACROSS)
            .max(1e-9);
        for growth in [2.0, 1.05] {
            while along(side * (growth / 1.05)).element_product() > most as f64 {
                side *= growth;
            }
        }
        let mut cells = along(side);
        // Thinner cells along x trim the ends of each run.
        cells.x *= (count as f64 / cells.element_product())
            .floor()
            .clamp(1.0, 4.0);
        let bands = count.div_ceil(CHUNK / 2).clamp(1, MOST_BANDS);
        Self {
            origin: extent.low.into(),
            cells_per_unit: (cells / size.max(DVec3::splat(1e-9))).as_vec3a(),
            cells: cells.as_ivec3(),
            side: side as f32,
            band_bits: (cells.element_product() as usize)
                .div_ceil(bands)
                .next_power_of_two()
                .ilog2(),
            is_loose: flock.nearest > 0 || side > reach * 1.5,
        }
    }

    pub fn cell_count(&self) -> usize {
        self.cells.element_product() as usize
    }

    pub fn bands(&self) -> usize {
        self.cell_count().div_ceil(1 << self.band_bits)
    }

    /// In cells from the origin.
    #[inline(always)]
    pub fn scaled(&self, position: Vec3) -> Vec3A {
        (Vec3A::from(position) - self.origin) * self.cells_per_unit
    }

    #[inline(always)]
    pub fn cell(&self, position: Vec3) -> IVec3 {
        let along = |at: f32, origin: f32, per_unit: f32, cells: i32| {
            let (scaled, last) = ((at - origin) * per_unit, (cells - 1) as f32);
            let scaled = if scaled > 0.0 { scaled } else { 0.0 };
            whole(if scaled < last { scaled } else { last })
        };
        let Self {
            origin,
            cells_per_unit,
            cells,
            ..
        } = self;
        IVec3::new(
            along(position.x, origin.x, cells_per_unit.x, cells.x),
            along(position.y, origin.y, cells_per_unit.y, cells.y),
            along(position.z, origin.z, cells_per_unit.z, cells.z),
        )
    }

    #[inline(always)]
    pub fn number(&self, cell: IVec3) -> usize {
        ((cell.z * self.cells.y + cell.y) * self.cells.x + cell.x) as u32 as usize
    }

    #[inline(always)]
    pub fn number_cells(&self, entries: &[Entry], numbers: &mut [u32]) {
        let layout = *self;
        for (number, entry) in numbers.iter_mut().zip(entries) {
            *number = layout.number(layout.cell(entry.position)) as u32;
        }
    }
}

/// Rounds down a number from 0 to 2^23. Unlike `as`, this vectorises.
#[inline(always)]
fn whole(number: f32) -> i32 {
    ((number.floor() + (1 << 23) as f32).to_bits() & ((1 << 23) - 1)) as i32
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
