//! Random numbers that depend only on seed, boid and step. `shaders/common.wgsl` has the same.

use std::f32::consts::TAU;

use bevy::prelude::*;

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
}

/// The PCG output permutation, used as a hash.
#[inline(always)]
fn scramble(input: u32) -> u32 {
    let state = input.wrapping_mul(747_796_405).wrapping_add(2_891_336_453);
    let word = ((state >> ((state >> 28) + 4)) ^ state).wrapping_mul(277_803_737);
    (word >> 22) ^ word
}

/// A seed cut down to the 32 bits that a shader can take.
pub(crate) fn short_seed(seed: u64) -> u32 {
    scramble(seed as u32 ^ scramble((seed >> 32) as u32))
}

pub(crate) struct Dice(u32);

impl Dice {
    #[inline(always)]
    pub fn new(short_seed: u32, boid: u32, step: u32, purpose: Purpose) -> Self {
        let moment = scramble(scramble(short_seed ^ purpose as u32).wrapping_add(step));
        Self(scramble(boid.wrapping_add(moment)) ^ moment)
    }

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
    (Vec2::from_angle(around * TAU) * (1.0 - z * z).sqrt()).extend(z)
}
