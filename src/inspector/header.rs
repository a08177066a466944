//! The top of the panel: preset, time, history and how the flock is doing.

use bevy::prelude::*;
use bevy_egui::egui::{self, RichText, Ui};

use super::{
    controls::{Controls, ROW_HEIGHT, editors},
    document::{Document, NewScene, Target},
    history::Direction,
    resource::Inspector,
    status, timing,
};
use crate::{scene::FlockScene, settings::range, simulation::clock::FlockClock};

pub(super) fn show(ui: &mut Ui, inspector: &mut Inspector, world: &mut World) {
    ui.horizontal(|ui| show_title(ui, inspector));
    if inspector.document.targets.len() > 1 {
        ui.horizontal_wrapped(|ui| choose_target(ui, &mut inspector.document, world));
    }
    ui.add_space(2.0);
    ui.horizontal(|ui| {
        show_transport(ui, &mut inspector.controls, &inspector.document, world);
        ui.add_space(14.0);
        show_undo_and_redo(ui, inspector);
    });
    let Inspector {
        controls,
        document,
        frame_rate,
        ..
    } = inspector;
    show_time(ui, controls, &mut world.resource_mut::<FlockClock>());
    frame_rate.add_frame(timing::frame_seconds(world));
    match document.flock_state(world) {
        Some(state) => status::show(ui, controls, state, frame_rate, world),
        None => {
            ui.weak("There is no flock. Choose a preset to add one.");
        }
    }
    ui.separator();
}

fn show_title(ui: &mut Ui, inspector: &mut Inspector) {
    ui.label(RichText::new("Murmur").heading().strong());
    ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
        ui.add_space(6.0);
        let fold = inspector
            .controls
            .explained("fold", "Fold the panel away.", ui.button("⏴"));
        if fold.clicked() {
            inspector.is_folded = Some(true);
        }
        choose_preset(ui, inspector);
    });
}

fn choose_preset(ui: &mut Ui, inspector: &mut Inspector) {
    let name = match inspector.document.source.name.as_str() {
        "" => "Presets",
        name => name,
    };
    let menu = egui::ComboBox::from_id_salt("preset")
        .width(190.0)
        .height(420.0)
        .truncate()
        .selected_text(name)
        .show_ui(ui, |ui| list_presets(ui, &mut inspector.controls, name));
    if let Some(chosen) = menu.inner.flatten() {
        inspector.open(Ok(chosen));
    }
    let help = match inspector.document.scene.description.as_str() {
        "" => "Start from a built-in scene.",
        description => description,
    };
    inspector.controls.explained("preset", help, menu.response);
}

/// Returns the preset that is clicked.
fn list_presets(ui: &mut Ui, controls: &mut Controls, open: &str) -> Option<NewScene> {
    let mut chosen = None;
    for name in FlockScene::preset_names() {
        let item = ui.selectable_label(name == open, name);
        let item = controls.track(&format!("preset={name}"), item);
        if (item.hovered() || item.clicked())
            && let Some(scene) = FlockScene::preset(name)
        {
            controls.help = Some(scene.description.clone());
            if item.clicked() {
                chosen = Some(NewScene {
                    name: name.into(),
                    scene,
                    path: None,
                });
            }
        }
    }
    chosen
}

fn choose_target(ui: &mut Ui, document: &mut Document, world: &mut World) {
    for (at, target) in document.targets.clone().into_iter().enumerate() {
        let label = match target {
            Target::Scene(_) => format!("Scene {}", at + 1),
            Target::LooseFlocks => "Loose flocks".into(),
        };
        if ui
            .selectable_label(target == document.target, label)
            .clicked()
        {
            document.select_target(target);
            document.read(world);
        }
    }
}

fn show_transport(ui: &mut Ui, controls: &mut Controls, document: &Document, world: &mut World) {
    let mut clock = world.resource_mut::<FlockClock>();
    let label = if clock.paused { "Resume" } else { "Pause" };
    let pause = egui::Button::new(label).selected(clock.paused);
    let pause = ui.add_sized([70.0, ROW_HEIGHT], pause);
    let pause = controls.explained("pause", "Stop or start time. (Space)", pause);
    clock.paused ^= pause.clicked();
    if controls.button(ui, "Step", "Pause, and take one step. (N)") {
        clock.paused = true;
        clock.step_once();
    }
    if controls.button(ui, "Restart", "Put the boids back where they began. (R)") {
        document.restart(world);
    }
}

fn show_undo_and_redo(ui: &mut Ui, inspector: &mut Inspector) {
    for (direction, label, help) in [
        (
            Direction::Undo,
            "Undo",
            "Take back the last change. (Ctrl+Z)",
        ),
        (Direction::Redo, "Redo", "Make it again. (Ctrl+Y)"),
    ] {
        let is_possible = inspector.document.can_undo_or_redo(direction);
        let controls = &mut inspector.controls;
        let button = ui.add_enabled_ui(is_possible, |ui| controls.button(ui, label, help));
        if button.inner {
            inspector.undo_or_redo(direction);
        }
    }
}

fn show_time(ui: &mut Ui, controls: &mut Controls, clock: &mut FlockClock) {
    let help = "How fast the flocks' time runs.";
    controls.labelled(ui, "Time", help, |ui, controls| {
        let spec = range(0.0, 100.0).usual(0.0, 4.0);
        let width = ui.available_width() - 39.0;
        let slider = editors::number(ui, controls, "time", &spec, &mut clock.speed, width);
        controls.track("time", slider);
    });
}
