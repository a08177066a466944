//! What a flock looks for, and what each of its boids found.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use bevy::prelude::*;

use super::Entry;
use crate::{
    flock::{Flock, motion::Motion},
    model::random::Purpose,
    rules::rule::{Reduce, Response, TINY, unit},
};

/// A squared distance up to this is the very same spot.
pub(super) const SAME_SPOT: f32 = TINY * TINY;

/// Widens the distance to the last of the nearest boids, so that rounding never drops that boid.
pub(super) const NEAREST_SLACK: f32 = 1.000_001;

/// A flock's settings in the form that the search wants.
pub(crate) struct Sight<'a> {
    pub flock: &'a Flock,
    motion: Motion<'a>,
    pub reach: f32,
    /// Separation, alignment, cohesion and view; zero when off.
    pub radii_squared: [f32; 4],
    /// The cosine of half the field of view, unless boids see all round.
    pub least_cosine: Option<f32>,
    /// Of the view rule.
    pub(super) cone_cosine: f32,
    /// The axis and thickness of layers.
    pub layers: Option<(usize, f32)>,
}

impl<'a> Sight<'a> {
    pub fn new(flock: &'a Flock, step: u64) -> Self {
        Self {
            flock,
            motion: Motion::new(flock, step),
            reach: flock.reach(),
            radii_squared: flock.radii().map(|radius| radius * radius),
            least_cosine: (flock.field_of_view < 360.0)
                .then(|| (flock.field_of_view.to_radians() / 2.0).cos()),
            cone_cosine: flock.view.cone.cos(),
            layers: (flock.layers.thickness > 0.0)
                .then_some((flock.layers.axis as usize, flock.layers.thickness)),
        }
    }

    /// Whether the field of view and the layers let one boid see another at this offset.
    pub fn notices(&self, boid: &Entry, other: &Entry, offset: Vec3) -> bool {
        let heading = unit(boid.velocity);
        let behind =
            |least: f32| heading != Vec3::ZERO && heading.dot(offset) / offset.length() < least;
        let lower = |(axis, thick): (usize, f32)| {
            (other.position[axis] / thick).floor() < (boid.position[axis] / thick).floor()
        };
        !self.least_cosine.is_some_and(behind) && !self.layers.is_some_and(lower)
    }

    /// Whether a rule needs its neighbours counted. A rule that only steers needs just a direction.
    pub fn takes_mean(&self, rule: usize) -> bool {
        let rule = self.flock.rules()[rule];
        rule.reduce == Reduce::Mean && rule.response == Response::Direct
    }

    /// With a crowd limit, a boid looks at no more boids than this, however few of them turn out to be neighbours.
    pub fn most_candidates(&self) -> usize {
        match self.flock.crowd_limit as usize {
            0 => usize::MAX,
            limit => limit.max(16).saturating_mul(64),
        }
    }

    /// How to look through this many candidates.
    #[inline(always)]
    pub(super) fn passes(&self, candidates: usize, rank: usize) -> Passes {
        let limit = self.flock.crowd_limit as usize;
        let heeds_few = (1..=limit).contains(&(self.flock.nearest as usize))
            && candidates <= self.most_candidates();
        if limit == 0 || candidates <= limit || heeds_few {
            return Passes { count: 1, first: 0 };
        }
        Passes {
            count: candidates.div_ceil(limit).next_power_of_two(),
            first: self.motion.dice(rank as u32, Purpose::Sample).bits() as usize,
        }
    }
}

/// A pass takes every `count`th candidate, which is an even sample of them all. A boid stops after the
/// pass that takes it over the crowd limit, so a smaller crowd is always seen whole.
#[derive(Clone, Copy)]
pub(super) struct Passes {
    /// A power of two.
    pub count: usize,
    first: usize,
}

impl Passes {
    /// The candidate that a pass begins at. Candidates are in order of place, so passes that began side
    /// by side would sweep across the crowd and favour the side they came from. These jump by the golden ratio.
    #[inline(always)]
    pub fn skip(self, pass: usize) -> usize {
        self.first
            .wrapping_add(pass.wrapping_mul((self.count as f32 * 0.618) as usize | 1))
            & (self.count - 1)
    }
}

/// What each boid sensed, by slot. A rule that is off has no column.
///
/// Jobs write here and there among each other's slots, so the columns are atomic. That costs nothing.
#[derive(Default)]
pub(crate) struct Senses {
    /// `m` of separation, alignment and cohesion, and the heading that the view rule wants: the bits of two or three numbers a boid.
    pub sensed: [Vec<AtomicU32>; 4],
    pub is_3d: bool,
    /// The number of neighbours, with [`Self::SHARES_SPOT`] set if another boid is on the same spot.
    pub(super) crowds: Vec<AtomicU32>,
    pub tally: Tally,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Tally {
    pub any_share_a_spot: bool,
    pub neighbors: u64,
}

impl Senses {
    pub(super) const SHARES_SPOT: u32 = 1 << 31;

    #[inline(always)]
    pub fn dimensions(&self) -> usize {
        2 + usize::from(self.is_3d)
    }

    #[inline(always)]
    fn numbers(&self, rule: usize, slot: usize) -> &[AtomicU32] {
        self.sensed[rule]
            .get(slot * self.dimensions()..(slot + 1) * self.dimensions())
            .unwrap_or_default()
    }

    #[inline(always)]
    pub fn get(&self, rule: usize, slot: usize) -> Vec3 {
        let number = |axis| {
            self.numbers(rule, slot)
                .get(axis)
                .map_or(0.0, |bits: &AtomicU32| f32::from_bits(bits.load(Relaxed)))
        };
        Vec3::new(number(0), number(1), number(2))
    }

    pub(super) fn store(&self, rule: usize, slot: usize, sensed: Vec3) {
        self.numbers(rule, slot)
            .iter()
            .zip(sensed.to_array())
            .for_each(|(bits, number)| bits.store(number.to_bits(), Relaxed));
    }

    #[inline(always)]
    pub fn neighbors(&self, slot: usize) -> u32 {
        self.crowds
            .get(slot)
            .map_or(0, |crowd| crowd.load(Relaxed) & !Self::SHARES_SPOT)
    }

    pub fn shares_a_spot(&self, slot: usize) -> bool {
        self.crowds
            .get(slot)
            .is_some_and(|crowd| crowd.load(Relaxed) & Self::SHARES_SPOT != 0)
    }

    pub fn mean_neighbors(&self) -> f32 {
        (self.tally.neighbors as f64 / self.crowds.len().max(1) as f64) as f32
    }
}

/// The heading that clears the view: `velocity` turned by a rotation vector.
pub(super) fn turned(velocity: Vec3, rotation: Vec3) -> Vec3 {
    Quat::from_scaled_axis(rotation) * velocity
}
