//! A boid as the index holds it.

use bevy::prelude::*;

/// A boid at the start of a step.
#[derive(Clone, Copy, Default)]
pub(crate) struct Entry {
    pub position: Vec3,
    pub velocity: Vec3,
}
