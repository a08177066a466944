//! The page for the world, what is placed in it, and the overlays.

use bevy_egui::egui::Ui;

use super::selection::{choose_flock, edit_flock};
use crate::{
    inspector::{
        controls::{Controls, form},
        document::Document,
        overlays::Overlays,
        style::subheading,
    },
    scene::FlockScene,
    settings::{Value, join},
};

pub(super) fn show(
    ui: &mut Ui,
    controls: &mut Controls,
    document: &mut Document,
    overlays: &mut Overlays,
) {
    choose_flock(ui, controls, document);
    edit_flock(document, |flock, usual, path| {
        let path = join(path, "world");
        form::all(ui, controls, &mut flock.world, &mut usual.world, &path);
    });
    subheading(ui, "Overlays");
    ui.horizontal(|ui| choose_overlays(ui, controls, overlays));
    subheading(ui, "In the world");
    let usual = &mut FlockScene::default();
    form::only(ui, controls, &mut document.scene, usual, "", &is_placed);
}

fn choose_overlays(ui: &mut Ui, controls: &mut Controls, overlays: &mut Overlays) {
    controls.explained(
        "overlay=box",
        "Outline the flock's world. (B)",
        ui.checkbox(&mut overlays.world, "World"),
    );
    controls.explained(
        "overlay=cells",
        "Outline the cells of the grid or tree that hold boids, on a CPU engine. (G)",
        ui.checkbox(&mut overlays.cells, "Grid or tree"),
    );
    controls.explained(
        "overlay=fields",
        "Mark influences, goals, paths and emitters.",
        ui.checkbox(&mut overlays.fields, "Fields"),
    );
}

/// Whether a field of the scene is a list of things with places.
fn is_placed(name: &str, value: &Value) -> bool {
    matches!(value, Value::List(_)) && !["reactions", "other_flocks"].contains(&name)
}
