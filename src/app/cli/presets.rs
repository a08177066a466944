//! `murmur presets`.

use std::io::{self, Write};

use bevy_murmur::FlockScene;

use super::failure::{Failure, Outcome};
use crate::app::shared::scenes;

pub fn list() -> Outcome {
    let mut out = io::stdout().lock();
    for name in FlockScene::preset_names() {
        let scene = scenes::preset(name).map_err(Failure::Misuse)?;
        writeln!(out, "{name:<15} {}", scene.description)?;
    }
    Ok(())
}

pub fn print(name: &str) -> Outcome {
    let scene = scenes::preset(name).map_err(Failure::Misuse)?;
    io::stdout().write_all(scene.to_toml().as_bytes())?;
    Ok(())
}
