//! The game: lead the flock home before dark.
//!
//! [`rules`] is the whole game and needs no window. [`input`] tells it what the player does,
//! [`session`] leads from one round to the next, and the other modules only show it.

mod canvas;
mod coach;
mod device;
mod hud;
mod input;
mod land;
mod level;
mod menu;
#[cfg(test)]
mod pilot;
mod progress;
mod rules;
mod screens;
mod session;
mod settings;
mod sighting;
mod sound;
mod state;
mod storage;
#[cfg(test)]
mod tests;
mod view;

use bevy::prelude::*;

pub use self::{level::Level, session::start_with};

pub fn plugin(app: &mut App) {
    app.add_sub_state::<state::Screen>().add_plugins((
        rules::plugin,
        session::plugin,
        input::plugin,
        settings::plugin,
        device::plugin,
        sighting::plugin,
        sound::plugin,
        canvas::plugin,
        view::plugin,
        hud::plugin,
        screens::plugin,
    ));
}
