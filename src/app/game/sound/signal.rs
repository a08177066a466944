//! The parts that sounds are made from: noise, oscillators and a filter.

use std::f32::consts::{FRAC_PI_4, PI, TAU};

use bevy::prelude::*;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;

/// Samples a second.
pub const RATE: f32 = 44_100.0;

/// The hertz of a note, in semitones from the D above middle C.
pub fn pitch(semitones: f32) -> f32 {
    293.66 * (semitones / 12.0).exp2()
}

/// Left and right, at equal power.
pub fn panned(pan: f32) -> Vec2 {
    Vec2::from_angle((pan.clamp(-1.0, 1.0) * 0.7 + 1.0) * FRAC_PI_4)
}

#[derive(Clone)]
pub struct Noise(Pcg32);

impl Noise {
    pub fn new(seed: u64) -> Self {
        Self(Pcg32::seed_from_u64(seed))
    }

    pub fn between(&mut self, least: f32, most: f32) -> f32 {
        least.lerp(most, self.0.random())
    }

    pub fn white(&mut self) -> f32 {
        self.between(-1.0, 1.0)
    }
}

/// It keeps its phase, so its pitch can slide with no break in the wave.
#[derive(Clone, Copy, Default)]
pub struct Sine {
    /// In turns. A slow wave's steps would be lost to rounding in single precision.
    phase: f64,
}

impl Sine {
    pub fn next(&mut self, hertz: f32) -> f32 {
        self.phase = (self.phase + f64::from(hertz / RATE)).fract();
        (self.phase as f32 * TAU).sin()
    }
}

/// A state-variable filter of two poles, which stays stable while it is retuned.
#[derive(Clone, Copy, Default)]
struct Poles {
    band: f32,
    low: f32,
}

impl Poles {
    /// Returns its band-pass and low-pass outputs.
    fn next(&mut self, input: f32, hertz: f32, sharpness: f32) -> (f32, f32) {
        // The tangent of an angle this small is the angle.
        let gain = PI * hertz / RATE;
        let band =
            (self.band + gain * (input - self.low)) / (1.0 + gain * (gain + 1.0 / sharpness));
        let low = self.low + gain * band;
        self.band = 2.0 * band - self.band;
        self.low = 2.0 * low - self.low;
        (band, low)
    }
}

/// Noise about one pitch, with the hiss above it taken off.
#[derive(Clone, Copy, Default)]
pub struct Rush {
    band: Poles,
    top: Poles,
}

impl Rush {
    pub fn next(&mut self, noise: &mut Noise, hertz: f32, sharpness: f32) -> f32 {
        let (band, _) = self.band.next(noise.white(), hertz, sharpness);
        let (_, low) = self.top.next(band, hertz * 2.0, 0.7);
        // A wider band lets more through.
        low * (1000.0 / (hertz * sharpness)).sqrt() * 4.0
    }
}
