//! A block: boids that lie together, one in each lane.

use std::ops::Range;

use bevy::prelude::*;
use fearless_simd::{Simd, prelude::*};

use super::{candidates::Candidates, ranking::FEW};
use crate::{
    model::{
        bounds::per_period,
        lanes::{Lanes, splat},
        math::TINY,
        rounding::Rounding,
    },
    rules::neighbor_rule::Observers,
    spatial::{extent::Extent, index::Index, sight::Sight},
};

#[cfg(test)]
thread_local! {
    /// The pairs of boids that this thread has tried.
    pub(super) static PAIRS_TRIED: std::cell::Cell<usize> = const { std::cell::Cell::new(0) };
}

/// The size of a wrapping world, and one over that.
#[derive(Clone, Copy)]
pub(super) struct Period {
    pub size: Vec3,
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

/// One more is ranked than is picked, to see that there is no tie.
pub(super) const MOST_PICKS: usize = FEW - 1;

/// The nearest boids of each lane.
#[derive(Clone, Copy)]
pub(super) struct Picks<S: Simd> {
    /// In the list of candidates, in order. Those of no boid come last, and are beyond any list.
    pub places: [S::u32s; MOST_PICKS],
    /// No less than the squared distance to the farthest.
    pub last: S::f32s,
    pub on_my_spot: S::f32s,
}

pub(super) struct Block<'a, S: Simd, const IS_3D: bool> {
    pub simd: S,
    pub index: &'a Index,
    pub sight: &'a Sight<'a>,
    pub ranks: Range<usize>,
    /// The lanes that hold a boid of this block.
    pub used: S::mask32s,
    pub extent: Extent,
    pub position: Lanes<S, IS_3D>,
    /// The squared distance below which a boid can be a neighbour.
    pub cutoff: S::f32s,
    /// Whether offsets to the candidates must be taken round the world.
    pub wraps: bool,
    pub candidate_count: usize,
    /// Whether all that are within the cutoff have been listed already.
    pub is_listed: bool,
    /// Each lane's own nearest boids, if they are known.
    pub picks: Option<Picks<S>>,
    pub period: Period,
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
        let position = index.sorted.lanes(simd, ranks.clone());
        Self {
            simd,
            index,
            sight,
            ranks,
            used,
            extent: Extent::of_lanes(position),
            position,
            cutoff: splat(simd, sight.reach * sight.reach),
            wraps: false,
            candidate_count: 0,
            is_listed: false,
            picks: None,
            period,
        }
    }

    #[inline(always)]
    pub fn find_candidates(&mut self, radius: f32, candidates: &mut Candidates) {
        let runs = &mut candidates.runs;
        runs.clear();
        self.wraps = self.index.near(self.extent, radius, |run| runs.push(run));
        if self.wraps && self.sight.flock.portable {
            // Their order would depend on which boids share the block.
            runs.sort_unstable_by_key(|run| run.start);
        }
        self.candidate_count = runs.iter().map(|run| run.end - run.start).sum();
        // Blocks come in order of rank, so only the last run goes on into boids that none has read.
        if let Some(last) = runs.last() {
            self.index.sorted.prefetch::<IS_3D>(last.end + 64);
        }
    }

    #[inline(always)]
    pub fn offset_to<const WRAPS: bool>(&self, other: Vec3) -> Lanes<S, IS_3D> {
        self.offsets_to::<WRAPS>(Lanes::splat(self.simd, other))
    }

    #[inline(always)]
    pub fn offsets_to<const WRAPS: bool>(&self, others: Lanes<S, IS_3D>) -> Lanes<S, IS_3D> {
        #[cfg(test)]
        self.count_pairs(1);
        self.shortest::<WRAPS>(others.minus(self.position))
    }

    #[cfg(test)]
    pub fn count_pairs(&self, candidates: usize) {
        PAIRS_TRIED.set(PAIRS_TRIED.get() + candidates * self.ranks.len());
    }

    #[inline(always)]
    pub fn shortest<const WRAPS: bool>(&self, offset: Lanes<S, IS_3D>) -> Lanes<S, IS_3D> {
        if WRAPS {
            let size = Lanes::splat(self.simd, self.period.size);
            offset.shortest(size, Lanes::splat(self.simd, self.period.inverse))
        } else {
            offset
        }
    }

    /// Only a grade that has extras needs their headings.
    #[inline(always)]
    pub fn observers<const HAS_EXTRAS: bool>(&self) -> Observers<S, IS_3D> {
        let velocity = Lanes::load(
            self.simd,
            self.index.sorted.padded_velocities::<IS_3D>(),
            self.ranks.start,
        );
        let speed = if HAS_EXTRAS {
            velocity.dot(velocity).sqrt()
        } else {
            splat(self.simd, 1.0)
        };
        Observers {
            simd: self.simd,
            rounding: Rounding::Portable,
            velocity,
            heading: velocity.times(splat(self.simd, 1.0) / speed.max(TINY)),
            is_moving: speed.simd_gt(TINY),
        }
    }

    /// The number of the layer that each boid is in.
    #[inline(always)]
    pub fn layers(&self) -> S::f32s {
        let Some((axis, thickness)) = self.sight.layers else {
            return splat(self.simd, 0.0);
        };
        let along = self.position.axis(axis);
        (along / thickness).floor()
    }
}
