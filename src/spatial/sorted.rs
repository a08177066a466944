//! Boids by rank, a column for each coordinate.

use std::ops::Range;

use bevy::{math::DVec3, prelude::*};
use fearless_simd::{Simd, prelude::*};

use super::{entry::Entry, permutation::Permutation, prefetch::prefetch};
use crate::{model::lanes::Lanes, parallel::Columns};

/// The widest vector, in lanes. Columns are padded by this, so that a load never runs off the end.
const PADDING: usize = 16;

/// Every boid, by rank. A flat flock has no z columns.
#[derive(Default)]
pub(super) struct Sorted {
    pub slots: Vec<u32>,
    pub position: [Vec<f32>; 3],
    pub velocity: [Vec<f32>; 3],
}

/// Some ranks of [`Sorted`], to be filled by one job.
pub(super) struct SortedPart<'a> {
    pub slots: &'a mut [u32],
    position: [&'a mut [f32]; 3],
    velocity: [&'a mut [f32]; 3],
}

/// What ranks are filled from.
#[derive(Clone, Copy)]
pub(super) struct Permuted<'a> {
    pub entries: &'a [Entry],
    pub permutation: &'a Permutation,
    /// By row, unless each boid's row is its id.
    pub ids: Option<&'a [u32]>,
}

impl Sorted {
    pub fn resize(&mut self, count: usize, is_3d: bool) {
        self.slots.resize(count, 0);
        let padded = count + PADDING;
        for [x, y, z] in [&mut self.position, &mut self.velocity] {
            x.resize(padded, 0.0);
            y.resize(padded, 0.0);
            z.resize(if is_3d { padded } else { 0 }, 0.0);
        }
    }

    /// All the ranks, to be cut into jobs.
    pub fn ranks(&mut self) -> SortedPart<'_> {
        SortedPart {
            slots: &mut self.slots,
            position: self.position.each_mut().map(Vec::as_mut_slice),
            velocity: self.velocity.each_mut().map(Vec::as_mut_slice),
        }
    }

    /// Summed by rank, so that it is the same however entities have moved in their tables.
    pub fn centre(&self) -> Vec3 {
        let count = self.slots.len();
        let positions = (0..count).map(|rank| self.position(rank).as_dvec3());
        (positions.sum::<DVec3>() / count.max(1) as f64).as_vec3()
    }

    #[inline(always)]
    pub fn padded_positions<const IS_3D: bool>(&self) -> [&[f32]; 3] {
        self.padded::<IS_3D>(&self.position)
    }

    #[inline(always)]
    pub fn padded_velocities<const IS_3D: bool>(&self) -> [&[f32]; 3] {
        self.padded::<IS_3D>(&self.velocity)
    }

    /// Cut to one length, so that one bounds check serves all. In 2D, x stands in for z.
    #[inline(always)]
    fn padded<'a, const IS_3D: bool>(&self, [x, y, z]: &'a [Vec<f32>; 3]) -> [&'a [f32]; 3] {
        let length = self.position[0].len();
        let z = if IS_3D { z } else { x };
        [&x[..length], &y[..length], &z[..length]]
    }

    /// Starts to fetch the boid of a rank, which need not exist.
    #[inline(always)]
    pub fn prefetch<const IS_3D: bool>(&self, rank: usize) {
        for columns in [&self.position, &self.velocity] {
            for column in &columns[..2 + usize::from(IS_3D)] {
                prefetch(column.as_ptr().wrapping_add(rank));
            }
        }
    }

    /// The positions of some ranks. Spare lanes repeat the first, so that they widen no box.
    #[inline(always)]
    pub fn lanes<S: Simd, const IS_3D: bool>(
        &self,
        simd: S,
        ranks: Range<usize>,
    ) -> Lanes<S, IS_3D> {
        let used = S::mask32s::from_bitmask(simd, (1 << ranks.len()) - 1);
        let loaded = Lanes::<S, IS_3D>::load(simd, self.padded_positions::<IS_3D>(), ranks.start);
        let first = Lanes::<S, IS_3D>::splat(simd, self.position(ranks.start));
        Lanes {
            x: used.select(loaded.x, first.x),
            y: used.select(loaded.y, first.y),
            z: used.select(loaded.z, first.z),
        }
    }

    #[inline(always)]
    pub fn position(&self, rank: usize) -> Vec3 {
        let [x, y, z] = &self.position;
        Vec3::new(x[rank], y[rank], z.get(rank).copied().unwrap_or(0.0))
    }
}

impl Columns for SortedPart<'_> {
    fn take_front(&mut self, count: usize) -> Self {
        Self {
            slots: self.slots.take_front(count),
            position: self.position.take_front(count),
            velocity: self.velocity.take_front(count),
        }
    }
}

impl SortedPart<'_> {
    /// Fills the other columns from the slots.
    pub fn fill(self, entries: &[Entry]) {
        let [x, y, z] = self.position;
        let [vx, vy, vz] = self.velocity;
        // Cut to one length, so that the loop needs no bounds checks on them.
        let count = self.slots.len();
        let x = &mut x[..count];
        let y = &mut y[..count];
        let vx = &mut vx[..count];
        let vy = &mut vy[..count];
        for (rank, slot) in self.slots.iter().enumerate() {
            let Entry { position, velocity } = &entries[*slot as usize];
            x[rank] = position.x;
            y[rank] = position.y;
            vx[rank] = velocity.x;
            vy[rank] = velocity.y;
            if let (Some(z), Some(vz)) = (z.get_mut(rank), vz.get_mut(rank)) {
                *z = position.z;
                *vz = velocity.z;
            }
        }
    }
}

impl Permuted<'_> {
    /// Puts the boids of a cell or leaf, which are in order of row, oldest first.
    ///
    /// Sums are then the same however entities have moved in their tables, so a run that is resumed
    /// matches one that was not.
    #[inline]
    pub fn order_by_id(&self, slots: &mut [u32]) {
        if let Some(ids) = self.ids
            && slots.len() > 1
        {
            slots.sort_unstable_by_key(|slot| ids[self.permutation.row(*slot) as usize]);
        }
    }
}
