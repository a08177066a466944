//! Opening and saving scene files in a browser, where saving is a download.
//!
//! This takes the place of `file.rs` there, and offers the same items.

use std::path::PathBuf;

use bevy_egui::egui::Ui;
use wasm_bindgen::prelude::*;

use super::document::{Document, NewScene};
use crate::{formats::SceneText, scene::FlockScene};

pub(super) const FIELD_LABEL: &str = "Name";
pub(super) const FIELD_HELP: &str = "The name of the file to download.";
pub(super) const OPEN_HELP: &str = "Choose a scene file to replace this scene.";
pub(super) const SAVE_HELP: &str = "Download every setting as a file. (Ctrl+S)";

#[wasm_bindgen(module = "/web/files.js")]
extern "C" {
    type Chosen;

    #[wasm_bindgen(method, getter)]
    fn name(this: &Chosen) -> String;

    #[wasm_bindgen(method, getter)]
    fn bytes(this: &Chosen) -> Vec<u8>;

    fn download(name: &str, text: &str);

    fn choose();

    /// The file that was last chosen or dropped on a canvas, once.
    #[wasm_bindgen(js_name = takeChosen)]
    fn take_chosen() -> Option<Chosen>;
}

#[derive(Default)]
pub(super) struct SceneFile {
    /// What is in the name field.
    pub typed: String,
}

impl SceneFile {
    pub fn watch(&mut self, path: Option<PathBuf>) {
        self.typed = path.map_or(String::new(), |path| path.display().to_string());
    }

    /// Opens the browser's dialog. The file arrives later, as a dropped one does.
    pub fn open(&self) -> Option<Result<NewScene, String>> {
        choose();
        None
    }

    pub fn take_dropped(&mut self) -> Option<Result<NewScene, String>> {
        take_chosen().map(|file| load(&file))
    }

    /// A page cannot watch a file.
    pub fn reload_if_edited(&mut self, _: &mut FlockScene) -> Option<Result<String, String>> {
        None
    }

    /// Returns what to tell the user.
    pub fn save(&mut self, document: &mut Document) -> Result<String, String> {
        let typed = self.typed.trim().trim_end_matches(".toml");
        let stem = if typed.is_empty() { "scene" } else { typed };
        let name = format!("{stem}.toml");
        document.scene.check().map_err(|error| error.to_string())?;
        download(&name, &document.scene.to_toml());
        Ok(format!("Downloading {name}"))
    }

    pub fn show_other_ways_to_open(&mut self, ui: &mut Ui) -> Option<Result<NewScene, String>> {
        ui.weak("Drop a scene file on the page to open it.");
        None
    }
}

fn load(file: &Chosen) -> Result<NewScene, String> {
    let name = file.name();
    let scene = SceneText::from_bytes(&name, &file.bytes())
        .and_then(|text| text.scene())
        .map_err(|error| error.to_string())?;
    let path = Some(PathBuf::from(&name));
    Ok(NewScene { name, scene, path })
}
