//! What a candidate adds to each lane's sums, and what becomes of the sums.

use std::sync::atomic::Ordering::Relaxed;

use bevy::prelude::*;
use fearless_simd::{Simd, prelude::*};

use super::{Block, Outlook, PICKY, PLAIN_WITH_VIEW, VARIED};
use crate::{
    model::lanes::{Lanes, splat},
    spatial::{
        Senses,
        inverse_sqrt::inverse_sqrt,
        senses::{SAME_SPOT, Tally},
    },
};

pub(super) struct Sums<S: Simd, const IS_3D: bool> {
    rules: [Lanes<S, IS_3D>; 3],
    /// See [`Block::add_to_view`].
    pub view: Lanes<S, true>,
    /// For the three rules and the view.
    pub counts: [S::f32s; 4],
    pub neighbors: S::f32s,
    /// Includes the boid itself.
    pub on_my_spot: S::f32s,
}

impl<S: Simd, const IS_3D: bool> Sums<S, IS_3D> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        let (nothing, zero) = (Lanes::splat(simd, Vec3::ZERO), splat(simd, 0.0));
        Self {
            rules: [nothing; 3],
            view: nothing.cast(),
            counts: [zero; 4],
            neighbors: zero,
            on_my_spot: zero,
        }
    }
}

impl<S: Simd, const IS_3D: bool> Block<'_, S, IS_3D> {
    #[inline(always)]
    pub(super) fn add<const GRADE: u8, const WRAPS: bool>(
        &self,
        position: Vec3,
        velocity: Vec3,
        outlook: &Outlook<S, IS_3D>,
        sums: &mut Sums<S, IS_3D>,
    ) {
        let (zero, one) = (splat(self.simd, 0.0), splat(self.simd, 1.0));
        let (offset, velocity) = (
            self.offset_to::<WRAPS>(position),
            Lanes::splat(self.simd, velocity),
        );
        let squared = offset.dot(offset);
        let apart = squared.simd_gt(SAME_SPOT);
        let mut seen = apart & squared.simd_lt(self.horizon);
        sums.on_my_spot = apart.select(sums.on_my_spot, sums.on_my_spot + one);
        let inverse = inverse_sqrt(self.simd, squared);
        if GRADE == PLAIN_WITH_VIEW {
            self.add_to_view(seen, offset, inverse, true, outlook, sums);
        } else if GRADE == PICKY {
            if let Some(least) = self.sight.least_cosine {
                seen &= (outlook.heading.dot(offset) * inverse).simd_ge(least) | !outlook.moving;
            }
            if let Some((axis, thickness)) = self.sight.layers {
                seen &= outlook.layer.simd_le(position[axis] / thickness);
            }
            if self.sight.radii_squared[3] > 0.0 {
                let near = seen & squared.simd_lt(self.sight.radii_squared[3]);
                self.add_to_view(near, offset, inverse, outlook.cone.is_narrow, outlook, sums);
            }
        }
        sums.neighbors = seen.select(sums.neighbors + one, sums.neighbors);
        if GRADE < VARIED {
            sums.rules[0].add_scaled(offset, seen.select(inverse, zero));
            sums.rules[1].add_where(seen, velocity);
            sums.rules[2].add_where(seen, offset);
            return;
        }
        for (rule, quantity) in [offset, velocity, offset].into_iter().enumerate() {
            let within = seen & squared.simd_lt(self.sight.radii_squared[rule]);
            sums.counts[rule] = within.select(sums.counts[rule] + one, sums.counts[rule]);
            let weight = match self.sight.flock.rules()[rule].falloff {
                0 => one,
                1 => inverse,
                _ => inverse * inverse,
            };
            sums.rules[rule].add_scaled(quantity, within.select(weight, zero));
        }
    }

    #[inline(always)]
    pub(super) fn report<const GRADE: u8>(
        &self,
        sums: &Sums<S, IS_3D>,
        whole_crowd: S::f32s,
        senses: &Senses,
        tally: &mut Tally,
    ) {
        let slots = &self.index.sorted.slots[self.ranks.clone()];
        for rule in 0..3 {
            if !senses.sensed[rule].is_empty() {
                let count = if GRADE < VARIED {
                    sums.neighbors
                } else {
                    sums.counts[rule]
                };
                let scale = if self.sight.takes_mean(rule) {
                    splat(self.simd, 1.0) / count.max(1.0)
                } else {
                    whole_crowd
                };
                sums.rules[rule]
                    .times(if rule == 0 { -scale } else { scale })
                    .scatter(slots, &senses.sensed[rule]);
            }
        }
        if (GRADE == PLAIN_WITH_VIEW || GRADE == PICKY) && !senses.sensed[3].is_empty() {
            self.clear_heading(sums, whole_crowd)
                .scatter(slots, &senses.sensed[3]);
        }
        let neighbors: S::u32s = (sums.neighbors * whole_crowd).to_int();
        let shares_spot = sums.on_my_spot.simd_gt(1.0) & self.used;
        let crowds = shares_spot.select(neighbors | Senses::SHARES_SPOT, neighbors);
        for (slot, crowd) in slots.iter().zip(crowds.as_slice()) {
            senses.crowds[*slot as usize].store(*crowd, Relaxed);
            tally.neighbors += u64::from(crowd & !Senses::SHARES_SPOT);
        }
        tally.any_share_a_spot |= shares_spot.any_true();
    }
}
