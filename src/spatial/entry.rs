//! A boid as the index holds it.

use bevy::prelude::*;

use crate::{flock::Flock, model::math::sane};

/// A boid at the start of a step.
#[derive(Clone, Copy, Default)]
pub(crate) struct Entry {
    pub position: Vec3,
    pub velocity: Vec3,
}

impl Entry {
    /// Makes whatever a game wrote safe to index.
    pub fn new(flock: &Flock, position: Vec3, velocity: Vec3) -> Self {
        let mut position = sane(position * flock.axes());
        if flock.world.period().is_some() {
            position = flock.world.wrapped(position);
        }
        Self {
            position,
            velocity: sane(velocity * flock.axes()),
        }
    }
}
