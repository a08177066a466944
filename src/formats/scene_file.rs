//! Scenes as TOML. `docs/scene-files.md` has the format.

mod animals;
#[cfg(feature = "render")]
pub(crate) mod asset;
mod game_text;
mod model_paths;
mod presets;
mod read;
mod scene_text;
mod source;
mod tables;
mod values;
mod version;
mod write;

use std::{io::Write, path::Path};

pub use self::scene_text::SceneText;
use super::{error::FileError, whole_file::write_whole};
use crate::{scene::FlockScene, settings::check::check};

impl FlockScene {
    /// Reads a scene file. The paths of its models become absolute.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, FileError> {
        SceneText::read(path)?.scene()
    }

    /// Writes a scene file. If that fails, any file that was there is left as it was.
    ///
    /// An absolute path of a model is written relative to the file.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), FileError> {
        self.check()?;
        let mut scene = self.clone();
        if let Some(folder) = model_paths::folder_of(path.as_ref()) {
            scene.name_models_from(&folder);
        }
        write_whole(path.as_ref(), |file| {
            file.write_all(scene.to_toml().as_bytes())
        })
    }

    /// Says which setting is not allowed, if any is not.
    pub fn check(&self) -> Result<(), FileError> {
        check(&mut self.clone(), "").map_err(|fault| FileError::new(fault.message))
    }
}
