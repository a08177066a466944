//! Opens the scene that a user names.

use bevy_murmur::{FileError, FlockScene, SceneText, suggestion};

use super::ecosystem::Habitat;

/// The preset that a window opens with, when no scene is named.
pub const OPENING_PRESET: &str = "starlings";

/// The preset of the commands that have no window, when no scene is named.
#[cfg(not(target_family = "wasm"))]
pub fn default_preset() -> &'static str {
    FlockScene::preset_names().next().unwrap_or_default()
}

pub fn preset(name: &str) -> Result<FlockScene, String> {
    FlockScene::preset(name).ok_or_else(|| {
        let names: Vec<_> = FlockScene::preset_names().collect();
        let hint = suggestion(name, &names);
        let names = names.join(", ");
        format!("there is no preset \"{name}\"{hint}. The presets are {names}")
    })
}

/// Checks the scene's ecosystem too, which the library knows nothing of.
pub fn read(text: &SceneText) -> Result<FlockScene, FileError> {
    let scene = text.scene()?;
    Habitat::read(&scene, text)?;
    Ok(scene)
}
