//! Renders a level's sound, and measures it.

use std::{fs, path::Path};

use bevy::prelude::*;

use super::rig::Rig;
use crate::app::game::{
    level::Level,
    pilot::{Pilot, Player, REACTION_STEPS},
    rules::PlayerInput,
    settings::Settings,
    sighting::Sighting,
    sound::{RATE, Synth},
};

struct Studio {
    rig: Rig,
    synth: Synth,
    _folder: tempfile::TempDir,
}

impl Studio {
    /// At full volume.
    fn new(level: Level) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let mut rig = Rig::new(UVec2::new(800, 450), folder.path(), Some(level));
        let (synth, speaker) = Synth::new();
        rig.app.insert_resource(speaker);
        rig.app.world_mut().resource_mut::<Settings>().volume = 100;
        rig.wait(240);
        rig.tap(GamepadButton::South);
        Self {
            rig,
            synth,
            _folder: folder,
        }
    }

    /// The sound of one of a pilot's turns.
    fn turn(&mut self) -> Vec<Vec2> {
        let mut frames = Vec::new();
        for _ in 0..REACTION_STEPS / 5 {
            self.rig.frame(5);
            frames.extend((0..RATE as u32 / 12).map(|_| self.synth.next_frame()));
        }
        frames
    }

    /// In decibels, over two seconds, with the light kept this far from the middle of the birds.
    fn loudness_at(&mut self, distance: f32) -> f32 {
        let mut frames = Vec::new();
        for _ in 0..30 {
            let world = self.rig.app.world_mut();
            let sample = &world.resource::<Sighting>().sample;
            let places = sample.iter().map(|it| it.bird.position);
            let middle = places.sum::<Vec3>() / sample.len() as f32;
            world.resource_mut::<PlayerInput>().aim = Some(middle + Vec3::X * distance);
            frames.extend(self.turn());
        }
        // The light has arrived by then, and the mix has settled.
        decibels(&frames[3 * RATE as usize..])
    }
}

fn decibels(frames: &[Vec2]) -> f32 {
    let power: f32 = frames.iter().map(|it| it.length_squared() / 2.0).sum();
    10.0 * (power / frames.len() as f32).log10()
}

/// The height of the largest step in the wave. Differencing twelve times leaves only what is
/// above the highest of the game's sounds, and a step of 1 comes out of it as 462.
fn worst_click(frames: &[Vec2]) -> f32 {
    let mut wave = frames.to_vec();
    for _ in 0..12 {
        wave = wave.array_windows().map(|&[a, b]| b - a).collect();
    }
    peak(&wave) / 462.0
}

fn peak(frames: &[Vec2]) -> f32 {
    frames
        .iter()
        .map(|it| it.abs().max_element())
        .fold(0.0, f32::max)
}

fn write_wav(path: &Path, frames: &[Vec2]) {
    let bytes = frames.len() as u32 * 4;
    let rate = RATE as u32;
    let word = u32::to_le_bytes;
    // Plain samples in two channels; four bytes to a frame, and sixteen bits to a sample.
    let header = [
        *b"RIFF",
        word(bytes + 36),
        *b"WAVE",
        *b"fmt ",
        word(16),
        [1, 0, 2, 0],
        word(rate),
        word(rate * 4),
        [4, 0, 16, 0],
        *b"data",
        word(bytes),
    ];
    let samples = frames.iter().flat_map(Vec2::to_array);
    let samples = samples.flat_map(|sample| ((sample * 32767.0) as i16).to_le_bytes());
    fs::write(
        path,
        Vec::from_iter(header.into_iter().flatten().chain(samples)),
    )
    .unwrap();
}

/// With `MURMUR_SOUND` naming a file, the level's sound is kept there.
#[test]
fn a_level_neither_clips_nor_clicks() {
    let level = Level::named("hawks").unwrap();
    let mut player = Player::new(&level, 1, Pilot::Skilled);
    let mut studio = Studio::new(level);
    let mut frames = Vec::new();
    while studio.rig.round().stars() == 0 && !studio.rig.round().is_over() {
        let input = studio.rig.ask(&mut player);
        studio.rig.obey(input);
        frames.extend(studio.turn());
    }
    // Through a pause, to silence.
    studio.rig.tap(GamepadButton::Start);
    frames.extend((0..18).flat_map(|_| studio.turn()));
    studio.rig.app.world_mut().resource_mut::<Settings>().volume = 0;
    frames.extend((0..12).flat_map(|_| studio.turn()));
    if let Some(path) = std::env::var_os("MURMUR_SOUND") {
        write_wav(path.as_ref(), &frames);
    }

    let round = studio.rig.round();
    assert!(round.home() > 100 && round.last_clap.is_some());
    let (peak, click, loudness) = (peak(&frames), worst_click(&frames), decibels(&frames));
    eprintln!("peak {peak}, worst click {click}, {loudness} dB");
    assert!((0.2..0.9).contains(&peak) && (-34.0..-16.0).contains(&loudness));
    assert!(click < 0.002);
    assert_eq!(frames.last(), Some(&Vec2::ZERO));
}

#[test]
fn wings_are_louder_the_nearer_and_the_larger_the_flock() {
    let open = |boids: u32| {
        let mut level = Level::named("windmills").unwrap();
        level.scene.flock.boids = boids;
        level.plan.grounds.truncate(1);
        Studio::new(level)
    };
    let mut studio = open(400);
    let levels = [1200.0, 600.0, 300.0, 0.0].map(|distance| studio.loudness_at(distance));
    eprintln!("{levels:?} dB");
    assert!(
        levels.is_sorted_by(|far, near| *near > far + 2.0),
        "{levels:?}"
    );
    drop(studio);
    let few = open(30).loudness_at(0.0);
    assert!(few < levels[3] - 5.0, "{few}");
}

#[test]
fn wings_are_brighter_when_the_birds_turn_hard() {
    let brightness = |noise: f32| {
        let mut level = Level::named("windmills").unwrap();
        level.plan.grounds.truncate(1);
        level.scene.flock.noise = noise;
        let mut studio = Studio::new(level);
        let frames: Vec<_> = (0..12).flat_map(|_| studio.turn()).collect();
        let slopes: Vec<_> = frames.array_windows().map(|&[a, b]| b - a).collect();
        decibels(&slopes) - decibels(&frames)
    };
    let (steady, jinking) = (brightness(0.0), brightness(0.6));
    assert!(jinking > steady + 1.5, "{steady} dB, then {jinking} dB");
}
