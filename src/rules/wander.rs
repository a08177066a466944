//! Wandering: each boid follows a whim of its own, which drifts smoothly.

use bevy::prelude::*;

use crate::model::random::{Purpose, Random};

/// A blend of a boid's last whim and its next. Each boid changes its mind at a time of its own,
/// once in `period` steps.
pub(crate) fn whim(random: Random, boid: u32, period: u32, is_3d: bool) -> Vec3 {
    let stream = |step| random.at_step(step).stream(boid, Purpose::Wander);
    let time = random.step.wrapping_add(stream(0).bits() % period);
    let last = stream(time / period + 1).direction(is_3d);
    let next = stream(time / period + 2).direction(is_3d);
    last.lerp(next, (time % period) as f32 / period as f32)
}
