//! Wandering: each boid follows a whim of its own, which drifts smoothly.

use bevy::prelude::*;

use crate::model::random::{Purpose, Random};

/// From one whim to the next.
const WHIM_TICKS: f32 = 48.0;

/// Steps from one whim to the next.
pub(crate) fn whim_steps(dt: f32) -> u32 {
    ((WHIM_TICKS / dt) as u32).max(2)
}

/// A blend of a boid's last whim and its next. Each boid changes its mind at a time of its own.
pub(crate) fn whim(random: Random, boid: u32, dt: f32, is_3d: bool) -> Vec3 {
    let stream = |step| random.at_step(step).stream(boid, Purpose::Wander);
    let period = whim_steps(dt);
    let time = random.step.wrapping_add(stream(0).bits() % period);
    let last = stream(time / period + 1).direction(is_3d);
    let next = stream(time / period + 2).direction(is_3d);
    last.lerp(next, (time % period) as f32 / period as f32)
}
