//! The page for opening and saving, on a desktop and in a browser.

use bevy_egui::egui::{self, Ui};

use crate::{
    inspector::{
        controls::{ROW_HEIGHT, form},
        file::{FIELD_HELP, FIELD_LABEL, OPEN_HELP, SAVE_HELP},
        resource::Inspector,
    },
    scene::FlockScene,
};

pub(super) fn show(ui: &mut Ui, inspector: &mut Inspector) {
    let Inspector {
        controls,
        document,
        file,
        ..
    } = inspector;
    if file.has_field() {
        controls.labelled(ui, FIELD_LABEL, FIELD_HELP, |ui, controls| {
            let field = egui::TextEdit::singleline(&mut file.typed).hint_text("scene.toml");
            let field = ui.add_sized([ui.available_width() - 28.0, ROW_HEIGHT], field);
            controls.track("path", field);
        });
    }
    let usual = &mut FlockScene::default();
    form::only(ui, controls, &mut document.scene, usual, "", &|name, _| {
        name == "description"
    });
    ui.horizontal(|ui| {
        if inspector.controls.button(ui, "Open", OPEN_HELP)
            && let Some(loaded) = inspector.file.open()
        {
            inspector.open(loaded);
        }
        if inspector.controls.button(ui, "Save", SAVE_HELP) {
            inspector.save(true);
        }
    });
    ui.add_space(4.0);
    if let Some(loaded) = inspector.file.show_other_ways_to_open(ui) {
        inspector.open(loaded);
    }
}
