//! The explorer: the library's panel, with screenshots, recordings and a way into the game.

mod buttons;
#[cfg(not(target_family = "wasm"))]
mod recording;
mod screenshot;

use std::path::PathBuf;

use bevy::prelude::*;
use bevy_murmur::{FlockScene, Inspector};

#[cfg(target_family = "wasm")]
pub use self::buttons::{CornerButton, add_button};

pub fn plugin(app: &mut App) {
    app.add_plugins((buttons::plugin, screenshot::plugin));
    #[cfg(not(target_family = "wasm"))]
    app.add_plugins(recording::plugin);
}

/// Makes the app open on a scene, and returns its entity. A `file` is watched for edits.
pub fn start_with(app: &mut App, name: &str, file: Option<PathBuf>, scene: FlockScene) -> Entity {
    let world = app.world_mut();
    world.resource_mut::<Inspector>().set_source(name, file);
    world.spawn(scene).id()
}
