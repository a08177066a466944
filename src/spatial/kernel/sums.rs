//! What each candidate adds to each lane's sums, and what becomes of the sums.

use bevy::prelude::*;
use fearless_simd::{Simd, prelude::*};

use super::block::Block;
use crate::{
    model::{
        lanes::{Lanes, ones, splat},
        rounding::Rounding,
    },
    rules::{
        RuleKind, for_each_rule,
        neighbor_rule::{NeighborRule, Observers, TermSums},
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
    pub neighbors: S::f32s,
    /// Includes the boid itself.
    pub on_my_spot: S::f32s,
}

/// What decides which candidates each lane can see.
pub(super) struct Viewpoints<'a, S: Simd, const IS_3D: bool> {
    pub boids: Observers<S, IS_3D>,
    pub layers: S::f32s,
    /// By slot.
    pub signals: &'a [Vec2],
}

impl<S: Simd, const IS_3D: bool> Viewpoints<'_, S, IS_3D> {
    /// A copy whose rounding the compiler knows.
    #[inline(always)]
    pub fn rounded<const IS_QUICK: bool>(&self) -> Self {
        let rounding = if IS_QUICK {
            Rounding::Quick
        } else {
            Rounding::Portable
        };
        Self {
            boids: Observers {
                rounding,
                ..self.boids
            },
            ..*self
        }
    }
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
        let squared = offset.dot_with(boids.rounding, offset);
        let inverse_distance = inverse_sqrt(self.simd, boids.rounding, squared);
        let is_apart = squared.simd_gt(SAME_SPOT);
        let mut seen = is_apart & squared.simd_lt(self.cutoff);
        if may_miss {
            if let Some(least) = self.sight.least_cosine {
                let cosine = boids.heading.dot_with(boids.rounding, offset) * inverse_distance;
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
pub(super) fn counts_all<const IS_PLAIN: bool>(kind: RuleKind) -> bool {
    IS_PLAIN && kind.is_classic()
}
