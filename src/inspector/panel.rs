//! The panel at the window's left side, and the button that it folds away behind.

use bevy::prelude::*;
use bevy_egui::egui;

use super::{header, resource::Inspector, style, tabs};

pub(super) const WIDTH: f32 = 348.0;

const MARGIN: egui::Margin = egui::Margin {
    left: 12,
    right: 6,
    top: 10,
    bottom: 6,
};

pub(super) fn show(
    context: &egui::Context,
    screen: egui::Rect,
    inspector: &mut Inspector,
    world: &mut World,
) {
    // Laid out at full size and clipped, so that a tiny window squeezes nothing.
    let size = screen.size().max(egui::vec2(WIDTH + 1.0, 400.0));
    let builder = egui::UiBuilder::new()
        .layer_id(egui::LayerId::background())
        .max_rect(egui::Rect::from_min_size(screen.min, size));
    let mut root = egui::Ui::new(context.clone(), "murmur".into(), builder);
    let frame = egui::Frame::new()
        .fill(root.visuals().panel_fill)
        .inner_margin(MARGIN);
    egui::Panel::left("murmur panel")
        .resizable(false)
        .exact_size(WIDTH)
        .frame(frame)
        .show(&mut root, |ui| {
            header::show(ui, inspector, world);
            tabs::show(ui, inspector);
        });
}

pub(super) fn show_unfold_button(
    context: &egui::Context,
    screen: egui::Rect,
    inspector: &mut Inspector,
) {
    let area =
        egui::Area::new("murmur unfold".into()).fixed_pos(screen.min + egui::vec2(10.0, 10.0));
    area.show(context, |ui| {
        style::card(context).inner_margin(5).show(ui, |ui| {
            let button = inspector.controls.track("unfold", ui.button("Settings"));
            if button.clicked() {
                inspector.is_folded = Some(false);
            }
        });
    });
}
