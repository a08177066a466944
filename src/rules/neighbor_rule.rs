//! What a neighbour rule is.
//!
//! Each neighbour within the rule's radius gives a *term*, which is divided by its distance to the
//! power of the falloff. The sum or mean of the terms is what the rule *senses*, and
//! [`Rule::force`] turns that into an acceleration. A rule says what its term is three times: for
//! one pair of boids, which is the reference; for a vector of pairs; and in WGSL.

use bevy::prelude::*;
use fearless_simd::Simd;

use super::rule::Rule;
use crate::model::{
    lanes::{Lanes, ones, only, splat},
    rounding::Rounding,
};

/// Whatever takes lanes must be `#[inline(always)]`, or it gets no vector instructions.
pub(crate) trait NeighborRule {
    /// The type of its field in `Flock`.
    type Settings;

    /// Whether it is one of Reynolds' three, which every neighbour counts for. The fastest kernels
    /// compute these always, and no others.
    const IS_CLASSIC: bool = false;

    /// The falloff that the plain kernels are compiled for.
    const PLAIN_FALLOFF: u32 = 0;

    /// Its twin, which defines `NAME_term` and `NAME_sensed`.
    #[cfg_attr(not(feature = "gpu"), expect(dead_code))]
    const SHADER: &'static str;

    /// Its settings in a default flock. A new rule must be off, so that stored scenes fly as
    /// before.
    fn default_settings() -> Self::Settings;

    /// Its radius, weight, falloff, reduction and response.
    fn common_settings(settings: &Self::Settings) -> Rule;

    fn new(settings: &Self::Settings) -> Self;

    /// Whether its own settings let the plain kernels run it.
    fn is_plain(&self) -> bool {
        true
    }

    /// Its own settings, as its twin gets them.
    #[cfg_attr(not(feature = "gpu"), expect(dead_code))]
    fn shader_settings(&self) -> Vec4 {
        Vec4::ZERO
    }

    /// What a neighbour adds, unless it does not count.
    fn term(&self, pair: &Pair) -> Option<Vec3>;

    /// What a boid senses, given the sum or mean of at least one term.
    fn sensed(&self, total: Vec3, _velocity: Vec3) -> Vec3 {
        total
    }

    /// Adds [`Self::term`] to each lane's sum.
    fn add_terms<S: Simd, const IS_3D: bool>(
        &self,
        pairs: &Pairs<S, IS_3D>,
        sums: &mut TermSums<S>,
    );

    /// [`Self::sensed`] for each lane, whose total is its sum times `scale`.
    #[inline(always)]
    fn sensed_lanes<S: Simd, const IS_3D: bool>(
        &self,
        sums: &TermSums<S>,
        scale: S::f32s,
        _boids: &Observers<S, IS_3D>,
    ) -> Lanes<S, IS_3D> {
        sums.total.cast().times(scale)
    }
}

/// A boid and one of its neighbours.
pub(crate) struct Pair {
    pub own_velocity: Vec3,
    /// From the boid to the neighbour.
    pub offset: Vec3,
    /// The neighbour's.
    pub velocity: Vec3,
}

/// The boid of each lane.
#[derive(Clone, Copy)]
pub(crate) struct Observers<S: Simd, const IS_3D: bool> {
    pub simd: S,
    /// For what is worked out for each pair.
    pub rounding: Rounding,
    pub velocity: Lanes<S, IS_3D>,
    pub heading: Lanes<S, IS_3D>,
    pub is_moving: S::mask32s,
}

/// A [`Pair`] for each lane: its boid, and one candidate that all lanes are shown.
pub(crate) struct Pairs<'a, S: Simd, const IS_3D: bool> {
    pub boids: &'a Observers<S, IS_3D>,
    pub offset: Lanes<S, IS_3D>,
    pub velocity: Lanes<S, IS_3D>,
    /// One over the distance.
    pub inverse_distance: S::f32s,
    /// The lanes that have the candidate as a neighbour within the rule's radius.
    pub within: S::mask32s,
    /// What the falloff multiplies a term by, unless that is known to be one.
    pub attenuation: Option<S::f32s>,
    /// Whether this is a plain kernel, so that [`NeighborRule::is_plain`] is known to hold.
    pub is_plain: bool,
    /// Whether the rule's count may differ from the number of neighbours.
    pub needs_count: bool,
}

/// One rule's terms so far, for each lane.
#[derive(Clone, Copy)]
pub(crate) struct TermSums<S: Simd> {
    /// It has a z also in 2D, for a rule that sums rotations.
    pub total: Lanes<S, true>,
    pub count: S::f32s,
}

impl<S: Simd> TermSums<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        Self {
            total: Lanes::splat(simd, Vec3::ZERO),
            count: splat(simd, 0.0),
        }
    }

    /// Adds a term, with the rule's falloff, in the lanes that are within the rule's radius.
    #[inline(always)]
    pub fn add<const IS_3D: bool>(&mut self, pairs: &Pairs<S, IS_3D>, term: Lanes<S, IS_3D>) {
        let mut total = self.total.cast::<IS_3D>();
        let simd = pairs.boids.simd;
        let (weight, rounding) = match pairs.attenuation {
            Some(attenuation) => (only::<S>(pairs.within, attenuation), pairs.boids.rounding),
            // A product with 0 or 1 has nothing to round.
            None => (ones(simd, pairs.within), Rounding::Quick),
        };
        total.add_scaled_with(rounding, term, weight);
        self.total = total.cast();
        if pairs.needs_count {
            self.count += ones(simd, pairs.within);
        }
    }
}
