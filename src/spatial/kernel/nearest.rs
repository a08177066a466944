//! Finds each lane's distance to the last of its nearest boids, which then acts as its radius.

use bevy::prelude::*;
use fearless_simd::{Simd, prelude::*};

use super::{Block, Runs};
use crate::{
    flock::MOST_NEAREST,
    model::lanes::splat,
    spatial::senses::{NEAREST_SLACK, SAME_SPOT},
};

/// Up to this many distances are kept in registers.
const FEW: usize = 8;

impl<S: Simd, const IS_3D: bool> Block<'_, S, IS_3D> {
    /// Pulls in each lane's horizon, and leaves `runs` covering it. Returns a radius for the next block to begin with.
    #[inline(always)]
    pub(super) fn narrow_to_nearest(&mut self, likely_radius: f32, runs: &mut Runs) -> f32 {
        let widest = self
            .sight
            .reach
            .min(self.index.extent.size().length() * 1.001 + 1e-6);
        let (mut radius, mut tries) = (likely_radius.min(widest), 0);
        loop {
            self.find_runs(radius, runs);
            if tries == 0
                && self.candidates > 1024
                && self.index.spacing_at(self.ranks.start) < radius / 2.0
            {
                // The last block was in a thinner place.
                radius = self.index.spacing_at(self.ranks.start);
                continue;
            }
            // A crowd that no box can part, as on one spot, is only sampled.
            let stride = self
                .candidates
                .div_ceil(self.sight.most_candidates())
                .max(1);
            let last = match (self.sight.flock.nearest as usize <= FEW, self.wraps) {
                (true, false) => self.last_of_nearest::<FEW, false>(runs, stride),
                (true, true) => self.last_of_nearest::<FEW, true>(runs, stride),
                _ => self.last_of_nearest::<MOST_NEAREST, true>(runs, stride),
            };
            let farthest = last.reduce_max().sqrt() * NEAREST_SLACK;
            if farthest <= radius || radius >= widest || stride > 1 {
                self.horizon = self.horizon.min(last * NEAREST_SLACK);
                if farthest < radius * 0.85 {
                    self.find_runs(farthest, runs);
                }
                return (farthest.min(radius) * 1.1).max(widest * 1e-7);
            }
            (radius, tries) = (farthest.min(radius * 2.5).min(widest), tries + 1);
        }
    }

    /// Squared.
    #[inline(always)]
    fn last_of_nearest<const ROOM: usize, const WRAPS: bool>(
        &self,
        runs: &Runs,
        stride: usize,
    ) -> S::f32s {
        let (wanted, far) = (
            self.sight.flock.nearest as usize,
            splat(self.simd, f32::INFINITY),
        );
        let [x, y, z] = &self.index.sorted.position;
        let z = if IS_3D { z } else { x };
        // In order. Places that are not wanted hold zero, which nothing displaces.
        let mut nearest = [far; ROOM];
        for (place, held) in nearest.iter_mut().enumerate() {
            *held = splat(
                self.simd,
                if place + wanted < ROOM {
                    0.0
                } else {
                    f32::INFINITY
                },
            );
        }
        for run in runs {
            let (x, y, z, mut at) = (&x[..run.end], &y[..run.end], &z[..run.end], run.start);
            while at < run.end {
                let offset = self.offset_to::<WRAPS>(Vec3::new(x[at], y[at], z[at]));
                let squared = offset.dot(offset);
                let mut carried = squared.simd_gt(SAME_SPOT).select(squared, far);
                if ROOM == FEW || carried.simd_lt(nearest[ROOM - 1]).any_true() {
                    for held in &mut nearest[if ROOM == FEW { 0 } else { ROOM - wanted }..] {
                        (*held, carried) = (held.min(carried), held.max(carried));
                    }
                }
                at += stride;
            }
        }
        nearest[ROOM - 1]
    }
}
