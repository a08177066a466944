//! What a boid's clips follow: how far it has strode, and how hard it is working.
//!
//! `shaders/flock/gait.wgsl` is its twin.

use bevy::prelude::*;

use super::Flock;
use crate::model::math::{TINY, unit};

/// Animations repeat after this many usual steps, so that their clocks keep their precision.
pub(crate) const ANIMATION_STEPS: f32 = 4096.0;

/// A clip plays at most this many times as fast as at cruising speed.
pub(crate) const FASTEST_STRIDE: f32 = 3.0;

/// The share of a usual step's effort that enters the smoothed effort.
const EFFORT_SMOOTHING: f32 = 0.08;

impl Flock {
    /// A boid's stride after a step at this velocity. At cruising speed a usual step adds one.
    pub(crate) fn next_stride(&self, stride: f32, velocity: Vec3) -> f32 {
        let rate = self.share_of_cruise(velocity).min(FASTEST_STRIDE);
        (stride + rate * self.usual_steps()).rem_euclid(ANIMATION_STEPS)
    }

    /// A boid's smoothed effort. It hurries above a half, and glides below minus a half.
    pub(crate) fn next_effort(&self, effort: f32, old_velocity: Vec3, velocity: Vec3) -> f32 {
        let now = if self.flies() {
            (self.speed.cruise - velocity.length()) * self.flight.effort_per_speed()
        } else {
            self.apparent_effort(old_velocity, velocity)
        };
        effort
            .clamp(-1.0, 1.0)
            .lerp(now.clamp(-1.0, 1.0), self.smoothing(EFFORT_SMOOTHING))
    }

    /// For a boid that has no thrust to go by.
    fn apparent_effort(&self, old_velocity: Vec3, velocity: Vec3) -> f32 {
        let haste = (self.share_of_cruise(velocity) - 1.0).max(0.0) * 4.0;
        let climb = if self.is_3d() { unit(velocity).y } else { 0.0 };
        let gain = velocity.length() - old_velocity.length();
        let thrust = gain / (self.max_force * self.dt).max(TINY);
        haste + climb * 2.0 + thrust.clamp(-1.0, 1.0)
    }

    fn share_of_cruise(&self, velocity: Vec3) -> f32 {
        velocity.length() / self.speed.cruise.max(TINY)
    }
}
