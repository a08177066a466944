//! For a flock that heeds only a few nearest boids, each lane fetches its own.
//!
//! The lanes of a block have few of those in common, so showing each candidate to all of them would
//! be mostly in vain. The sums are the same, as each lane still takes its boids in order of rank.

use bevy::prelude::*;
use fearless_simd::{Simd, prelude::*};

use super::{
    block::{Block, MOST_PICKS, Picks},
    detail::{Details, Others},
    ranking::{FEW, Ranking},
    sums::{Sums, Viewpoints},
};
use crate::{
    model::lanes::{Lanes, ones, splat},
    spatial::sight::{NEAREST_SLACK, SAME_SPOT},
};

/// A *key* is a squared distance whose last bits give way to the candidate's place in the list.
const PLACE: u32 = 0x1ff;

/// The key of no boid, but for its place.
const NOBODY: f32 = f32::from_bits(f32::MAX.to_bits() & !PLACE);

impl<S: Simd, const IS_3D: bool> Block<'_, S, IS_3D> {
    /// Nothing if the list is too long for keys, or a key is too coarse to tell who is the last.
    #[inline(always)]
    pub(super) fn pick<const WRAPS: bool>(&self, ranks: &[u32]) -> Option<Picks<S>> {
        let simd = self.simd;
        let wanted = self.sight.flock.nearest as usize;
        if wanted > MOST_PICKS || ranks.len() > PLACE as usize {
            return None;
        }
        let nobody = splat(simd, NOBODY);
        let [x, y, z] = self.index.sorted.padded_positions::<IS_3D>();
        let mut keys = Ranking::<S, FEW>::new(simd, wanted + 1, NOBODY);
        let mut on_my_spot = splat(simd, 0.0);
        for (&rank, place) in ranks.iter().zip(0..) {
            let at = rank as usize;
            let offset = self.offset_to::<WRAPS>(Vec3::new(x[at], y[at], z[at]));
            let squared = offset.dot(offset);
            let is_apart = squared.simd_gt(SAME_SPOT);
            on_my_spot += ones(simd, !is_apart);
            let squared: S::u32s = is_apart.select(squared.min(nobody), nobody).bitcast();
            keys.insert(((squared & !PLACE) | place).bitcast());
        }
        let [.., last, next] = keys.places;
        let is_short = last.simd_ge(nobody);
        let last: S::f32s = (last.bitcast::<S::u32s>() | PLACE).bitcast();
        let next: S::f32s = (next.bitcast::<S::u32s>() & !PLACE).bitcast();
        if !(is_short | next.simd_gt(last * NEAREST_SLACK)).all_true() {
            return None;
        }
        let none = S::u32s::splat(simd, PLACE);
        let mut places = [none; MOST_PICKS];
        for (place, key) in places.iter_mut().zip(keys.places) {
            let is_boid = key.simd_gt(0.0) & key.simd_lt(nobody);
            *place = is_boid.select(key.bitcast::<S::u32s>() & PLACE, none);
        }
        for sorted in 1..MOST_PICKS {
            for at in (0..sorted).rev() {
                let (a, b) = (places[at], places[at + 1]);
                places[at] = a.min(b);
                places[at + 1] = a.max(b);
            }
        }
        Some(Picks {
            places,
            last: is_short.select(splat(simd, f32::INFINITY), last),
            on_my_spot,
        })
    }

    /// A function of its own, or the rest of the kernel pushes the sums out of the registers.
    #[inline(never)]
    pub(super) fn add_picks<const IS_QUICK: bool>(
        &self,
        picks: &Picks<S>,
        ranks: &[u32],
        viewpoints: &Viewpoints<S, IS_3D>,
        details: &mut Details<S, IS_3D>,
        sums: &mut Sums<S>,
    ) {
        self.simd.vectorize(
            #[inline(always)]
            || {
                let viewpoints = &viewpoints.rounded::<IS_QUICK>();
                let fetched = self.fetch(picks, ranks, viewpoints.signals);
                self.add_batch::<true>(&fetched, viewpoints, details, sums);
                sums.on_my_spot = picks.on_my_spot;
            },
        );
    }

    /// Where a lane has no pick it gets its own boid, which is no neighbour.
    #[inline(always)]
    fn fetch(&self, picks: &Picks<S>, ranks: &[u32], signals: &[Vec2]) -> Fetched<S, IS_3D> {
        let sorted = &self.index.sorted;
        let [x, y, z] = sorted.padded_positions::<IS_3D>();
        let [vx, vy, vz] = sorted.padded_velocities::<IS_3D>();
        let nothing = Lanes::splat(self.simd, Vec3::ZERO);
        let mut fetched = Fetched {
            count: (self.sight.flock.nearest as usize).min(MOST_PICKS),
            positions: [self.position; MOST_PICKS],
            velocities: [nothing; MOST_PICKS],
            signals: [nothing.cast(); MOST_PICKS],
        };
        for (pick, places) in picks.places.iter().enumerate().take(fetched.count) {
            for (lane, place) in places.as_slice().iter().enumerate() {
                let Some(&rank) = ranks.get(*place as usize) else {
                    continue;
                };
                let at = rank as usize;
                fetched.positions[pick].set(lane, Vec3::new(x[at], y[at], z[at]));
                fetched.velocities[pick].set(lane, Vec3::new(vx[at], vy[at], vz[at]));
                if !signals.is_empty() {
                    let signal = signals[sorted.slots[at] as usize];
                    fetched.signals[pick].set(lane, signal.extend(0.0));
                }
            }
        }
        fetched
    }
}

struct Fetched<S: Simd, const IS_3D: bool> {
    count: usize,
    positions: [Lanes<S, IS_3D>; MOST_PICKS],
    velocities: [Lanes<S, IS_3D>; MOST_PICKS],
    signals: [Lanes<S, false>; MOST_PICKS],
}

impl<S: Simd, const IS_3D: bool> Others<S, IS_3D> for Fetched<S, IS_3D> {
    #[inline(always)]
    fn count(&self) -> usize {
        self.count.min(MOST_PICKS)
    }

    #[inline(always)]
    fn position(&self, number: usize) -> Lanes<S, IS_3D> {
        self.positions[number]
    }

    #[inline(always)]
    fn velocity(&self, number: usize) -> Lanes<S, IS_3D> {
        self.velocities[number]
    }

    #[inline(always)]
    fn signal(&self, number: usize) -> Lanes<S, false> {
        self.signals[number]
    }
}
