//! Opening and saving scene files in a browser, where saving is a download.
//!
//! This takes the place of `file.rs` there, and offers the same items.

use std::path::{Path, PathBuf};

use bevy::{asset::io::embedded::EmbeddedAssetRegistry, prelude::World};
use bevy_egui::egui::Ui;
use wasm_bindgen::prelude::*;

use super::{
    document::{Document, NewScene},
    dropped::{Dropped, is_model},
};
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
    /// How many have been dropped.
    models: u32,
}

impl SceneFile {
    pub fn watch(&mut self, path: Option<PathBuf>) {
        self.typed = path.map_or(String::new(), |path| path.display().to_string());
    }

    pub fn has_field(&self) -> bool {
        true
    }

    pub fn finish_dialog(&mut self, _: &mut Document) -> Option<Result<String, String>> {
        None
    }

    /// Opens the browser's dialog. The file arrives later, as a dropped one does.
    pub fn open(&self) -> Option<Result<NewScene, String>> {
        choose();
        None
    }

    /// A model has no path here, so it is kept in memory, in a folder of its own.
    pub fn take_dropped(&mut self, world: &World) -> Option<Dropped> {
        let file = take_chosen()?;
        let Some(memory) = world
            .get_resource::<EmbeddedAssetRegistry>()
            .filter(|_| is_model(&file.name()))
        else {
            return Some(Dropped::Scene(Box::new(load(&file))));
        };
        self.models += 1;
        let path = format!("dropped/{}/{}", self.models, file.name().replace('#', ""));
        memory.insert_asset(PathBuf::new(), Path::new(&path), file.bytes());
        Some(Dropped::Model(format!("embedded://{path}")))
    }

    /// A page cannot watch a file.
    pub fn reload_if_edited(&mut self, _: &mut FlockScene) -> Option<Result<String, String>> {
        None
    }

    /// Returns what to tell the user.
    pub fn save(&mut self, document: &mut Document, _: bool) -> Option<Result<String, String>> {
        let typed = self.typed.trim().trim_end_matches(".toml");
        let stem = if typed.is_empty() { "scene" } else { typed };
        let name = format!("{stem}.toml");
        if let Err(error) = document.scene.check() {
            return Some(Err(error.to_string()));
        }
        download(&name, &document.scene.to_toml());
        Some(Ok(format!("Downloading {name}")))
    }

    pub fn show_other_ways_to_open(&mut self, ui: &mut Ui) -> Option<Result<NewScene, String>> {
        ui.weak("Drop a scene file, a .glb model or a sprite on the page.");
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
