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
        let mut entry = Self::unwrapped(flock.axes(), position, velocity);
        if flock.world.period().is_some() {
            entry.position = flock.world.wrapped(entry.position);
        }
        entry
    }

    /// The same in a world that does not repeat.
    #[inline(always)]
    pub fn unwrapped(axes: Vec3, position: Vec3, velocity: Vec3) -> Self {
        Self {
            position: sane(position * axes),
            velocity: sane(velocity * axes),
        }
    }
}
