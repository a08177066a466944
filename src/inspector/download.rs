//! Opening and saving scene files in a browser, where saving is a download.

use std::path::PathBuf;

use bevy_egui::egui::{self, Ui};
use wasm_bindgen::prelude::*;

use super::Frame;
use crate::{formats::SceneText, scene::FlockScene};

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
    typed: String,
}

impl SceneFile {
    pub fn watch(&mut self, path: Option<PathBuf>) {
        self.typed = path.map_or(String::new(), |path| path.display().to_string());
    }
}

impl Frame<'_> {
    pub(super) fn save(&mut self) {
        let stem = self.inspector.file.typed.trim().trim_end_matches(".toml");
        let name = format!("{}.toml", if stem.is_empty() { "scene" } else { stem });
        let saved = self
            .scene
            .check()
            .map(|()| download(&name, &self.scene.to_toml()));
        self.inspector.notify(
            saved
                .map(|()| format!("Downloading {name}"))
                .map_err(|error| error.to_string()),
        );
    }

    pub(super) fn watch_file(&mut self) {
        let Some(file) = take_chosen() else { return };
        match SceneText::from_bytes(&file.name(), &file.bytes()).and_then(|text| text.scene()) {
            Ok(scene) => self.open(file.name(), scene, Some(file.name().into())),
            Err(error) => self.inspector.notify(Err(error.to_string())),
        }
    }

    pub(super) fn show_file(&mut self, ui: &mut Ui) {
        let (controls, file) = (&mut self.inspector.controls, &mut self.inspector.file);
        controls.labelled(
            ui,
            "Name",
            "The name of the file to download.",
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
            if self.inspector.controls.button(
                ui,
                "Open",
                "Choose a scene file to replace this scene.",
            ) {
                choose();
            }
            if self.inspector.controls.button(
                ui,
                "Save",
                "Download every setting as a file. (Ctrl+S)",
            ) {
                self.save();
            }
        });
        ui.add_space(4.0);
        ui.weak("Drop a scene file on the page to open it.");
    }
}
