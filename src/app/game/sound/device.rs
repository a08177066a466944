//! Plays the synthesiser through Bevy's audio. With no audio device, that never asks for it.

use std::{num::NonZero, sync::Mutex, time::Duration};

use bevy::{
    audio::{AddAudioSource, AudioPlugin, ChannelCount, SampleRate, Source},
    prelude::*,
};

use super::{signal::RATE, synth::Synth};

/// Holds the synthesiser until it is played, which happens once.
#[derive(Asset, TypePath)]
struct Soundtrack(Mutex<Option<Synth>>);

struct Samples {
    synth: Option<Synth>,
    /// The second half of a frame.
    right: Option<f32>,
}

pub fn plugin(app: &mut App) {
    if app.is_plugin_added::<AudioPlugin>() {
        app.add_audio_source::<Soundtrack>()
            .add_systems(Startup, start);
    }
}

fn start(mut tracks: ResMut<Assets<Soundtrack>>, mut commands: Commands) {
    let (synth, speaker) = Synth::new();
    commands.insert_resource(speaker);
    commands.spawn(AudioPlayer(tracks.add(Soundtrack(Some(synth).into()))));
}

impl Decodable for Soundtrack {
    type Decoder = Samples;

    fn decoder(&self) -> Samples {
        Samples {
            synth: self.0.lock().ok().and_then(|mut synth| synth.take()),
            right: None,
        }
    }
}

impl Iterator for Samples {
    type Item = f32;

    fn next(&mut self) -> Option<f32> {
        self.right.take().or_else(|| {
            let frame = self.synth.as_mut()?.next_frame();
            self.right = Some(frame.y);
            Some(frame.x)
        })
    }
}

impl Source for Samples {
    fn current_span_len(&self) -> Option<usize> {
        None
    }

    fn channels(&self) -> ChannelCount {
        const { NonZero::new(2).unwrap() }
    }

    fn sample_rate(&self) -> SampleRate {
        const { NonZero::new(RATE as u32).unwrap() }
    }

    fn total_duration(&self) -> Option<Duration> {
        None
    }
}
