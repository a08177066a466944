//! A block: boids that lie together, one in each lane.

use std::ops::Range;

use bevy::prelude::*;
use fearless_simd::{Simd, prelude::*};

use crate::{
    model::{
        bounds::per_period,
        lanes::{Lanes, splat},
        math::TINY,
    },
    rules::neighbor_rule::Observers,
    spatial::{extent::Extent, index::Index, sight::Sight},
};

#[cfg(test)]
thread_local! {
    /// The pairs of boids that this thread has tried.
    pub(super) static PAIRS_TRIED: std::cell::Cell<usize> = const { std::cell::Cell::new(0) };
}

/// The runs of ranks that may hold a block's neighbours.
pub(super) type Candidates = Vec<Range<usize>>;

/// The size of a wrapping world, and one over that.
#[derive(Clone, Copy)]
pub(super) struct Period {
    size: Vec3,
    inverse: Vec3,
}

impl Period {
    #[inline(always)]
    pub fn new(size: Vec3) -> Self {
        Self {
            size,
            inverse: per_period(size),
        }
    }
}

pub(super) struct Block<'a, S: Simd, const IS_3D: bool> {
    pub simd: S,
    pub index: &'a Index,
    pub sight: &'a Sight<'a>,
    pub ranks: Range<usize>,
    /// The lanes that hold a boid of this block.
    pub used: S::mask32s,
    extent: Extent,
    position: Lanes<S, IS_3D>,
    /// The squared distance below which a boid can be a neighbour.
    pub cutoff: S::f32s,
    /// Whether offsets to the candidates must be taken round the world.
    pub wraps: bool,
    pub candidate_count: usize,
    period: Period,
}

impl<'a, S: Simd, const IS_3D: bool> Block<'a, S, IS_3D> {
    #[inline(always)]
    pub fn new(
        simd: S,
        index: &'a Index,
        sight: &'a Sight,
        ranks: Range<usize>,
        period: Period,
    ) -> Self {
        let used = S::mask32s::from_bitmask(simd, (1 << ranks.len()) - 1);
        // Spare lanes repeat the first boid, so that they do not widen the block.
        let loaded = Lanes::<S, IS_3D>::load(simd, &index.sorted.position, ranks.start);
        let first = Lanes::<S, IS_3D>::splat(simd, index.sorted.position(ranks.start));
        let x = used.select(loaded.x, first.x);
        let y = used.select(loaded.y, first.y);
        let z = used.select(loaded.z, first.z);
        let extent = Extent {
            low: Vec3::new(
                x.reduce_min(),
                y.reduce_min(),
                if IS_3D { z.reduce_min() } else { 0.0 },
            ),
            high: Vec3::new(
                x.reduce_max(),
                y.reduce_max(),
                if IS_3D { z.reduce_max() } else { 0.0 },
            ),
        };
        Self {
            simd,
            index,
            sight,
            ranks,
            used,
            extent,
            position: Lanes { x, y, z },
            cutoff: splat(simd, sight.reach * sight.reach),
            wraps: false,
            candidate_count: 0,
            period,
        }
    }

    #[inline(always)]
    pub fn find_candidates(&mut self, radius: f32, candidates: &mut Candidates) {
        candidates.clear();
        self.wraps = self
            .index
            .near(self.extent, radius, |run| candidates.push(run));
        self.candidate_count = candidates.iter().map(|run| run.end - run.start).sum();
    }

    #[inline(always)]
    pub fn offset_to<const WRAPS: bool>(&self, other: Vec3) -> Lanes<S, IS_3D> {
        #[cfg(test)]
        PAIRS_TRIED.set(PAIRS_TRIED.get() + self.ranks.len());
        let offset = Lanes::splat(self.simd, other).minus(self.position);
        if WRAPS {
            let size = Lanes::splat(self.simd, self.period.size);
            offset.shortest(size, Lanes::splat(self.simd, self.period.inverse))
        } else {
            offset
        }
    }

    /// A grade that does not use the headings does not compute them.
    #[inline(always)]
    pub fn observers(&self) -> Observers<S, IS_3D> {
        let velocity = Lanes::load(self.simd, &self.index.sorted.velocity, self.ranks.start);
        let speed = velocity.dot(velocity).sqrt();
        Observers {
            simd: self.simd,
            velocity,
            heading: velocity.times(splat(self.simd, 1.0) / speed.max(TINY)),
            is_moving: speed.simd_gt(TINY),
        }
    }

    /// The number of the layer that each boid is in.
    #[inline(always)]
    pub fn layers(&self) -> S::f32s {
        let (axis, thickness) = self.sight.layers.unwrap_or((0, 1.0));
        let along = match axis {
            0 => self.position.x,
            1 => self.position.y,
            _ => self.position.z,
        };
        (along / thickness).floor()
    }
}
