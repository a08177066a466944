//! The panel's rows, sections and buttons, each with a name and an explanation.
//!
//! Every control is tracked under a name, and its place is logged, so that tests and scripts can
//! drive the window. [`form`] makes controls from declared settings, with the [`editors`].

pub(super) mod editors;
pub(super) mod form;

use std::collections::HashMap;

use bevy::prelude::*;
use bevy_egui::egui::{self, Response, Ui};

pub(super) const ROW_HEIGHT: f32 = 20.0;
const LABEL_WIDTH: f32 = 116.0;

#[derive(Default)]
pub(super) struct Controls {
    /// The explanation of what the pointer is over.
    pub help: Option<String>,
    /// Where each control is in this frame.
    pub places: HashMap<String, egui::Rect>,
    /// Where each was in the last frame.
    logged: HashMap<String, egui::Rect>,
}

impl Controls {
    pub fn track(&mut self, key: &str, response: Response) -> Response {
        self.places.insert(key.to_owned(), response.rect);
        response
    }

    /// Logs the controls that came, moved or went, for scripts that drive the window.
    pub fn end_frame(&mut self) {
        for key in self.logged.keys() {
            if !self.places.contains_key(key) {
                trace!(target: "murmur_ui", "gone {key}");
            }
        }
        for (key, rect) in &self.places {
            if self.logged.get(key) != Some(rect) {
                let egui::Rect { min, max } = rect;
                trace!(
                    target: "murmur_ui",
                    "control {key} at {} {} {} {}", min.x, min.y, max.x, max.y
                );
            }
        }
        trace!(target: "murmur_ui", "frame");
        self.logged = std::mem::take(&mut self.places);
    }

    /// Tracks a control that is not a setting, and explains it.
    pub fn explained(&mut self, key: &str, help: &str, response: Response) -> Response {
        if response.contains_pointer() {
            self.help = Some(help.to_owned());
        }
        self.track(key, response)
    }

    /// A button that is tracked by its text. Returns whether it is clicked.
    pub fn button(&mut self, ui: &mut Ui, text: &str, help: &str) -> bool {
        let key = text.to_lowercase().replace(' ', "_");
        self.explained(&key, help, ui.button(text)).clicked()
    }

    /// A heading that opens to show whatever `contents` adds.
    pub fn section(
        &mut self,
        ui: &mut Ui,
        key: &str,
        label: &str,
        help: &str,
        contents: impl FnOnce(&mut Ui, &mut Self),
    ) {
        let section = egui::CollapsingHeader::new(label)
            .id_salt(key)
            .show(ui, |ui| contents(ui, self));
        self.explained(&format!("section.{key}"), help, section.header_response);
    }

    /// A label in its column, and beside it whatever `contents` adds.
    pub fn labelled(
        &mut self,
        ui: &mut Ui,
        label: &str,
        help: &str,
        contents: impl FnOnce(&mut Ui, &mut Self),
    ) {
        let row = ui.horizontal(|ui| {
            show_label(ui, label);
            contents(ui, self);
        });
        if ui.rect_contains_pointer(row.response.rect) {
            self.help = Some(help.to_owned());
        }
    }
}

fn show_label(ui: &mut Ui, label: &str) {
    // Narrower where it is indented, so that all controls line up.
    let indent = ui.cursor().min.x - ui.clip_rect().min.x;
    let width = (LABEL_WIDTH - indent).clamp(72.0, LABEL_WIDTH);
    let (rect, _) = ui.allocate_exact_size(egui::vec2(width, ROW_HEIGHT), egui::Sense::hover());
    let font = egui::TextStyle::Body.resolve(ui.style());
    let color = ui.visuals().text_color();
    let align = egui::Align2::LEFT_CENTER;
    ui.painter()
        .text(rect.left_center(), align, label, font, color);
}
