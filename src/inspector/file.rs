//! Opening, saving and watching scene files.

use std::{
    fs,
    path::{Path, PathBuf},
    time::{Duration, SystemTime},
};

use bevy::{platform::time::Instant, prelude::*, window::FileDragAndDrop};
use bevy_egui::egui::{self, Ui};

use super::{Frame, Inspector, tabs::subheading};
use crate::scene::FlockScene;

const LOOK_EVERY: Duration = Duration::from_millis(300);

#[derive(Default)]
pub(super) struct SceneFile {
    /// What is in the path field.
    typed: String,
    /// The file that is open, and how it was when last read or written.
    watched: Option<(PathBuf, Option<Stamp>)>,
    looked: Option<Instant>,
    /// The file as the panel last saved it. Saving over anything else asks first.
    saved: Option<(PathBuf, Option<Stamp>)>,
    /// The path that the user has been warned about.
    warned: Option<PathBuf>,
    dropped: Option<PathBuf>,
    /// The scene files beside the typed path.
    nearby: Option<Vec<PathBuf>>,
}

type Stamp = (SystemTime, u64);

fn stamp(path: &Path) -> Option<Stamp> {
    fs::metadata(path)
        .and_then(|found| Ok((found.modified()?, found.len())))
        .ok()
}

impl SceneFile {
    pub fn watch(&mut self, path: Option<PathBuf>) {
        self.typed = path
            .as_ref()
            .map_or(String::new(), |path| path.display().to_string());
        self.watched = path.map(|path| (path.clone(), stamp(&path)));
    }

    fn path(&self) -> PathBuf {
        let path = PathBuf::from(
            Some(self.typed.trim())
                .filter(|typed| !typed.is_empty())
                .unwrap_or("scene"),
        );
        if path.extension().is_none() {
            path.with_extension("toml")
        } else {
            path
        }
    }

    fn list_nearby(&self) -> Vec<PathBuf> {
        let folder = self.path().parent().map(Path::to_owned).unwrap_or_default();
        let entries = fs::read_dir(Path::new(".").join(&folder))
            .into_iter()
            .flatten()
            .flatten()
            .take(5000);
        let is_scene = |name: &String| {
            name.ends_with(".toml") && !["Cargo.toml", "rustfmt.toml"].contains(&&**name)
        };
        let mut files: Vec<_> = entries
            .filter_map(|entry| entry.file_name().into_string().ok())
            .filter(is_scene)
            .map(|name| folder.join(name))
            .collect();
        files.sort();
        files
    }
}

fn short_name(path: &Path) -> String {
    path.file_name()
        .unwrap_or(path.as_os_str())
        .to_string_lossy()
        .into_owned()
}

pub(super) fn take_dropped_files(
    mut drops: MessageReader<FileDragAndDrop>,
    mut inspector: ResMut<Inspector>,
) {
    for drop in drops.read() {
        if let FileDragAndDrop::DroppedFile { path_buf, .. } = drop
            && inspector.enabled
        {
            inspector.file.dropped = Some(path_buf.clone());
        }
    }
}

impl Frame<'_> {
    fn open_file(&mut self, path: PathBuf) {
        match FlockScene::load(&path) {
            Ok(scene) => self.open(short_name(&path), scene, Some(path)),
            Err(error) => self.inspector.notify(Err(error.to_string())),
        }
    }

    pub(super) fn save(&mut self) {
        let (path, file) = (self.inspector.file.path(), &mut self.inspector.file);
        let is_ours = file.saved == Some((path.clone(), stamp(&path)));
        if path.exists() && !is_ours && file.warned.replace(path.clone()) != Some(path.clone()) {
            return self.inspector.notify(Err(format!(
                "{} exists. Save again to replace it.",
                path.display()
            )));
        }
        file.warned = None;
        let saved = self.scene.save(&path).map(|()| {
            format!(
                "Saved {}",
                std::path::absolute(&path).unwrap_or(path.clone()).display()
            )
        });
        if saved.is_ok() {
            self.inspector.set_source(short_name(&path), Some(path));
            self.inspector
                .file
                .saved
                .clone_from(&self.inspector.file.watched);
        }
        self.inspector
            .notify(saved.map_err(|error| error.to_string()));
    }

    /// Opens a dropped file, and takes up edits to the open one. The boids fly on through an edit.
    pub(super) fn watch_file(&mut self) {
        if let Some(path) = self.inspector.file.dropped.take() {
            self.open_file(path);
        }
        let file = &mut self.inspector.file;
        if file
            .looked
            .is_some_and(|looked| looked.elapsed() < LOOK_EVERY)
        {
            return;
        }
        (file.looked, file.nearby) = (Some(Instant::now()), None);
        let Some((path, known)) = &mut file.watched else {
            return;
        };
        // An editor may remove or empty the file for a moment while it saves.
        if stamp(path)
            .filter(|now| now.1 > 0)
            .is_some_and(|now| known.replace(now) != Some(now))
        {
            let reloaded = FlockScene::load(&*path)
                .map(|scene| self.scene = scene)
                .map(|()| format!("Reloaded {}", short_name(path)));
            self.inspector
                .notify(reloaded.map_err(|error| error.to_string()));
        }
    }

    pub(super) fn show_file(&mut self, ui: &mut Ui) {
        let (controls, file) = (&mut self.inspector.controls, &mut self.inspector.file);
        controls.labelled(
            ui,
            "File",
            "The scene file to open or save.",
            |controls, ui| {
                let field = egui::TextEdit::singleline(&mut file.typed).hint_text("scene.toml");
                controls.track(
                    "path",
                    ui.add_sized([ui.available_width() - 28.0, 20.0], field),
                );
            },
        );
        controls.group(
            ui,
            &mut self.scene,
            &mut FlockScene::default(),
            "",
            &|name, _| name == "description",
        );
        ui.horizontal(|ui| {
            if self
                .inspector
                .controls
                .button(ui, "Open", "Replace the scene with this file's.")
            {
                self.open_file(self.inspector.file.path());
            }
            if self.inspector.controls.button(
                ui,
                "Save",
                "Write every setting to this file. (Ctrl+S)",
            ) {
                self.save();
            }
        });
        ui.add_space(4.0);
        ui.weak("Drop a scene file on the window to open it. Edit the open file and the flock follows as you save.");
        let file = &mut self.inspector.file;
        let nearby = file.nearby.clone().unwrap_or_else(|| file.list_nearby());
        file.nearby = Some(nearby.clone());
        if !nearby.is_empty() {
            subheading(ui, "In this folder");
        }
        for path in nearby {
            if ui.selectable_label(false, short_name(&path)).clicked() {
                self.open_file(path);
            }
        }
    }
}
