//! The buttons in the explorer's top right corner.

use bevy::prelude::*;
use bevy_egui::{EguiContexts, EguiPrimaryContextPass, egui};
use bevy_murmur::Inspector;

use super::screenshot;
use crate::app::game;

/// A label, what it does, and the doing of it.
type Action = (&'static str, &'static str, fn(&mut World));

const ACTIONS: [Action; 3] = [
    (
        "Screenshot",
        "Saves a PNG without the panel. (P)",
        screenshot::take,
    ),
    #[cfg(not(target_family = "wasm"))]
    (
        "Record GIF",
        "Hides the panel and records until you press V or Esc.",
        super::recording::start_or_stop,
    ),
    #[cfg(target_family = "wasm")]
    (
        "Copy link",
        "Copies an address that opens this scene, with every setting.",
        crate::app::web::copy_link,
    ),
    ("▶ Play", "Lead the flock home before dark.", game::enter),
];

pub fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, buttons);
}

fn buttons(
    mut contexts: EguiContexts,
    inspector: Res<Inspector>,
    mut commands: Commands,
) -> Result {
    let context = contexts.ctx_mut()?;
    let takes_keys = inspector.enabled && !context.egui_wants_keyboard_input();
    if takes_keys
        && context.input_mut(|input| input.consume_key(egui::Modifiers::NONE, egui::Key::P))
    {
        commands.queue(screenshot::take);
    }
    if !(inspector.enabled
        && inspector.visible
        && context.viewport_rect().width() > inspector.panel_width() + 300.0)
    {
        return Ok(());
    }
    egui::Area::new("corner".into())
        .anchor(egui::Align2::RIGHT_TOP, [-10.0, 10.0])
        .show(context, |ui| {
            egui::Frame::window(ui.style())
                .inner_margin(5)
                .corner_radius(8)
                .show(ui, |ui| {
                    ui.horizontal(|ui| {
                        for (at, (label, help, action)) in ACTIONS.into_iter().enumerate() {
                            let button = ui
                                .add(egui::Button::new(label).selected(at == ACTIONS.len() - 1))
                                .on_hover_text(help);
                            log_place(label, button.rect, 1.0);
                            if button.clicked() {
                                commands.queue(action);
                            }
                        }
                    });
                });
        });
    Ok(())
}

/// As the inspector logs its controls, for scripts that drive the window.
pub fn log_place(name: &str, rect: egui::Rect, zoom: f32) {
    let egui::Rect { min, max } = rect * zoom;
    trace!(target: "murmur_ui", "control {name} at {} {} {} {}", min.x, min.y, max.x, max.y);
}
