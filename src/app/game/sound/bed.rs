//! The sounds that last: wings, wind, the hum of the light, and the evening under them.

use bevy::prelude::*;

use super::{
    command::Mix,
    signal::{Noise, Rush, Sine, panned, pitch},
};

/// Wingbeats a second. No two are in step, so together they flutter.
const BEATS: [f32; 3] = [9.7, 12.1, 14.3];

/// The evening's chord, in semitones. Each note swells and sinks at its own pace.
const CHORD: [f32; 5] = [-12.0, -5.0, 2.0, 4.0, 9.0];

#[derive(Default)]
pub struct Bed {
    /// For the left and the right.
    wings: [Rush; 2],
    beats: [[Sine; 3]; 2],
    wind: [Rush; 2],
    gusts: [Sine; 2],
    hum: [Sine; 2],
    chord: [[Sine; 2]; 5],
    /// The call, its pulses, and its pauses.
    crickets: [[Sine; 3]; 2],
}

impl Bed {
    pub fn next(&mut self, mix: &Mix, noise: &mut Noise) -> Vec2 {
        let hum = self.hum[0].next(pitch(7.0)) + 0.5 * self.hum[1].next(pitch(12.03));
        self.wings(mix, noise) * panned(mix.wings_pan) * mix.wings * 0.24
            + self.wind(mix, noise) * (0.016 + mix.wind * 0.13)
            + Vec2::splat(hum * mix.light * 0.02)
            + self.chord() * 0.02
            + self.crickets() * (mix.night - 0.35).max(0.0) * 0.03
    }

    fn wings(&mut self, mix: &Mix, noise: &mut Noise) -> Vec2 {
        let hertz = 620.0 + 700.0 * mix.turning;
        let haste = 1.0 + 0.25 * mix.turning;
        Vec2::from_array(std::array::from_fn(|side| {
            let beats = self.beats[side].iter_mut().zip(BEATS);
            let detune = haste * (1.0 + side as f32 * 0.07);
            let flutter: f32 = beats.map(|(sine, beat)| sine.next(beat * detune)).sum();
            let rush = self.wings[side].next(noise, hertz, 0.9);
            rush * (1.0 + 0.3 * flutter) * (0.75 + 0.5 * mix.turning)
        }))
    }

    fn wind(&mut self, mix: &Mix, noise: &mut Noise) -> Vec2 {
        let gust = 1.0 + 0.3 * self.gusts[0].next(0.11) + 0.2 * self.gusts[1].next(0.27);
        let hertz = (190.0 + 230.0 * mix.wind) * gust;
        let sharpness = 1.2 + 2.0 * mix.wind;
        let sides = self
            .wind
            .each_mut()
            .map(|side| side.next(noise, hertz, sharpness));
        Vec2::from_array(sides) * gust
    }

    fn chord(&mut self) -> Vec2 {
        let mut sum = Vec2::ZERO;
        for (index, [tone, swell]) in self.chord.iter_mut().enumerate() {
            let place = index as f32;
            let loudness = (0.55 + 0.45 * swell.next(0.031 + place * 0.017)) / (1.0 + place * 0.3);
            let left = [0.7, 0.9, 0.4, 0.8, 0.5][index];
            sum += Vec2::new(left, 1.4 - left) * tone.next(pitch(CHORD[index])) * loudness;
        }
        sum
    }

    fn crickets(&mut self) -> Vec2 {
        Vec2::from_array(std::array::from_fn(|side| {
            let [call, pulse, pause] = &mut self.crickets[side];
            let other = side as f32;
            let gate = pause.next(1.3 + other * 0.4).max(0.0) * pulse.next(13.0 + other);
            call.next(4100.0 + other * 270.0) * gate * gate
        }))
    }
}
