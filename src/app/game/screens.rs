//! The game's screens, a file for each.

mod common;
mod end;
mod farewell;
mod levels;
mod pause;
mod play;
mod settings;
mod title;

use bevy::prelude::*;

use super::menu::Focus;

pub fn plugin(app: &mut App) {
    app.init_resource::<Focus>().add_plugins((
        title::plugin,
        levels::plugin,
        play::plugin,
        pause::plugin,
        end::plugin,
        farewell::plugin,
        settings::plugin,
    ));
}
