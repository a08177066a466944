//! Hotkeys, and the list of them.

use bevy::prelude::*;
use bevy_egui::egui::{self, Key, Modifiers};

use super::{Frame, style, tools::TOOLS};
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

impl Frame<'_> {
    pub(super) fn take_keys(&mut self, context: &egui::Context) {
        if !self.inspector.hotkeys || context.egui_wants_keyboard_input() {
            return;
        }
        let pressed = |key| context.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        // In a slow frame Ctrl can go down and up again, which egui's modifiers then miss.
        let tapped = |keys: [KeyCode; 2]| {
            self.world
                .get_resource::<ButtonInput<KeyCode>>()
                .is_some_and(|input| input.any_just_released(keys))
        };
        let held = context.input(|input| input.modifiers);
        let command = held.command
            || tapped([KeyCode::ControlLeft, KeyCode::ControlRight])
            || tapped([KeyCode::SuperLeft, KeyCode::SuperRight]);
        let shift = held.shift || tapped([KeyCode::ShiftLeft, KeyCode::ShiftRight]);
        let with_command = |key| command && context.input(|input| input.key_pressed(key));
        if (shift && with_command(Key::Z)) || with_command(Key::Y) {
            self.inspector.document.travel(&mut self.scene, false);
        } else if with_command(Key::Z) {
            self.inspector.document.travel(&mut self.scene, true);
        }
        if with_command(Key::S) {
            self.save();
        }
        let (inspector, mut clock) = (
            &mut *self.inspector,
            self.world.resource_mut::<FlockClock>(),
        );
        clock.paused ^= pressed(Key::Space);
        if pressed(Key::N) {
            clock.paused = true;
            clock.step_once();
        }
        if pressed(Key::R) {
            inspector.document.restart(self.world);
        }
        inspector.visible ^= pressed(Key::H);
        inspector.follows ^= pressed(Key::F);
        inspector.overlays.cells ^= pressed(Key::G);
        inspector.overlays.world ^= pressed(Key::B);
        inspector.shows_keys ^= pressed(Key::K) || pressed(Key::F1) || pressed(Key::Questionmark);
        if context.input(|input| input.key_pressed(Key::Escape)) {
            (inspector.picked, inspector.shows_keys) = (None, false);
        }
        let digits = [
            Key::Num1,
            Key::Num2,
            Key::Num3,
            Key::Num4,
            Key::Num5,
            Key::Num6,
            Key::Num7,
        ];
        if let Some((_, (tool, _))) = digits.into_iter().zip(TOOLS).find(|(key, _)| pressed(*key)) {
            inspector.tools.tool = tool;
        }
    }

    pub(super) fn show_keys(&mut self, context: &egui::Context, free: egui::Rect) {
        if !self.inspector.shows_keys {
            return;
        }
        let area = egui::Area::new("murmur keys".into())
            .pivot(egui::Align2::CENTER_CENTER)
            .fixed_pos(free.center());
        let shown = area.show(context, |ui| {
            style::card(context).inner_margin(18).show(ui, |ui| {
                ui.heading("Keys");
                ui.add_space(6.0);
                egui::Grid::new("keys").spacing([24.0, 3.0]).show(ui, |ui| {
                    for (key, action) in KEYS.into_iter().chain(
                        self.inspector
                            .more_keys
                            .iter()
                            .map(|(key, action)| (&**key, &**action)),
                    ) {
                        ui.label(egui::RichText::new(key).color(style::AMBER));
                        ui.label(action);
                        ui.end_row();
                    }
                });
            });
        });
        self.inspector.controls.track("keys", shown.response);
    }
}
