//! Opening, saving and watching scene files.
//!
//! In a browser `download.rs` takes the place of this file, and offers the same items.

use std::{
    fs,
    path::{Path, PathBuf},
    time::{Duration, SystemTime},
};

use bevy::{platform::time::Instant, prelude::World};
use bevy_egui::egui::Ui;

use super::{
    dialog::{Dialog, Outcome, Purpose},
    document::{Document, NewScene},
    dropped::{Dropped, is_model},
    style::subheading,
};
use crate::{geometry::load::AssetFolder, scene::FlockScene};

pub(super) const FIELD_LABEL: &str = "File";
pub(super) const FIELD_HELP: &str = "The scene file to open or save.";
pub(super) const OPEN_HELP: &str = "Replace the scene with a file's.";
pub(super) const SAVE_HELP: &str = "Write every setting to a file. (Ctrl+S)";

const LOOK_EVERY: Duration = Duration::from_millis(300);

/// No more of a folder than this is searched for scene files.
const MOST_ENTRIES: usize = 5000;

#[derive(Default)]
pub(super) struct SceneFile {
    /// What is in the path field.
    pub typed: String,
    pub dialog: Dialog,
    /// Dropped on the window, and not opened yet.
    pub dropped: Option<PathBuf>,
    /// Winit reports no drops there.
    pub is_under_wayland: bool,
    /// Where a model's relative path starts.
    pub assets: AssetFolder,
    /// The file that is open, as it was when last read or written.
    watched: Option<FileVersion>,
    looked: Option<Instant>,
    /// The file as the panel last saved it. Saving over anything else asks first.
    saved: Option<FileVersion>,
    /// The path that the user has been warned about.
    warned: Option<PathBuf>,
    /// The scene files beside the typed path.
    nearby: Option<Vec<PathBuf>>,
}

/// A file as it was at some time.
#[derive(Clone, PartialEq)]
struct FileVersion {
    path: PathBuf,
    /// Absent if it was not there.
    stamp: Option<Stamp>,
}

impl FileVersion {
    fn now(path: PathBuf) -> Self {
        let stamp = Stamp::of(&path);
        Self { path, stamp }
    }
}

/// What changes when a file is written.
#[derive(Clone, Copy, PartialEq)]
struct Stamp {
    modified: SystemTime,
    bytes: u64,
}

impl Stamp {
    fn of(path: &Path) -> Option<Self> {
        let metadata = fs::metadata(path).ok()?;
        Some(Self {
            modified: metadata.modified().ok()?,
            bytes: metadata.len(),
        })
    }
}

impl SceneFile {
    pub fn watch(&mut self, path: Option<PathBuf>) {
        self.typed = path
            .as_ref()
            .map_or(String::new(), |path| path.display().to_string());
        self.watched = path.map(FileVersion::now);
    }

    /// It stands in for a file dialog.
    pub fn has_field(&self) -> bool {
        !self.dialog.exists
    }

    /// Shows the dialog, or else reads the file at the typed path.
    pub fn open(&mut self) -> Option<Result<NewScene, String>> {
        if self.has_field() {
            return Some(load(self.typed_path()));
        }
        self.dialog.show(Purpose::Open, &self.typed_path());
        None
    }

    /// Acts on a dialog that has closed. Returns what to tell the user.
    pub fn finish_dialog(&mut self, document: &mut Document) -> Option<Result<String, String>> {
        match self.dialog.take_outcome()? {
            Outcome::Chosen(Purpose::Open, path) => self.dropped = Some(path),
            Outcome::Chosen(Purpose::Save, path) if path.extension().is_some() => {
                return Some(self.write(path, document));
            }
            // The dialog has not asked about replacing a file of that name.
            Outcome::Chosen(Purpose::Save, path) => {
                let path = path.with_extension("toml");
                if !path.exists() {
                    return Some(self.write(path, document));
                }
                self.dialog.show(Purpose::Save, &path);
            }
            Outcome::Cancelled => {}
            Outcome::Failed => {
                return Some(Err(
                    "No file dialog could be shown. Type a path under File.".into(),
                ));
            }
        }
        None
    }

    pub fn take_dropped(&mut self, _: &World) -> Option<Dropped> {
        let path = self.dropped.take()?;
        Some(match path.to_str().filter(|file| is_model(file)) {
            Some(file) => Dropped::Model(file.to_owned()),
            None => Dropped::Scene(Box::new(load(path))),
        })
    }

    /// If the open file has changed, reads it into `scene` and returns what to tell the user.
    pub fn reload_if_edited(&mut self, scene: &mut FlockScene) -> Option<Result<String, String>> {
        if self
            .looked
            .is_some_and(|looked| looked.elapsed() < LOOK_EVERY)
        {
            return None;
        }
        self.looked = Some(Instant::now());
        self.nearby = None;
        let watched = self.watched.as_mut()?;
        // An editor may remove or empty the file for a moment while it saves.
        let stamp = Stamp::of(&watched.path)?;
        if stamp.bytes == 0 || watched.stamp == Some(stamp) {
            return None;
        }
        watched.stamp = Some(stamp);
        match FlockScene::load(&watched.path) {
            Ok(edited) => {
                *scene = edited;
                Some(Ok(format!("Reloaded {}", short_name(&watched.path))))
            }
            Err(error) => Some(Err(error.to_string())),
        }
    }

    /// Saves where the user says, or if that is not wanted where it last did. Returns what to tell
    /// the user.
    pub fn save(
        &mut self,
        document: &mut Document,
        asks_where: bool,
    ) -> Option<Result<String, String>> {
        let path = self.typed_path();
        let is_ours = self.saved == Some(FileVersion::now(path.clone()));
        if !self.has_field() && (asks_where || !is_ours) {
            self.dialog.show(Purpose::Save, &path);
            return None;
        }
        let has_warned = self.warned.as_ref() == Some(&path);
        if path.exists() && !is_ours && !has_warned {
            self.warned = Some(path.clone());
            return Some(Err(format!(
                "{} exists. Save again to replace it.",
                path.display()
            )));
        }
        Some(self.write(path, document))
    }

    /// Also names the document after the file.
    fn write(&mut self, path: PathBuf, document: &mut Document) -> Result<String, String> {
        self.warned = None;
        let mut scene = document.scene.clone();
        if let Some(folder) = &self.assets.path {
            scene.find_models_in(folder);
        }
        scene.save(&path).map_err(|error| error.to_string())?;
        let whole_path = std::path::absolute(&path).unwrap_or(path.clone());
        document.source.name = short_name(&path);
        document.source.path = Some(path.clone());
        self.watch(Some(path));
        self.saved = self.watched.clone();
        Ok(format!("Saved {}", whole_path.display()))
    }

    /// Lists the scene files in the typed path's folder, and reads one if it is clicked.
    pub fn show_other_ways_to_open(&mut self, ui: &mut Ui) -> Option<Result<NewScene, String>> {
        ui.weak(if self.is_under_wayland {
            "Dropping a file on the window does not work under Wayland. \
             Open a scene here, and name a model under Look, Model."
        } else {
            "Drop a scene file, a model or a sprite on the window."
        });
        ui.weak("Edit the open file and the flock follows as you save.");
        let typed_path = self.typed_path();
        let nearby = self
            .nearby
            .get_or_insert_with(|| scene_files_beside(&typed_path));
        if !nearby.is_empty() {
            subheading(ui, "In this folder");
        }
        let mut clicked = None;
        for path in nearby {
            if ui.selectable_label(false, short_name(path)).clicked() {
                clicked = Some(path.clone());
            }
        }
        clicked.map(load)
    }

    fn typed_path(&self) -> PathBuf {
        let typed = self.typed.trim();
        let path = PathBuf::from(if typed.is_empty() { "scene" } else { typed });
        if path.extension().is_none() {
            path.with_extension("toml")
        } else {
            path
        }
    }
}

fn load(path: PathBuf) -> Result<NewScene, String> {
    let scene = FlockScene::load(&path).map_err(|error| error.to_string())?;
    Ok(NewScene {
        name: short_name(&path),
        scene,
        path: Some(path),
    })
}

fn scene_files_beside(path: &Path) -> Vec<PathBuf> {
    let folder = path.parent().unwrap_or(Path::new(""));
    let Ok(entries) = fs::read_dir(Path::new(".").join(folder)) else {
        return Vec::new();
    };
    let mut files: Vec<PathBuf> = entries
        .flatten()
        .take(MOST_ENTRIES)
        .filter_map(|entry| entry.file_name().into_string().ok())
        .filter(|name| may_be_scene(name))
        .map(|name| folder.join(name))
        .collect();
    files.sort();
    files
}

fn may_be_scene(name: &str) -> bool {
    name.ends_with(".toml") && !["Cargo.toml", "rustfmt.toml"].contains(&name)
}

fn short_name(path: &Path) -> String {
    let name = path.file_name().unwrap_or(path.as_os_str());
    name.to_string_lossy().into_owned()
}
