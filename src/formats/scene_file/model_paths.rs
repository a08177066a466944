//! In a scene file a model's path starts at the file's own folder. In a scene it does not.

use std::path::{Path, PathBuf};

use crate::{model::boid_model::file_and_scene, scene::FlockScene};

impl FlockScene {
    /// Changes the path of each model and height map, unless it names an asset source, as
    /// `embedded://` does.
    pub(crate) fn change_model_paths(&mut self, change: impl Fn(&str) -> Option<String>) {
        let change_one = |path: &mut String| {
            let (file, scene) = file_and_scene(path);
            if !file.is_empty()
                && !file.contains("://")
                && let Some(file) = change(file)
            {
                *path = file + &scene.map_or(String::new(), |it| format!("#Scene{it}"));
            }
        };
        for flock in self.flocks_mut() {
            change_one(&mut flock.model.file);
        }
        for model in &mut self.models {
            change_one(&mut model.item.file);
        }
        for terrain in &mut self.terrains {
            change_one(&mut terrain.item.file);
        }
    }

    /// Makes relative paths start at this folder.
    pub(crate) fn find_models_in(&mut self, folder: &Path) {
        self.change_model_paths(|file| Some(folder.join(file).to_str()?.to_owned()));
    }

    /// Makes absolute paths relative to this folder.
    pub(super) fn name_models_from(&mut self, folder: &Path) {
        self.change_model_paths(|file| {
            let file = Some(Path::new(file)).filter(|file| file.is_absolute())?;
            let way = way_to(file, folder)?;
            let parts: Option<Vec<_>> = way.iter().map(|part| part.to_str()).collect();
            Some(parts?.join("/"))
        });
    }
}

/// The absolute path of the folder that a file is in.
pub(super) fn folder_of(file: &Path) -> Option<PathBuf> {
    Some(std::path::absolute(file).ok()?.parent()?.to_owned())
}

/// Nothing if they are on different drives.
fn way_to(file: &Path, folder: &Path) -> Option<PathBuf> {
    if let Ok(inside) = file.strip_prefix(folder) {
        return Some(inside.to_owned());
    }
    // The way up from a linked folder leads where that really is.
    let folder = folder.canonicalize().ok()?;
    let parent = file.parent()?;
    let file = parent
        .canonicalize()
        .unwrap_or(parent.to_owned())
        .join(file.file_name()?);
    folder.ancestors().enumerate().find_map(|(ups, shared)| {
        let up: PathBuf = std::iter::repeat_n("..", ups).collect();
        Some(up.join(file.strip_prefix(shared).ok()?))
    })
}
