//! Finds each lane's distance to the last of its nearest boids, which then acts as its radius.

use bevy::prelude::*;
use fearless_simd::{Simd, prelude::*};

use super::{
    block::Block,
    candidates::Candidates,
    ranking::{FEW, Ranking},
};
use crate::{
    flock::MOST_NEAREST,
    model::lanes::splat,
    spatial::sight::{NEAREST_SLACK, SAME_SPOT},
};

impl<S: Simd, const IS_3D: bool> Block<'_, S, IS_3D> {
    /// Pulls in each lane's cutoff, and leaves `candidates` covering it.
    ///
    /// Returns a radius for the next block to begin with.
    #[inline(always)]
    pub(super) fn narrow_to_nearest<const MAY_PICK: bool>(
        &mut self,
        likely_radius: f32,
        candidates: &mut Candidates,
    ) -> f32 {
        let widest = self
            .sight
            .reach
            .min(self.index.extent.size().length() * 1.001 + 1e-6);
        let mut radius = likely_radius.min(widest);
        let mut has_widened = false;
        loop {
            self.find_candidates(radius, candidates);
            if !has_widened
                && self.candidate_count > 1024
                && self.index.spacing_at(self.ranks.start) < radius / 2.0
            {
                // The last block was in a thinner place.
                radius = self.index.spacing_at(self.ranks.start);
                continue;
            }
            // A crowd that no box can part, as on one spot, is only sampled.
            let stride = self
                .candidate_count
                .div_ceil(self.sight.most_candidates())
                .max(1);
            if stride == 1 {
                let searched = radius * NEAREST_SLACK;
                self.shortlist(splat(self.simd, searched * searched), candidates);
            } else {
                candidates.sample(self.candidate_count, 0, stride);
            }
            let ranks = candidates.listed();
            let passes = self.sight.passes(self.candidate_count, self.ranks.start);
            let is_whole = stride == 1 && passes.count == 1;
            self.picks = match (MAY_PICK && is_whole, self.wraps) {
                (true, false) => self.pick::<false>(ranks),
                (true, true) => self.pick::<true>(ranks),
                (false, _) => None,
            };
            let last = match (
                &self.picks,
                self.sight.flock.nearest as usize <= FEW,
                self.wraps,
            ) {
                (Some(picks), ..) => picks.last,
                (None, true, false) => self.last_of_nearest::<FEW, false>(ranks),
                (None, true, true) => self.last_of_nearest::<FEW, true>(ranks),
                (None, false, _) => self.last_of_nearest::<MOST_NEAREST, true>(ranks),
            };
            let farthest = last.reduce_max().sqrt() * NEAREST_SLACK;
            if farthest <= radius || radius >= widest || stride > 1 {
                self.cutoff = self.cutoff.min(last * NEAREST_SLACK);
                self.is_listed = is_whole;
                if !self.is_listed && farthest < radius * 0.85 {
                    self.find_candidates(farthest, candidates);
                }
                return (farthest.min(radius) * 1.1).max(widest * 1e-7);
            }
            radius = farthest.min(radius * 2.5).min(widest);
            has_widened = true;
        }
    }

    /// Squared.
    #[inline(always)]
    fn last_of_nearest<const ROOM: usize, const WRAPS: bool>(&self, ranks: &[u32]) -> S::f32s {
        let wanted = self.sight.flock.nearest as usize;
        let far = splat(self.simd, f32::INFINITY);
        let [x, y, z] = self.index.sorted.padded_positions::<IS_3D>();
        let mut nearest = Ranking::<S, ROOM>::new(self.simd, wanted, f32::INFINITY);
        for &rank in ranks {
            let at = rank as usize;
            let offset = self.offset_to::<WRAPS>(Vec3::new(x[at], y[at], z[at]));
            let squared = offset.dot(offset);
            nearest.insert(squared.simd_gt(SAME_SPOT).select(squared, far));
        }
        nearest.places[ROOM - 1]
    }
}
