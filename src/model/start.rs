//! Where boids begin.

use bevy::prelude::*;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;

use super::{bounds::Bounds, math::unit, random::direction};
use crate::settings::{ANY, LENGTH, PLACE, SCALE, settings};

settings! {
    /// Where new boids appear.
    #[derive(Copy)]
    #[reflect(Default)]
    pub struct Start {
        /// The radius of the ball that they start in; 0 spreads them over the whole world.
        radius: f32 = 0.0, LENGTH.usual(0.0, 1000.0);
        /// The centre of that ball.
        position: Vec3 = Vec3::ZERO, PLACE, if |start| start.radius > 0.0;
        /// What that ball is multiplied by along each axis.
        stretch: Vec3 = Vec3::ONE, SCALE, if |start| start.radius > 0.0;
        /// The way that they roughly head; zero is every way.
        heading: Vec3 = Vec3::ZERO, ANY;
        /// Flocks of one shape that have this each take a seed, a place and a roost of their own.
        apart: bool = false, ANY;
    }
}

impl Start {
    /// Each id has a generator of its own, so adding boids leaves the others alone.
    pub(crate) fn position_and_heading(&self, world: &Bounds, seed: u64, id: u32) -> (Vec3, Vec3) {
        let seed = seed.wrapping_mul(0x9e37_79b9_7f4a_7c15) ^ u64::from(id);
        let mut generator = Pcg32::seed_from_u64(seed);
        let [x, y, z, around, height]: [f32; 5] = std::array::from_fn(|_| generator.random());
        let position = if self.radius > 0.0 {
            let distance = if world.is_3d() {
                libm::cbrtf(z)
            } else {
                z.sqrt()
            };
            let in_ball = direction(x, y, world.is_3d()) * distance * self.radius;
            self.position * world.axes() + in_ball * self.stretch
        } else {
            (Vec3::new(x, y, z) - 0.5) * world.size
        };
        let bias = unit(self.heading * world.axes()) * 4.0;
        let heading = unit(direction(around, height, world.is_3d()) + bias);
        (position, heading)
    }
}
