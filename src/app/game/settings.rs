//! The player's settings, which are saved beside the progress.

mod quality;

use std::{io, ops::RangeInclusive};

use bevy::{
    prelude::*,
    window::{MonitorSelection, WindowMode},
};
use serde::{Deserialize, Serialize};

pub use self::quality::Quality;
use super::storage::{Loaded, Storage};
use crate::app::shared::{mode::Mode, stderr::tell};

const FILE: &str = "settings";

/// In per cent.
const VOLUMES: RangeInclusive<u8> = 0..=100;
const INTERFACE_SIZES: RangeInclusive<u8> = 70..=160;

#[derive(Resource, Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    pub volume: u8,
    pub full_screen: bool,
    pub interface_size: u8,
    pub reduced_motion: bool,
    /// Nothing leaves it to the machine.
    pub quality: Option<Quality>,
    /// What this machine has been seen to hold.
    #[serde(skip)]
    pub affordable: Quality,
    /// What the player should know about the file.
    #[serde(skip)]
    pub message: Option<String>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            volume: 70,
            full_screen: false,
            interface_size: 100,
            reduced_motion: false,
            quality: None,
            affordable: Quality::default(),
            message: None,
        }
    }
}

#[derive(Clone, Copy)]
pub enum Setting {
    Volume,
    FullScreen,
    InterfaceSize,
    ReducedMotion,
    Quality,
}

impl Setting {
    pub const ALL: [Self; 5] = [
        Self::Volume,
        Self::FullScreen,
        Self::InterfaceSize,
        Self::ReducedMotion,
        Self::Quality,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Volume => "Volume",
            Self::FullScreen => "Full screen",
            Self::InterfaceSize => "Interface size",
            Self::ReducedMotion => "Reduced motion",
            Self::Quality => "Drawing quality",
        }
    }
}

pub fn plugin(app: &mut App) {
    app.init_resource::<Settings>()
        .add_systems(OnEnter(Mode::Game), open)
        .add_systems(Update, fill_screen);
}

fn open(storage: Res<Storage>, mut settings: ResMut<Settings>) {
    let affordable = settings.affordable;
    *settings = Settings {
        affordable,
        ..Settings::open(&storage)
    };
}

/// Only a change is passed on, so that the window manager's own full screen still works.
fn fill_screen(settings: Res<Settings>, mut window: Single<&mut Window>, mut was: Local<bool>) {
    if std::mem::replace(&mut *was, settings.full_screen) != settings.full_screen {
        window.mode = if settings.full_screen {
            WindowMode::BorderlessFullscreen(MonitorSelection::Current)
        } else {
            WindowMode::Windowed
        };
    }
}

impl Settings {
    pub fn open(progress: &Storage) -> Self {
        let storage = progress.beside(FILE);
        let mut settings = Self::default();
        match storage.load(Self::check) {
            Ok(Loaded::Nothing) => {}
            Ok(Loaded::Sound(stored)) => settings = stored,
            Ok(Loaded::Damaged { cause, aside }) => settings.warn(format!(
                "Your settings were damaged ({cause}). They have been set aside as {aside}"
            )),
            Err(error) => settings.warn_not_saved(&storage, error),
        }
        settings
    }

    fn check(&self) -> Result<(), String> {
        for (key, value, range) in [
            ("volume", self.volume, VOLUMES),
            ("interface_size", self.interface_size, INTERFACE_SIZES),
        ] {
            if !range.contains(&value) {
                let (least, most) = range.into_inner();
                return Err(format!("{key} must be from {least} to {most}"));
            }
        }
        Ok(())
    }

    pub fn quality(&self) -> Quality {
        self.quality.unwrap_or(self.affordable)
    }

    pub fn describe(&self, setting: Setting) -> String {
        let switch = |is_on: bool| if is_on { "On" } else { "Off" }.into();
        match (setting, self.quality) {
            (Setting::Volume, _) => format!("{}%", self.volume),
            (Setting::FullScreen, _) => switch(self.full_screen),
            (Setting::InterfaceSize, _) => format!("{}%", self.interface_size),
            (Setting::ReducedMotion, _) => switch(self.reduced_motion),
            (Setting::Quality, Some(quality)) => format!("{quality:?}"),
            (Setting::Quality, None) => format!("Auto: {:?}", self.affordable),
        }
    }

    /// Moves one setting a notch, and saves them all.
    pub fn change(&mut self, setting: Setting, goes_up: bool, progress: &Storage) {
        let notch = |value: u8, range: RangeInclusive<u8>| {
            let moved = value.saturating_add_signed(if goes_up { 10 } else { -10 });
            moved.clamp(*range.start(), *range.end())
        };
        match setting {
            Setting::Volume => self.volume = notch(self.volume, VOLUMES),
            Setting::FullScreen => self.full_screen ^= true,
            Setting::InterfaceSize => {
                self.interface_size = notch(self.interface_size, INTERFACE_SIZES);
            }
            Setting::ReducedMotion => self.reduced_motion ^= true,
            Setting::Quality => self.quality = Quality::next(self.quality, goes_up),
        }
        let storage = progress.beside(FILE);
        // Loading refuses a newer release's file, which is then not written over.
        let saved = storage.load(Self::check).and_then(|_| storage.save(self));
        if let Err(error) = saved {
            self.warn_not_saved(&storage, error);
        }
    }

    fn warn_not_saved(&mut self, storage: &Storage, error: io::Error) {
        self.warn(format!("Settings are not being saved. {storage}: {error}"));
    }

    fn warn(&mut self, message: String) {
        if self.message.as_ref() != Some(&message) {
            tell(message.clone());
        }
        self.message = Some(message);
    }
}
