//! Lists the candidates that a block then looks at one by one.
//!
//! Over half of those in the runs are near no boid of the block. Here the lanes hold candidates, so
//! that those are dropped a vector at a time, and the costlier loops have no runs to branch on.

use bevy::prelude::*;
use fearless_simd::{Simd, prelude::*};

use super::{block::Block, candidates::Candidates};
use crate::{
    model::lanes::{Lanes, splat},
    spatial::sight::SAME_SPOT,
};

/// Far more than the rounding of a squared distance, as a share of the squares that it is made of.
/// So how those round decides only which candidates are listed in vain.
const SLACK: f32 = 1e-5;

impl<S: Simd, const IS_3D: bool> Block<'_, S, IS_3D> {
    /// Lists in order the candidates that are within some lane's squared `cutoff`, and a few more.
    #[inline(always)]
    pub(super) fn shortlist(&self, cutoff: S::f32s, candidates: &mut Candidates) {
        let radius = cutoff.sqrt();
        if !self.wraps {
            return self.list_within::<false>(radius, candidates);
        }
        // Going round the world rounds an offset as coarsely as the world's size.
        let radius = radius + self.period.size.max_element() * 1e-6;
        let reach = self.extent.size() + 2.0 * radius.reduce_max();
        let is_narrow = reach.cmplt(self.period.size);
        if is_narrow.x && is_narrow.y && (is_narrow.z || !IS_3D) {
            self.list_within::<true>(radius, candidates)
        } else {
            // The short way to a candidate may not be the same from all of the block.
            candidates.sample(self.candidate_count, 0, 1)
        }
    }

    /// From the block's centre, a candidate `c` is within `r` of a boid `b` if
    /// `c·c + (b·b - r² - 2 b·c)` is negative. That takes one multiplication for each axis.
    #[inline(always)]
    fn list_within<const WRAPS: bool>(&self, radius: S::f32s, candidates: &mut Candidates) {
        #[cfg(test)]
        self.count_pairs(self.candidate_count);
        let simd = self.simd;
        let centre = Lanes::<S, IS_3D>::splat(simd, self.extent.centre());
        let boids = self.position.minus(centre);
        let cutoff = radius * radius * (1.0 + SLACK) + 2.0 * SAME_SPOT;
        let constants = boids.dot(boids) * (1.0 - SLACK) - cutoff;
        let factors = boids.times(splat(simd, -2.0));
        let lane_numbers = S::u32s::from_fn(simd, |lane| lane as u32);

        candidates.make_room(self.candidate_count + S::f32s::LEN);
        let Candidates { runs, ranks, .. } = candidates;
        let ranks = ranks.as_mut_slice();
        let columns = self.index.sorted.padded_positions::<IS_3D>();
        let mut listed = 0;
        for run in &*runs {
            let mut first = run.start;
            while first < run.end {
                let others =
                    self.shortest::<WRAPS>(Lanes::load(simd, columns, first).minus(centre));
                // Two chains, so that each waits for half as many.
                let mut least = [splat(simd, 0.0); 2];
                for lane in 0..S::f32s::LEN {
                    let factor = Lanes::splat(simd, factors.get(lane));
                    let part = others.dot_plus(factor, splat(simd, constants[lane]));
                    least[lane % 2] = if lane < 2 {
                        part
                    } else {
                        least[lane % 2].min(part)
                    };
                }
                let is_near = others.dot_plus(others, least[0].min(least[1])).simd_lt(0.0);
                let numbers = lane_numbers + first as u32;
                let is_in_run = numbers.cast_signed().simd_lt(run.end as i32);
                let is_kept = is_near & is_in_run;
                numbers
                    .compress(is_kept)
                    .store_slice(&mut ranks[listed..listed + S::f32s::LEN]);
                listed += is_kept.to_bitmask().count_ones() as usize;
                first += S::f32s::LEN;
            }
        }
        candidates.length = listed;
    }

    /// Drops from the list those that are beyond every lane's cutoff.
    #[inline(always)]
    pub(super) fn sift(&self, candidates: &mut Candidates) {
        if self.wraps {
            self.keep_within::<true>(candidates);
        } else {
            self.keep_within::<false>(candidates);
        }
    }

    #[inline(always)]
    fn keep_within<const WRAPS: bool>(&self, candidates: &mut Candidates) {
        let [x, y, z] = self.index.sorted.padded_positions::<IS_3D>();
        let cutoff = self.cutoff.max(2.0 * SAME_SPOT);
        candidates.retain(
            self.simd,
            #[inline(always)]
            |at| {
                let other = Lanes::splat(self.simd, Vec3::new(x[at], y[at], z[at]));
                let offset = self.shortest::<WRAPS>(other.minus(self.position));
                offset.dot(offset).simd_lt(cutoff).any_true()
            },
        );
    }
}
