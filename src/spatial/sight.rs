//! What a flock looks for, and how it samples a crowd.

use bevy::prelude::*;

use super::entry::Entry;
use crate::{
    flock::Flock,
    model::{
        math::{TINY, unit},
        random::{Purpose, Random},
    },
    rules::{NeighborRules, Rule, RuleKind, window::Window},
};

/// A squared distance up to this is the very same spot.
pub(super) const SAME_SPOT: f32 = TINY * TINY;

/// Widens the distance to the last of the nearest boids, so that rounding never drops that boid.
pub(super) const NEAREST_SLACK: f32 = 1.000_001;

/// A flock's settings in the form that the search wants.
pub(crate) struct Sight<'a> {
    pub flock: &'a Flock,
    random: Random,
    pub reach: f32,
    pub rules: NeighborRules,
    common_settings: [Rule; RuleKind::COUNT],
    radii_squared: [f32; RuleKind::COUNT],
    windows: [Window; RuleKind::COUNT],
    /// The cosine of half the field of view, unless boids see all round.
    pub least_cosine: Option<f32>,
    /// The axis and thickness of layers.
    pub layers: Option<(usize, f32)>,
}

impl<'a> Sight<'a> {
    pub fn new(flock: &'a Flock, step: u64) -> Self {
        let common_settings = RuleKind::ALL.map(|kind| flock.rule(kind));
        let Flock {
            field_of_view,
            layers,
            ..
        } = *flock;
        Self {
            flock,
            random: Random::new(flock.seed, step),
            reach: flock.reach(),
            rules: flock.neighbor_rules(),
            common_settings,
            radii_squared: common_settings.map(|rule| rule.reach() * rule.reach()),
            windows: windows(&common_settings, flock.zonal),
            least_cosine: (field_of_view < 360.0)
                .then(|| libm::cosf(field_of_view.to_radians() / 2.0)),
            layers: (layers.thickness > 0.0).then_some((layers.axis as usize, layers.thickness)),
        }
    }

    #[inline(always)]
    pub fn rule(&self, kind: RuleKind) -> &Rule {
        &self.common_settings[kind as usize]
    }

    /// Zero for a rule that is off.
    #[inline(always)]
    pub fn radius_squared(&self, kind: RuleKind) -> f32 {
        self.radii_squared[kind as usize]
    }

    #[inline(always)]
    pub fn is_on(&self, kind: RuleKind) -> bool {
        self.radius_squared(kind) > 0.0
    }

    #[inline(always)]
    pub fn window(&self, kind: RuleKind) -> &Window {
        &self.windows[kind as usize]
    }

    /// Whether sensing takes more than a radius and a falloff for each rule.
    pub fn is_detailed(&self) -> bool {
        let is_detailed =
            |kind| *self.window(kind) != Window::OPEN || self.rule(kind).weighs_border();
        let mut on = RuleKind::ALL.into_iter().filter(|kind| self.is_on(*kind));
        self.flock.zonal || self.flock.has_maneuvers() || on.any(is_detailed)
    }

    /// Whether a rule senses nothing while separation has a neighbour.
    #[inline(always)]
    pub fn gives_way(&self, kind: RuleKind) -> bool {
        self.flock.zonal && kind != RuleKind::Separation
    }

    /// Whether the field of view and the layers let one boid see another at this offset.
    pub fn notices(&self, boid: &Entry, other: &Entry, offset: Vec3) -> bool {
        let heading = unit(boid.velocity);
        let is_behind = self.least_cosine.is_some_and(|least| {
            heading != Vec3::ZERO && heading.dot(offset) / offset.length() < least
        });
        let is_lower = self.layers.is_some_and(|(axis, thickness)| {
            let layer = |boid: &Entry| (boid.position[axis] / thickness).floor();
            layer(other) < layer(boid)
        });
        !is_behind && !is_lower
    }

    /// The most boids that one looks at, however few of them turn out to be neighbours.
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
            first: self.random.stream(rank as u32, Purpose::Sample).bits() as usize,
        }
    }
}

/// With zones, each of the classic rules begins where those before it end.
fn windows(rules: &[Rule; RuleKind::COUNT], is_zonal: bool) -> [Window; RuleKind::COUNT] {
    let mut taken = 0.0_f32;
    RuleKind::ALL.map(|kind| {
        let rule = &rules[kind as usize];
        if !is_zonal || !kind.is_classic() {
            return Window::new(rule, 0.0);
        }
        let window = Window::new(rule, taken);
        taken = taken.max(rule.reach());
        window
    })
}

/// How a crowd is sampled. A pass takes every `count`th candidate, which is an even sample of all.
///
/// A boid stops after the pass that takes it over the crowd limit, so a smaller crowd is seen
/// whole.
#[derive(Clone, Copy)]
pub(super) struct Passes {
    /// A power of two.
    pub count: usize,
    first: usize,
}

impl Passes {
    /// The candidate that a pass begins at.
    ///
    /// Candidates are in order of place, so passes that began side by side would sweep across the
    /// crowd and favour the side that they came from. These jump by the golden ratio.
    #[inline(always)]
    pub fn skip(self, pass: usize) -> usize {
        let jump = (self.count as f32 * 0.618) as usize | 1;
        self.first.wrapping_add(pass.wrapping_mul(jump)) & (self.count - 1)
    }
}
