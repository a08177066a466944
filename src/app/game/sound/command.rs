//! What the game tells the synthesiser.

use std::sync::mpsc::SyncSender;

use bevy::prelude::*;

/// How loud each lasting sound is, from 0 to about 1.
#[derive(Clone, Copy, Debug, Default)]
pub struct Mix {
    pub volume: f32,
    pub wings: f32,
    /// How hard the birds are turning, which brightens their wings.
    pub turning: f32,
    /// From -1 at the left to 1 at the right.
    pub wings_pan: f32,
    pub wind: f32,
    pub chatter: f32,
    pub chatter_pan: f32,
    pub light: f32,
    /// The share of the day that is gone.
    pub night: f32,
}

/// A sound that happens once.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cue {
    Clap,
    Hawk,
    /// With the share of the birds that are home, which the note rises with.
    Home(f32),
    Loss,
    Star,
    /// A menu's focus has moved.
    Tick,
}

pub enum Command {
    Mix(Mix),
    /// With its pan.
    Play(Cue, f32),
}

#[derive(Resource)]
pub struct Speaker(pub(super) SyncSender<Command>);

impl Speaker {
    /// With no audio device nothing takes the commands, and they are dropped.
    pub fn send(&self, command: Command) {
        self.0.try_send(command).ok();
    }
}
