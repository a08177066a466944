//! What the player last used, so that prompts name its buttons.

use bevy::prelude::*;

use super::{land::Land, level::Level};

#[derive(Resource, Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Device {
    /// A mouse and a keyboard.
    #[default]
    Desk,
    Touch,
    Gamepad,
}

pub fn plugin(app: &mut App) {
    app.init_resource::<Device>().add_systems(Update, notice);
}

fn notice(
    (keys, buttons): (Res<ButtonInput<KeyCode>>, Res<ButtonInput<MouseButton>>),
    touches: Res<Touches>,
    pads: Query<&Gamepad>,
    mut device: ResMut<Device>,
) {
    let is_used = |pad: &Gamepad| pad.get_pressed().count() > 0 || pad.left_stick().length() > 0.5;
    if touches.any_just_pressed() {
        *device = Device::Touch;
    } else if pads.iter().any(is_used) {
        *device = Device::Gamepad;
    } else if keys.get_just_pressed().len() + buttons.get_just_pressed().len() > 0 {
        *device = Device::Desk;
    }
}

impl Device {
    pub fn to_move(self) -> &'static str {
        match self {
            Self::Desk => "Use the mouse or the arrows",
            Self::Touch => "Slide a finger",
            Self::Gamepad => "Use the left stick",
        }
    }

    pub fn to_shine(self) -> &'static str {
        match self {
            Self::Desk => "Hold the left mouse button or Space",
            Self::Touch => "Hold a finger down",
            Self::Gamepad => "Hold A or the right trigger",
        }
    }

    pub fn to_clap(self) -> &'static str {
        match self {
            Self::Desk => "Right-click or press X",
            Self::Touch => "Tap with a second finger",
            Self::Gamepad => "Press X or the left trigger",
        }
    }

    /// Only a 3D level with no land leaves the light's height to the player.
    fn to_rise(self, level: &Level) -> Option<&'static str> {
        let how = match self {
            Self::Desk => "Use the wheel, or E and Q,",
            Self::Touch => "Slide a second finger",
            Self::Gamepad => "Use the right stick",
        };
        (level.scene.flock.is_3d() && level.land().is_none()).then_some(how)
    }

    /// What a level needs, of all that the player can do.
    pub fn to_begin(self, level: &Level) -> String {
        let plan = &level.plan;
        let has_fields = level.land().is_some_and(Land::has_fields);
        let shine = format!("{} to shine.", self.to_shine());
        if self.to_rise(level).is_some() {
            self.controls(level)
        } else if plan.hawks.is_some() || !plan.bold.is_empty() || has_fields {
            format!("{shine} {} to clap.", self.to_clap())
        } else {
            shine
        }
    }

    pub fn controls(self, level: &Level) -> String {
        let [moves, shines, claps] = [self.to_move(), self.to_shine(), self.to_clap()];
        let rises = self
            .to_rise(level)
            .map(|how| format!(" {how} to rise and sink."));
        let rises = rises.unwrap_or_default();
        format!("{moves} to move. {shines} to shine. {claps} to clap.{rises}")
    }
}
