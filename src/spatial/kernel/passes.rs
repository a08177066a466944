//! A block's passes over its candidates: one, or several samples under a crowd limit.

use bevy::prelude::*;
use fearless_simd::{Simd, prelude::*};

use super::{
    block::Block,
    candidates::Candidates,
    detail::Details,
    sums::{Sums, Viewpoints, counts_all},
};
use crate::{
    model::{
        lanes::{Lanes, ones, splat},
        rounding::has_quick_rounding,
    },
    rules::{
        RuleKind, for_each_rule,
        neighbor_rule::{NeighborRule, Pairs, TermSums},
    },
};

impl<S: Simd, const IS_3D: bool> Block<'_, S, IS_3D> {
    /// The sums of each lane, and how many times larger its crowd is than the sample of it.
    #[inline(always)]
    pub(super) fn add_up<const IS_PLAIN: bool, const HAS_EXTRAS: bool, const IS_DETAILED: bool>(
        &mut self,
        candidates: &mut Candidates,
        details: &mut Details<S, IS_3D>,
        signals: &[Vec2],
    ) -> (Sums<S>, S::f32s) {
        let zero = splat(self.simd, 0.0);
        let one = splat(self.simd, 1.0);
        let mut sums = Sums {
            rules: [TermSums::new(self.simd); RuleKind::COUNT],
            bearings: Lanes::splat(self.simd, Vec3::ZERO),
            heard: Lanes::splat(self.simd, Vec3::ZERO),
            neighbors: zero,
            on_my_spot: zero,
        };
        let viewpoints = Viewpoints {
            boids: self.observers::<HAS_EXTRAS>(),
            layers: self.layers(),
            signals,
        };
        let is_quick = !self.sight.flock.portable;
        if IS_DETAILED && let Some(picks) = &self.picks {
            let add_picks = if const { has_quick_rounding::<S>() } && is_quick {
                Self::add_picks::<true>
            } else {
                Self::add_picks::<false>
            };
            add_picks(
                self,
                picks,
                candidates.listed(),
                &viewpoints,
                details,
                &mut sums,
            );
            return (sums, one);
        }
        let passes = self.sight.passes(self.candidate_count, self.ranks.start);
        let most_passes = match passes.count {
            1 => 1,
            count => count.min(self.sight.most_candidates() / self.candidate_count.div_ceil(count)),
        };
        let mut looking = self.used;
        let mut passes_made = zero;
        for pass in 0..most_passes {
            if passes.count > 1 {
                candidates.sample(self.candidate_count, passes.skip(pass), passes.count);
            }
            if passes.count > 1 || self.is_listed {
                self.sift(candidates);
            } else {
                self.shortlist(self.cutoff, candidates);
            }
            let ranks = candidates.listed();
            let add_pass = if const { has_quick_rounding::<S>() } && is_quick {
                if self.wraps {
                    Self::add_pass::<IS_PLAIN, HAS_EXTRAS, IS_DETAILED, true, true>
                } else {
                    Self::add_pass::<IS_PLAIN, HAS_EXTRAS, IS_DETAILED, false, true>
                }
            } else if self.wraps {
                Self::add_pass::<IS_PLAIN, HAS_EXTRAS, IS_DETAILED, true, false>
            } else {
                Self::add_pass::<IS_PLAIN, HAS_EXTRAS, IS_DETAILED, false, false>
            };
            add_pass(self, ranks, &viewpoints, details, &mut sums);
            if passes.count == 1 {
                return (sums, one);
            }
            passes_made += ones(self.simd, looking);
            let others = sums.neighbors + (sums.on_my_spot - 1.0).max(zero);
            looking &= others.simd_le(self.sight.flock.crowd_limit as f32);
            self.cutoff = looking.select(self.cutoff, zero);
            if looking.all_false() {
                break;
            }
        }
        (
            sums,
            splat(self.simd, passes.count as f32) / passes_made.max(1.0),
        )
    }

    /// A function of its own, or the rest of the kernel pushes the sums out of the registers.
    #[inline(never)]
    fn add_pass<
        const IS_PLAIN: bool,
        const HAS_EXTRAS: bool,
        const IS_DETAILED: bool,
        const WRAPS: bool,
        const IS_QUICK: bool,
    >(
        &self,
        ranks: &[u32],
        viewpoints: &Viewpoints<S, IS_3D>,
        details: &mut Details<S, IS_3D>,
        sums: &mut Sums<S>,
    ) {
        self.simd.vectorize(
            #[inline(always)]
            || {
                let viewpoints = &viewpoints.rounded::<IS_QUICK>();
                if IS_DETAILED {
                    return self.add_in_detail::<WRAPS>(ranks, viewpoints, details, sums);
                }
                let mut held = *sums;
                self.add_at_once::<IS_PLAIN, HAS_EXTRAS, WRAPS>(ranks, viewpoints, &mut held);
                *sums = held;
            },
        );
    }

    /// One loop for all rules.
    #[inline(always)]
    fn add_at_once<const IS_PLAIN: bool, const HAS_EXTRAS: bool, const WRAPS: bool>(
        &self,
        ranks: &[u32],
        viewpoints: &Viewpoints<S, IS_3D>,
        sums: &mut Sums<S>,
    ) {
        let [x, y, z] = self.index.sorted.padded_positions::<IS_3D>();
        let [vx, vy, vz] = self.index.sorted.padded_velocities::<IS_3D>();
        for &rank in ranks {
            let at = rank as usize;
            let position = Vec3::new(x[at], y[at], if IS_3D { z[at] } else { 0.0 });
            let position = Lanes::splat(self.simd, position);
            let velocity = Vec3::new(vx[at], vy[at], vz[at]);
            let may_miss = HAS_EXTRAS && !IS_PLAIN;
            let other = self.sight_of::<WRAPS>(position, viewpoints, may_miss, sums);
            for_each_rule!(self.sight.rules, |kind, rule| {
                if kind.is_classic() || (HAS_EXTRAS && self.sight.is_on(kind)) {
                    let mut within = other.seen;
                    if !IS_PLAIN {
                        within &= other.squared.simd_lt(self.sight.radius_squared(kind));
                    }
                    let pairs = Pairs {
                        boids: &viewpoints.boids,
                        offset: other.offset,
                        velocity: Lanes::splat(self.simd, velocity),
                        inverse_distance: other.inverse_distance,
                        within,
                        attenuation: self.attenuation::<IS_PLAIN>(kind, other.inverse_distance),
                        is_plain: IS_PLAIN,
                        needs_count: !counts_all::<IS_PLAIN>(kind),
                    };
                    rule.add_terms(&pairs, &mut sums.rules[kind as usize]);
                }
            });
        }
    }
}
