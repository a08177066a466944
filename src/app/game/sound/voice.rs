//! The sounds that happen once. Each rises from silence and returns to it, so none clicks.

use std::f32::consts::PI;

use bevy::prelude::*;

use super::signal::{Noise, RATE, Rush, Sine, panned};

#[derive(Clone, Copy, PartialEq)]
pub enum Timbre {
    /// A struck bar.
    Note,
    Clap,
    /// A hawk's hoarse, falling scream.
    Scream,
    /// A whistle that slides by this many octaves.
    Chirp(f32),
    /// A soft thump of feathers.
    Thud,
}

pub struct Voice {
    pub timbre: Timbre,
    hertz: f32,
    gain: Vec2,
    seconds: f32,
    /// Samples since it began; below 0 while it waits.
    age: i32,
    sines: [Sine; 3],
    rush: Rush,
}

impl Voice {
    pub fn new(timbre: Timbre, hertz: f32, seconds: f32, loudness: f32, pan: f32) -> Self {
        Self {
            timbre,
            hertz,
            gain: panned(pan) * loudness,
            seconds,
            age: 0,
            sines: default(),
            rush: default(),
        }
    }

    pub fn after(self, seconds: f32) -> Self {
        Self {
            age: -(seconds * RATE) as i32,
            ..self
        }
    }

    pub fn is_over(&self) -> bool {
        self.age as f32 >= self.seconds * RATE
    }

    pub fn next(&mut self, noise: &mut Noise) -> Vec2 {
        self.age += 1;
        let time = self.age as f32 / RATE;
        let share = time / self.seconds;
        if !(0.0..1.0).contains(&share) {
            return Vec2::ZERO;
        }
        let rise = |seconds: f32| SmoothStepCurve.sample_clamped(time / seconds);
        let left = 1.0 - share;
        let hertz = self.hertz;
        let [first, second, third] = &mut self.sines;
        let wave = match self.timbre {
            Timbre::Note => {
                let ring = first.next(hertz) + 0.3 * left.powi(9) * second.next(hertz * 3.0);
                ring * rise(0.004) * left.powi(4)
            }
            Timbre::Clap => self.rush.next(noise, hertz, 1.3) * rise(0.002) * left.powi(7),
            Timbre::Scream => {
                let slide = hertz * (1.0 + 0.16 * rise(0.07) - 0.38 * share);
                let rasp = 1.0 + 0.45 * third.next(74.0);
                let cry = first.next(slide) + 0.25 * second.next(slide * 1.5);
                let breath = self.rush.next(noise, slide, 6.0);
                (cry * rasp + breath * 0.7) * rise(0.05) * left * left.sqrt()
            }
            Timbre::Chirp(octaves) => {
                let warble = 1.0 + 0.04 * second.next(55.0);
                first.next(hertz * (octaves * share).exp2() * warble) * (share * PI).sin().powi(2)
            }
            Timbre::Thud => {
                let body = first.next(hertz * (0.6 + 0.4 * left));
                (body + 0.5 * self.rush.next(noise, 600.0, 0.8)) * rise(0.006) * left.powi(3)
            }
        };
        self.gain * wave
    }
}
