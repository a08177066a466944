//! Selecting, adding and removing flocks, at the top of each page that edits one.

use bevy_egui::egui::Ui;

use crate::{
    flock::Flock,
    inspector::{controls::Controls, document::Document},
    model::look::{ColorBy, rgb},
    settings::join,
};

/// From the Okabe-Ito set, which colour-blind people can tell apart.
const NEW_FLOCK_COLORS: [u32; 5] = [0xe69f00, 0x56b4e9, 0xcc79a7, 0x009e73, 0xf0e442];

/// Calls `edit` with the selected flock, the values to reset it to, and its path in a scene file.
pub(super) fn edit_flock(document: &mut Document, edit: impl FnOnce(&mut Flock, &mut Flock, &str)) {
    let number = document.flock_number();
    let path = match number {
        0 => String::new(),
        _ => join("other_flocks", number - 1),
    };
    let as_opened = document.as_opened.flocks().nth(number);
    let mut usual = as_opened.cloned().unwrap_or_default();
    document.scene.sharing_world(|scene| {
        if let Some(flock) = scene.flocks_mut().nth(number) {
            edit(flock, &mut usual, &path);
        }
    });
}

pub(super) fn choose_flock(ui: &mut Ui, controls: &mut Controls, document: &mut Document) {
    ui.horizontal_wrapped(|ui| {
        let selected = document.flock_number();
        let mut clicked = None;
        for (number, flock) in document.scene.flocks().enumerate() {
            let name = ui.selectable_label(number == selected, &flock.name);
            let key = format!("flock={number}");
            let name = controls.explained(&key, "Show this flock's settings.", name);
            if name.clicked() {
                clicked = Some(number);
            }
        }
        if let Some(number) = clicked {
            document.select_flock(number);
        }
        let has_others = !document.scene.other_flocks.is_empty();
        if controls.button(ui, "+", "Add another flock to this world.") {
            add_flock(document);
        } else if has_others && controls.button(ui, "−", "Remove the selected flock.") {
            remove_flock(document, selected);
        }
    });
    ui.add_space(2.0);
}

/// Adds a smaller flock that flies like the selected one, and selects it.
fn add_flock(document: &mut Document) {
    let is_taken = |name: String| document.scene.flocks().any(|flock| flock.name == name);
    let mut number = 2;
    while is_taken(format!("flock {number}")) {
        number += 1;
    }
    let mut flock = document.flock().clone();
    flock.name = format!("flock {number}");
    flock.boids = (flock.boids / 10).clamp(10, 500);
    flock.seed = flock.seed / 2 + number as u64;
    flock.look.color_by = ColorBy::Flock;
    flock.look.color = rgb(NEW_FLOCK_COLORS[(number - 2) % NEW_FLOCK_COLORS.len()]);
    flock.look.size *= 1.5;
    flock.reactions.clear();
    document.scene.other_flocks.push(flock);
    document.select_flock(document.scene.other_flocks.len());
}

/// If the main flock goes, the next one takes its place.
fn remove_flock(document: &mut Document, number: usize) {
    let scene = &mut document.scene;
    if number == 0 {
        scene.flock = scene.other_flocks.remove(0);
    } else {
        scene.other_flocks.remove(number - 1);
    }
}
