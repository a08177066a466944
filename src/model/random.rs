//! Random numbers that depend only on seed, boid and step.
//!
//! So they do not depend on order or threads, and `shaders/model/random.wgsl` draws the same ones.

use std::f32::consts::TAU;

use bevy::prelude::*;

use super::portable::way_at;

/// What a number is drawn for, so that two uses never share one.
#[derive(Clone, Copy)]
pub(crate) enum Purpose {
    Noise = 1,
    Nudge = 2,
    Heading = 3,
    Bounce = 4,
    Spread = 5,
    Wander = 6,
    Sample = 7,
    Perch = 8,
    Swell = 9,
    Maneuver = 10,
}

/// The PCG output permutation, used as a hash.
#[inline(always)]
fn scramble(input: u32) -> u32 {
    let state = input.wrapping_mul(747_796_405).wrapping_add(2_891_336_453);
    let word = ((state >> ((state >> 28) + 4)) ^ state).wrapping_mul(277_803_737);
    (word >> 22) ^ word
}

/// The source of one flock's random streams in one step.
#[derive(Clone, Copy)]
pub(crate) struct Random {
    /// Cut down to the 32 bits that a shader can take.
    pub seed: u32,
    pub step: u32,
}

impl Random {
    pub fn new(seed: u64, step: u64) -> Self {
        Self {
            seed: scramble(seed as u32 ^ scramble((seed >> 32) as u32)),
            step: step as u32,
        }
    }

    /// The source as it is in another step. Step 0 serves for what a boid keeps for life.
    #[inline(always)]
    pub fn at_step(self, step: u32) -> Self {
        Self { step, ..self }
    }

    #[inline(always)]
    pub fn stream(self, boid: u32, purpose: Purpose) -> RandomStream {
        let moment = scramble(scramble(self.seed ^ purpose as u32).wrapping_add(self.step));
        RandomStream(scramble(boid.wrapping_add(moment)) ^ moment)
    }
}

/// The numbers that one boid draws for one purpose in one step.
pub(crate) struct RandomStream(u32);

impl RandomStream {
    #[inline(always)]
    pub fn bits(&mut self) -> u32 {
        self.0 = scramble(self.0);
        self.0
    }

    /// From 0 up to 1.
    #[inline(always)]
    pub fn share(&mut self) -> f32 {
        (self.bits() >> 8) as f32 / (1 << 24) as f32
    }

    /// From -1 up to 1.
    #[inline(always)]
    pub fn signed(&mut self) -> f32 {
        self.share() * 2.0 - 1.0
    }

    pub fn direction(&mut self, is_3d: bool) -> Vec3 {
        direction(self.share(), self.share(), is_3d)
    }
}

/// An evenly spread unit vector from two even shares.
pub(crate) fn direction(around: f32, height: f32, is_3d: bool) -> Vec3 {
    let z = if is_3d { height * 2.0 - 1.0 } else { 0.0 };
    (way_at(around * TAU) * (1.0 - z * z).sqrt()).extend(z)
}
