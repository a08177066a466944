//! Hotkeys, and the list of them.

use bevy::prelude::*;
use bevy_egui::egui::{self, Key, Modifiers};

use super::{controls::Controls, history::Direction, resource::Inspector, style, tools::Tool};
use crate::simulation::clock::FlockClock;

const KEYS: [(&str, &str); 11] = [
    ("Space", "Pause or resume"),
    ("N", "Take one step"),
    ("R", "Restart"),
    ("1 to 7", "Choose a mouse tool"),
    ("Click", "Inspect a boid; Esc lets it go"),
    ("F", "Follow the inspected boid"),
    ("G, B", "Show the grid or tree, or the world's box"),
    ("Ctrl+Z, Ctrl+Y", "Undo, redo"),
    ("Ctrl+S", "Save the scene"),
    ("H", "Hide or show the panel"),
    ("K, F1", "Show or hide this list"),
];

const TOOL_KEYS: [Key; Tool::ALL.len()] = [
    Key::Num1,
    Key::Num2,
    Key::Num3,
    Key::Num4,
    Key::Num5,
    Key::Num6,
    Key::Num7,
];

pub(super) fn take(context: &egui::Context, inspector: &mut Inspector, world: &mut World) {
    if !inspector.hotkeys || context.egui_wants_keyboard_input() {
        return;
    }
    let modifiers = modifiers(context, world);
    if modifiers.command {
        take_commands(context, inspector, modifiers.shift);
    }
    take_single_keys(context, inspector, world);
}

/// In a slow frame Ctrl can go down and up again, which egui's own modifiers then miss.
fn modifiers(context: &egui::Context, world: &World) -> Modifiers {
    use KeyCode::{ControlLeft, ControlRight, ShiftLeft, ShiftRight, SuperLeft, SuperRight};
    let mut modifiers = context.input(|input| input.modifiers);
    if let Some(keys) = world.get_resource::<ButtonInput<KeyCode>>() {
        let command_keys = [ControlLeft, ControlRight, SuperLeft, SuperRight];
        modifiers.command |= keys.any_just_released(command_keys);
        modifiers.shift |= keys.any_just_released([ShiftLeft, ShiftRight]);
    }
    modifiers
}

/// The keys that go with Ctrl, or with Command on a Mac.
fn take_commands(context: &egui::Context, inspector: &mut Inspector, shift: bool) {
    let pressed = |key| context.input(|input| input.key_pressed(key));
    if (shift && pressed(Key::Z)) || pressed(Key::Y) {
        inspector.undo_or_redo(Direction::Redo);
    } else if pressed(Key::Z) {
        inspector.undo_or_redo(Direction::Undo);
    }
    if pressed(Key::S) {
        inspector.save(false);
    }
}

fn take_single_keys(context: &egui::Context, inspector: &mut Inspector, world: &mut World) {
    let pressed = |key| context.input_mut(|input| input.consume_key(Modifiers::NONE, key));
    let mut clock = world.resource_mut::<FlockClock>();
    clock.paused ^= pressed(Key::Space);
    if pressed(Key::N) {
        clock.paused = true;
        clock.step_once();
    }
    if pressed(Key::R) {
        inspector.document.restart(world);
    }
    inspector.visible ^= pressed(Key::H);
    inspector.picked.follows ^= pressed(Key::F);
    inspector.overlays.cells ^= pressed(Key::G);
    inspector.overlays.world ^= pressed(Key::B);
    inspector.shows_keys ^= pressed(Key::K) || pressed(Key::F1) || pressed(Key::Questionmark);
    if context.input(|input| input.key_pressed(Key::Escape)) {
        inspector.picked.boid = None;
        inspector.shows_keys = false;
    }
    if let Some(at) = TOOL_KEYS.into_iter().position(pressed) {
        inspector.tools.tool = Tool::ALL[at];
    }
}

/// Lists our keys, and then the game's.
pub(super) fn show_list(
    context: &egui::Context,
    free: egui::Rect,
    controls: &mut Controls,
    more_keys: &[(String, String)],
) {
    let area = egui::Area::new("murmur keys".into())
        .pivot(egui::Align2::CENTER_CENTER)
        .fixed_pos(free.center());
    let shown = area.show(context, |ui| {
        style::card(context).inner_margin(18).show(ui, |ui| {
            ui.heading("Keys");
            ui.add_space(6.0);
            egui::Grid::new("keys").spacing([24.0, 3.0]).show(ui, |ui| {
                for (key, action) in KEYS {
                    show_key(ui, key, action);
                }
                for (key, action) in more_keys {
                    show_key(ui, key, action);
                }
            });
        });
    });
    controls.track("keys", shown.response);
}

fn show_key(ui: &mut egui::Ui, key: &str, action: &str) {
    ui.label(egui::RichText::new(key).color(style::AMBER));
    ui.label(action);
    ui.end_row();
}
