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
    let path = Path::new(name);
    // A file called `Hawks` comes before the level, and one called `hawks` after it.
    let is_own_file = path.is_file() && name != name.to_ascii_lowercase();
    match Level::named(name) {
        Ok(level) if !is_own_file => return Ok(level),
        Err(why) if !(path.exists() || name.contains(['.', '/', '\\'])) => {
            return Err(Failure::Misuse(why));
        }
        _ => {}
    }
    let file_name = path.file_name().unwrap_or_default().to_string_lossy();
    let text = SceneText::read(path)?;
    Ok(Level::read(format!("file:{file_name}"), &text)?)
}
