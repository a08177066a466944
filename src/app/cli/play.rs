//! `murmur play`.

use std::path::Path;

use bevy_murmur::SceneText;

use super::{
    args::Play,
    desktop,
    failure::{Failure, Outcome},
};
use crate::app::game::{self, Level};

pub fn play(args: &Play) -> Outcome {
    let level = args.level.as_deref().map(find_level).transpose()?;
    let mut app = desktop::create(None)
        .map_err(|why| Failure::Failed(format!("the game needs a window, but {why}")))?;
    game::start_with(&mut app, level, args.seed);
    desktop::run(app)
}

/// By number, by name, or from a file.
fn find_level(name: &str) -> Outcome<Level> {
    let why = match Level::named(name) {
        Ok(level) => return Ok(level),
        Err(why) => why,
    };
    let path = Path::new(name);
    if !(path.exists() || name.contains(['.', '/', '\\'])) {
        return Err(Failure::Misuse(why));
    }
    let file_name = path.file_name().unwrap_or_default().to_string_lossy();
    let text = SceneText::read(path)?;
    Ok(Level::read(format!("file:{file_name}"), &text)?)
}
