//! Where boids begin.

use bevy::prelude::*;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;

use super::random::direction;
use crate::{
    flock::Flock,
    rules::rule::unit,
    settings::{ANY, LENGTH, PLACE, settings},
};

/// One boid, as plain data in its flock's space.
#[derive(Clone, Copy, Debug, Default, Reflect)]
#[non_exhaustive]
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
}

settings! {
    /// Where new boids appear.
    #[derive(Copy)]
    pub struct Start {
        /// The radius of the ball that they start in; 0 spreads them over the whole world.
        radius: f32 = 0.0, LENGTH.usual(0.0, 1000.0);
        /// The centre of that ball.
        position: Vec3 = Vec3::ZERO, PLACE, if |start| start.radius > 0.0;
        /// The way that they roughly head; zero is every way.
        heading: Vec3 = Vec3::ZERO, ANY;
    }
}

impl Start {
    /// The boid with this id. Each has a generator of its own, so adding boids leaves the others alone.
    pub(crate) fn boid(&self, flock: &Flock, id: u32) -> BoidState {
        let mut generator =
            Pcg32::seed_from_u64(flock.seed.wrapping_mul(0x9e37_79b9_7f4a_7c15) ^ u64::from(id));
        let [x, y, z, around, height]: [f32; 5] = std::array::from_fn(|_| generator.random());
        let position = if self.radius > 0.0 {
            let distance = if flock.is_3d() { z.cbrt() } else { z.sqrt() };
            self.position * flock.axes() + direction(x, y, flock.is_3d()) * distance * self.radius
        } else {
            (Vec3::new(x, y, z) - 0.5) * flock.world.size
        };
        let heading = unit(
            direction(around, height, flock.is_3d()) + unit(self.heading * flock.axes()) * 4.0,
        );
        BoidState::new(position, heading * flock.speed.start)
    }
}
