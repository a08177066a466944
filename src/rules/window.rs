//! A rule's *window*: which of a boid's neighbours it heeds within its radius, and how fully.

use super::rule::Rule;
use crate::model::math::TINY;

/// Below every cosine, however it is rounded.
const ALL_ROUND: f32 = -2.0;

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Window {
    /// A nearer neighbour is in the zone of an earlier rule.
    pub inner_squared: f32,
    /// Of the angle from the heading.
    pub least_cosine: f32,
    /// A term is multiplied by this, less `fade_slope` times its distance, if that is below one.
    pub fade_start: f32,
    pub fade_slope: f32,
}

impl Window {
    /// Every neighbour, in full.
    pub const OPEN: Self = Self {
        inner_squared: 0.0,
        least_cosine: ALL_ROUND,
        fade_start: 1.0,
        fade_slope: 0.0,
    };

    pub fn new(rule: &Rule, inner_radius: f32) -> Self {
        let mut window = Self {
            inner_squared: inner_radius * inner_radius,
            ..Self::OPEN
        };
        if rule.field_of_view < 360.0 {
            window.least_cosine = libm::cosf(rule.field_of_view.to_radians() / 2.0);
        }
        if rule.softness > 0.0 {
            window.fade_start = 1.0 / rule.softness.max(1e-4);
            window.fade_slope = window.fade_start / rule.radius.max(TINY);
        }
        window
    }

    /// A boid at rest sees all round, so for it `cosine` is 1.
    pub fn admits(&self, distance_squared: f32, cosine: f32) -> bool {
        distance_squared >= self.inner_squared && cosine >= self.least_cosine
    }

    pub fn fade(&self, distance: f32) -> f32 {
        (self.fade_start - self.fade_slope * distance).min(1.0)
    }
}
