//! The sums of the detailed grade. All its rules and their windows would not fit in the registers
//! together, so each has a loop of its own over what one loop has found out about the candidates.

use bevy::prelude::*;
use fearless_simd::{Simd, prelude::*};

use super::{
    block::Block,
    sums::{Sums, Viewpoints},
};
use crate::{
    model::lanes::{Lanes, ones, only, splat},
    rules::{
        RuleKind, for_each_rule,
        neighbor_rule::{NeighborRule, Observers, Pairs, TermSums},
    },
};

/// The most candidates that are kept at once.
const BATCH: usize = 48;

/// Room for what is found out about a batch of candidates.
pub(super) struct Details<S: Simd, const IS_3D: bool>([Found<S, IS_3D>; BATCH]);

impl<S: Simd, const IS_3D: bool> Details<S, IS_3D> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        let zero = splat(simd, 0.0);
        let nothing = Found {
            offset: Lanes::splat(simd, Vec3::ZERO),
            squared: zero,
            inverse_distance: zero,
            cosine: zero,
        };
        Self([nothing; BATCH])
    }
}

/// One candidate, from each lane.
#[derive(Clone, Copy)]
struct Found<S: Simd, const IS_3D: bool> {
    offset: Lanes<S, IS_3D>,
    /// Endless in the lanes whose neighbour it is not.
    squared: S::f32s,
    inverse_distance: S::f32s,
    /// Of the angle from the heading. A boid that stands still has all straight ahead.
    cosine: S::f32s,
}

/// A batch of candidates for each lane.
pub(super) trait Others<S: Simd, const IS_3D: bool> {
    fn count(&self) -> usize;
    fn position(&self, number: usize) -> Lanes<S, IS_3D>;
    fn velocity(&self, number: usize) -> Lanes<S, IS_3D>;
    fn signal(&self, number: usize) -> Lanes<S, false>;
}

/// The same ones for all lanes.
struct Shared<'a, S> {
    simd: S,
    ranks: &'a [u32],
    positions: [&'a [f32]; 3],
    velocities: [&'a [f32]; 3],
    slots: &'a [u32],
    signals: &'a [Vec2],
}

impl<S: Simd> Shared<'_, S> {
    #[inline(always)]
    fn read<const IS_3D: bool>(&self, [x, y, z]: [&[f32]; 3], number: usize) -> Lanes<S, IS_3D> {
        let at = self.ranks[number] as usize;
        Lanes::splat(self.simd, Vec3::new(x[at], y[at], z[at]))
    }
}

impl<S: Simd, const IS_3D: bool> Others<S, IS_3D> for Shared<'_, S> {
    #[inline(always)]
    fn count(&self) -> usize {
        self.ranks.len()
    }

    #[inline(always)]
    fn position(&self, number: usize) -> Lanes<S, IS_3D> {
        self.read(self.positions, number)
    }

    #[inline(always)]
    fn velocity(&self, number: usize) -> Lanes<S, IS_3D> {
        self.read(self.velocities, number)
    }

    #[inline(always)]
    fn signal(&self, number: usize) -> Lanes<S, false> {
        let slot = self.slots[self.ranks[number] as usize];
        Lanes::splat(self.simd, self.signals[slot as usize].extend(0.0))
    }
}

impl<S: Simd, const IS_3D: bool> Block<'_, S, IS_3D> {
    #[inline(always)]
    pub(super) fn add_in_detail<const WRAPS: bool>(
        &self,
        ranks: &[u32],
        viewpoints: &Viewpoints<S, IS_3D>,
        details: &mut Details<S, IS_3D>,
        sums: &mut Sums<S>,
    ) {
        let sorted = &self.index.sorted;
        for ranks in ranks.chunks(BATCH) {
            let others = Shared {
                simd: self.simd,
                ranks,
                positions: sorted.padded_positions::<IS_3D>(),
                velocities: sorted.padded_velocities::<IS_3D>(),
                slots: &sorted.slots,
                signals: viewpoints.signals,
            };
            self.add_batch::<WRAPS>(&others, viewpoints, details, sums);
        }
    }

    #[inline(always)]
    pub(super) fn add_batch<const WRAPS: bool>(
        &self,
        others: &impl Others<S, IS_3D>,
        viewpoints: &Viewpoints<S, IS_3D>,
        Details(found): &mut Details<S, IS_3D>,
        sums: &mut Sums<S>,
    ) {
        let found = &mut found[..others.count()];
        let mut held = *sums;
        for (number, found) in found.iter_mut().enumerate() {
            *found = self.find::<WRAPS>(others.position(number), viewpoints, &mut held);
        }
        if !viewpoints.signals.is_empty() {
            for (number, found) in found.iter().enumerate() {
                let heard = ones(self.simd, found.squared.simd_lt(f32::INFINITY));
                held.heard.add_scaled(others.signal(number), heard);
            }
        }
        *sums = held;
        for_each_rule!(self.sight.rules, |kind, rule| {
            if kind.is_classic() || self.sight.is_on(kind) {
                let terms = &mut sums.rules[kind as usize];
                self.add_rule((kind, rule), others, found, &viewpoints.boids, terms);
            }
        });
    }

    #[inline(always)]
    fn find<const WRAPS: bool>(
        &self,
        position: Lanes<S, IS_3D>,
        viewpoints: &Viewpoints<S, IS_3D>,
        sums: &mut Sums<S>,
    ) -> Found<S, IS_3D> {
        let boids = &viewpoints.boids;
        let other = self.sight_of::<WRAPS>(position, viewpoints, true, sums);
        let per_distance = only::<S>(other.seen, other.inverse_distance);
        sums.bearings
            .add_scaled_with(boids.rounding, other.offset.cast(), per_distance);
        let cosine = boids.heading.dot_with(boids.rounding, other.offset) * other.inverse_distance;
        let endless = splat(self.simd, f32::INFINITY);
        Found {
            offset: other.offset,
            squared: other.seen.select(other.squared, endless),
            inverse_distance: other.inverse_distance,
            cosine: boids.is_moving.select(cosine, splat(self.simd, 1.0)),
        }
    }

    /// With `Window::admits` and `Window::fade` for each lane.
    #[inline(always)]
    fn add_rule(
        &self,
        (kind, rule): (RuleKind, &impl NeighborRule),
        others: &impl Others<S, IS_3D>,
        found: &[Found<S, IS_3D>],
        boids: &Observers<S, IS_3D>,
        terms: &mut TermSums<S>,
    ) {
        let window = *self.sight.window(kind);
        let radius_squared = self.sight.radius_squared(kind);
        let fade_slope = splat(self.simd, -window.fade_slope);
        let fade_start = splat(self.simd, window.fade_start);
        let mut held = *terms;
        for (number, found) in found.iter().enumerate() {
            let distance = found.squared * found.inverse_distance;
            let fade = boids
                .rounding
                .mul_add::<S>(distance, fade_slope, fade_start);
            let mut attenuation = self.attenuation::<false>(kind, found.inverse_distance);
            if let Some(attenuation) = &mut attenuation {
                *attenuation *= fade.min(1.0);
            }
            let pairs = Pairs {
                boids,
                offset: found.offset,
                velocity: others.velocity(number),
                inverse_distance: found.inverse_distance,
                within: found.squared.simd_lt(radius_squared)
                    & found.squared.simd_ge(window.inner_squared)
                    & found.cosine.simd_ge(window.least_cosine),
                attenuation,
                is_plain: false,
                needs_count: true,
            };
            rule.add_terms(&pairs, &mut held);
        }
        *terms = held;
    }
}
