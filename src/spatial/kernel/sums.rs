//! What each candidate adds to each lane's sums, and what becomes of the sums.

use bevy::prelude::*;
use fearless_simd::{Simd, prelude::*};

use super::{block::Block, candidates::Candidates, detail::Details};
use crate::{
    model::lanes::{Lanes, ones, splat},
    rules::{
        RuleKind, for_each_rule,
        neighbor_rule::{NeighborRule, Observers, Pairs, TermSums},
    },
    spatial::{
        inverse_sqrt::inverse_sqrt,
        senses::{Senses, Tally},
        sight::SAME_SPOT,
    },
};

#[derive(Clone, Copy)]
pub(super) struct Sums<S: Simd> {
    pub rules: [TermSums<S>; RuleKind::COUNT],
    /// The sum of the unit vectors to all neighbours.
    pub bearings: Lanes<S, true>,
    pub heard: Lanes<S, false>,
    neighbors: S::f32s,
    /// Includes the boid itself.
    pub on_my_spot: S::f32s,
}

/// What decides which candidates each lane can see.
pub(super) struct Viewpoints<'a, S: Simd, const IS_3D: bool> {
    pub boids: Observers<S, IS_3D>,
    layers: S::f32s,
    /// By slot.
    pub signals: &'a [Vec2],
}

/// One candidate, from each lane.
#[derive(Clone, Copy)]
pub(super) struct Sighting<S: Simd, const IS_3D: bool> {
    pub offset: Lanes<S, IS_3D>,
    pub squared: S::f32s,
    pub inverse_distance: S::f32s,
    /// The lanes whose neighbour it is.
    pub seen: S::mask32s,
}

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
        if IS_DETAILED && let Some(picks) = &self.picks {
            self.add_picks(picks, candidates.listed(), &viewpoints, details, &mut sums);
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
            let add_pass = if self.wraps {
                Self::add_pass::<IS_PLAIN, HAS_EXTRAS, IS_DETAILED, true>
            } else {
                Self::add_pass::<IS_PLAIN, HAS_EXTRAS, IS_DETAILED, false>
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

    /// Also counts the candidate. `may_miss` says whether boids may not see all around them.
    #[inline(always)]
    pub(super) fn sight_of<const WRAPS: bool>(
        &self,
        position: Lanes<S, IS_3D>,
        viewpoints: &Viewpoints<S, IS_3D>,
        may_miss: bool,
        sums: &mut Sums<S>,
    ) -> Sighting<S, IS_3D> {
        let boids = &viewpoints.boids;
        let offset = self.offsets_to::<WRAPS>(position);
        let squared = offset.dot(offset);
        let inverse_distance = inverse_sqrt(self.simd, squared);
        let is_apart = squared.simd_gt(SAME_SPOT);
        let mut seen = is_apart & squared.simd_lt(self.cutoff);
        if may_miss {
            if let Some(least) = self.sight.least_cosine {
                let cosine = boids.heading.dot(offset) * inverse_distance;
                seen &= cosine.simd_ge(least) | !boids.is_moving;
            }
            if let Some((axis, thickness)) = self.sight.layers {
                seen &= viewpoints.layers.simd_le(position.axis(axis) / thickness);
            }
        }
        sums.on_my_spot += ones(self.simd, !is_apart);
        sums.neighbors += ones(self.simd, seen);
        Sighting {
            offset,
            squared,
            inverse_distance,
            seen,
        }
    }

    #[inline(always)]
    pub(super) fn attenuation<const IS_PLAIN: bool>(
        &self,
        kind: RuleKind,
        inverse_distance: S::f32s,
    ) -> Option<S::f32s> {
        let falloff = if IS_PLAIN {
            kind.plain_falloff()
        } else {
            self.sight.rule(kind).falloff
        };
        match falloff {
            0 if IS_PLAIN => None,
            0 => Some(splat(self.simd, 1.0)),
            1 => Some(inverse_distance),
            _ => Some(inverse_distance * inverse_distance),
        }
    }

    /// Writes what each boid sensed to its slot.
    #[inline(always)]
    pub(super) fn report<const IS_PLAIN: bool, const HAS_EXTRAS: bool, const IS_DETAILED: bool>(
        &self,
        sums: &Sums<S>,
        whole_crowd: S::f32s,
        senses: &Senses,
        tally: &mut Tally,
    ) {
        let slots = &self.index.sorted.slots[self.ranks.clone()];
        let boids = self.observers::<HAS_EXTRAS>();
        let mut all_sensed = [Lanes::<S, IS_3D>::splat(self.simd, Vec3::ZERO); RuleKind::COUNT];
        for_each_rule!(self.sight.rules, |kind, rule| {
            if (kind.is_classic() || HAS_EXTRAS) && self.sight.is_on(kind) {
                let terms = &sums.rules[kind as usize];
                let count = if counts_all::<IS_PLAIN>(kind) {
                    sums.neighbors
                } else {
                    terms.count
                };
                let mut scale = if self.sight.rule(kind).takes_mean() {
                    splat(self.simd, 1.0) / count.max(1.0)
                } else {
                    whole_crowd
                };
                if IS_DETAILED && self.sight.rule(kind).weighs_border() {
                    scale *= sums.bearings.dot(sums.bearings).sqrt() / sums.neighbors.max(1.0);
                }
                let mut sensed = rule.sensed_lanes(terms, scale, &boids);
                if IS_DETAILED && self.sight.gives_way(kind) {
                    let repellers = sums.rules[RuleKind::Separation as usize].count;
                    sensed = sensed.times(splat(self.simd, 1.0) - repellers.min(1.0));
                }
                all_sensed[kind as usize] = sensed;
            }
        });
        if IS_DETAILED && !senses.heard.is_empty() {
            for (lane, slot) in slots.iter().enumerate() {
                senses.store_heard(*slot as usize, sums.heard.get(lane).xy());
            }
        }
        let neighbors: S::u32s = (sums.neighbors * whole_crowd).to_int();
        let shares_spot = sums.on_my_spot.simd_gt(1.0) & self.used;
        let crowds = shares_spot.select(neighbors | Senses::SHARES_SPOT, neighbors);
        for (lane, (slot, crowd)) in slots.iter().zip(crowds.as_slice()).enumerate() {
            senses.store::<IS_3D, HAS_EXTRAS>(*slot as usize, *crowd, |rule| {
                all_sensed[rule].get(lane)
            });
            tally.neighbors += u64::from(crowd & !Senses::SHARES_SPOT);
        }
        tally.any_share_a_spot |= shares_spot.any_true();
    }
}

/// Whether every neighbour counts for a rule, so that it needs no count of its own.
#[inline(always)]
fn counts_all<const IS_PLAIN: bool>(kind: RuleKind) -> bool {
    IS_PLAIN && kind.is_classic()
}
