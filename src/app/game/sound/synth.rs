//! Turns commands into samples.

use std::sync::mpsc::{Receiver, sync_channel};

use bevy::prelude::*;

use super::{
    bed::Bed,
    command::{Command, Cue, Mix, Speaker},
    signal::{Noise, RATE, pitch},
    voice::{Timbre, Voice},
};

/// Samples between looks at the commands.
const BLOCK: u32 = 128;

/// Seconds for the mix to go most of the way to a new one.
const GLIDE: f32 = 0.12;

const MOST_VOICES: usize = 48;

/// When birds pour in, their notes queue, this many seconds apart and for no longer than this.
const NOTE_GAP: f32 = 0.045;
const LONGEST_QUEUE: f32 = 1.0;

/// The major pentatonic scale, in which no two notes clash.
const SCALE: [f32; 5] = [0.0, 2.0, 4.0, 7.0, 9.0];

pub struct Synth {
    commands: Receiver<Command>,
    wanted: Mix,
    mix: Mix,
    bed: Bed,
    voices: Vec<Voice>,
    noise: Noise,
    /// Samples until the next look at the commands.
    until_block: u32,
    /// Seconds until the last note in the queue, and until another loss or scream may sound.
    queue: f32,
    hush: [f32; 2],
}

impl Synth {
    pub fn new() -> (Self, Speaker) {
        let (sender, commands) = sync_channel(512);
        let synth = Self {
            commands,
            wanted: default(),
            mix: default(),
            bed: default(),
            voices: Vec::with_capacity(MOST_VOICES),
            noise: Noise::new(1),
            until_block: 0,
            queue: 0.0,
            hush: [0.0; 2],
        };
        (synth, Speaker(sender))
    }

    /// The next sample for the left and the right.
    pub fn next_frame(&mut self) -> Vec2 {
        if self.until_block == 0 {
            self.begin_block();
        }
        self.until_block -= 1;
        self.glide();
        if self.mix.volume < 1e-4 {
            self.voices.clear();
            return Vec2::ZERO;
        }
        let mut sum = self.bed.next(&self.mix, &mut self.noise);
        for voice in &mut self.voices {
            sum += voice.next(&mut self.noise);
        }
        // However much sounds at once, this bends it to under 1 and does not cut it off.
        sum.map(|sample| sample / (1.0 + sample * sample).sqrt()) * self.mix.volume
    }

    fn begin_block(&mut self) {
        let seconds = BLOCK as f32 / RATE;
        self.until_block = BLOCK;
        for wait in self.hush.iter_mut().chain([&mut self.queue]) {
            *wait = (*wait - seconds).max(0.0);
        }
        self.voices.retain(|voice| !voice.is_over());
        while let Ok(command) = self.commands.try_recv() {
            match command {
                Command::Mix(mix) => self.wanted = mix,
                Command::Play(cue, pan) => self.play(cue, pan),
            }
        }
        if self.noise.between(0.0, 1.0) < self.mix.chatter * 24.0 * seconds {
            self.chirp();
        }
    }

    fn glide(&mut self) {
        let Self { mix, wanted, .. } = self;
        for (now, wanted) in [
            (&mut mix.volume, wanted.volume),
            (&mut mix.wings, wanted.wings),
            (&mut mix.turning, wanted.turning),
            (&mut mix.wings_pan, wanted.wings_pan),
            (&mut mix.wind, wanted.wind),
            (&mut mix.chatter, wanted.chatter),
            (&mut mix.chatter_pan, wanted.chatter_pan),
            (&mut mix.light, wanted.light),
            (&mut mix.night, wanted.night),
        ] {
            // The last of the way is left, as numbers too near to 0 are slow on some processors.
            if (wanted - *now).abs() > 1e-6 {
                *now += (wanted - *now) / (GLIDE * RATE);
            }
        }
    }

    /// A voice is never cut short for another, as that would click. Some are kept for the clap.
    fn start(&mut self, voice: Voice) {
        let spare = if voice.timbre == Timbre::Clap { 0 } else { 6 };
        if self.voices.len() + spare < MOST_VOICES {
            self.voices.push(voice);
        }
    }

    fn play(&mut self, cue: Cue, pan: f32) {
        match cue {
            Cue::Clap => {
                self.start(Voice::new(Timbre::Clap, 1250.0, 0.22, 0.75, pan));
                // From the sides of the valley.
                self.start(Voice::new(Timbre::Clap, 900.0, 0.5, 0.12, -0.8).after(0.19));
                self.start(Voice::new(Timbre::Clap, 700.0, 0.7, 0.05, 0.8).after(0.42));
            }
            Cue::Hawk if self.hush[0] == 0.0 => {
                self.hush[0] = 4.0;
                self.start(Voice::new(Timbre::Scream, 2300.0, 1.1, 0.14, pan));
            }
            Cue::Loss if self.hush[1] == 0.0 => {
                self.hush[1] = 0.09;
                let hertz = self.noise.between(130.0, 170.0);
                self.start(Voice::new(Timbre::Thud, hertz, 0.25, 0.24, pan));
            }
            Cue::Home(share) if self.queue < LONGEST_QUEUE => {
                let degree = (share * 7.0 + self.noise.between(0.0, 4.0)) as usize;
                let semitones = SCALE[degree % 5] + 12.0 * (degree / 5) as f32;
                let loudness = 0.24 / (1.0 + self.queue * 1.5);
                let note = Voice::new(Timbre::Note, pitch(semitones + 12.0), 0.7, loudness, pan);
                self.start(note.after(self.queue));
                self.queue += NOTE_GAP;
            }
            Cue::Star => {
                for (beat, semitones) in [0.0, 7.0, 12.0, 16.0].into_iter().enumerate() {
                    let note = Voice::new(Timbre::Note, pitch(semitones), 2.4, 0.22, pan);
                    self.start(note.after(beat as f32 * 0.11));
                }
            }
            Cue::Tick => self.start(Voice::new(Timbre::Note, pitch(19.0), 0.12, 0.09, pan)),
            Cue::Hawk | Cue::Loss | Cue::Home(_) => {}
        }
    }

    fn chirp(&mut self) {
        let noise = &mut self.noise;
        let timbre = Timbre::Chirp(noise.between(-0.6, 0.45));
        let hertz = noise.between(2100.0, 3900.0);
        let seconds = noise.between(0.04, 0.15);
        let loudness = noise.between(0.03, 0.09) * (0.4 + 0.6 * self.mix.chatter);
        let pan = self.mix.chatter_pan + noise.between(-0.3, 0.3);
        self.start(Voice::new(timbre, hertz, seconds, loudness, pan));
    }
}
