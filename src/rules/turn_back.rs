//! Turning back: in a world whose edges steer, a boid within the margin is pulled inward.

use bevy::prelude::*;

use crate::model::{bounds::Bounds, speed::Pace};

/// The pull grows without limit, so no other rule can outweigh it for long.
pub(crate) fn force(world: &Bounds, position: Vec3, velocity: Vec3, pace: &Pace) -> Vec3 {
    let free = (world.size / 2.0 - world.margin).max(Vec3::ZERO);
    let depth = (position.abs() - free).max(Vec3::ZERO) / world.margin;
    let inward = -position.signum();
    // Letting go at cruising speed stops the walls from acting as a spring.
    let wanted = (velocity * inward).cmplt(Vec3::splat(pace.cruise.max(pace.least)));
    Vec3::select(wanted, inward * depth * world.turn_force, Vec3::ZERO)
}
