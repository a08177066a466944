//! Boids that a flock is given to start with.

use bevy::prelude::*;

use crate::flock::boid_state::BoidState;

/// The boids that a [`Flock`](crate::Flock) on the same entity starts and restarts with, in place
/// of random ones.
#[derive(Component, Clone, Debug, Default, PartialEq, Reflect)]
#[reflect(Component, Default)]
#[type_path = "bevy_murmur::simulation::state"]
pub struct StartingBoids(pub Vec<BoidState>);

/// Beside [`StartingBoids`] from a saved state: they keep their ids, and the flock goes on from
/// here.
#[derive(Component, Clone, Copy, Debug, PartialEq)]
pub(crate) struct Resumed {
    pub step: u64,
    pub next_id: u32,
}
