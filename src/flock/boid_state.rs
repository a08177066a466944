//! One boid as plain data.

use bevy::prelude::*;

use super::Flock;
use crate::model::start::Start;

/// One boid, as plain data in its flock's space.
#[derive(Clone, Copy, Debug, Default, Reflect)]
#[non_exhaustive]
#[type_path = "bevy_murmur::model::start"]
pub struct BoidState {
    /// Where it is.
    pub position: Vec3,
    /// How far it moves in a tick.
    pub velocity: Vec3,
    /// How many neighbours it saw in the last step.
    pub neighbors: u32,
    /// How fast it has been turning left, in radians a step. Kept only for a look with trails or banking.
    pub turn: f32,
    /// Its own colour, if it has a [`Tint`](crate::Tint).
    pub tint: Option<Srgba>,
    pub(crate) id: u32,
    /// For the Verlet integrator.
    pub(crate) last_acceleration: Vec3,
    pub(crate) keepsake: Option<[f32; 4]>,
}

/// Compares what can be seen of two boids.
impl PartialEq for BoidState {
    fn eq(&self, other: &Self) -> bool {
        let seen = |boid: &Self| {
            (
                boid.position,
                boid.velocity,
                boid.neighbors,
                boid.turn,
                boid.tint,
            )
        };
        seen(self) == seen(other)
    }
}

impl BoidState {
    /// A boid here, moving so.
    pub fn new(position: Vec3, velocity: Vec3) -> Self {
        Self {
            position,
            velocity,
            ..default()
        }
    }

    /// The boid of a flock that is born with this id.
    pub(crate) fn born(flock: &Flock, start: &Start, id: u32) -> Self {
        let (position, heading) = start.position_and_heading(&flock.world, flock.seed, id);
        Self::new(position, heading * flock.speed.start)
    }

    /// The same boid under a new id, with no history.
    pub(crate) fn reborn(self, id: u32) -> Self {
        Self {
            id,
            last_acceleration: Vec3::ZERO,
            ..self
        }
    }
}
