//! Logs where controls are, as the inspector does, for scripts that drive the window.

use bevy::log::trace;
use bevy_egui::egui::Rect;

pub fn log_control(name: &str, rect: Rect, zoom: f32) {
    let Rect { min, max } = rect * zoom;
    trace!(target: "murmur_ui", "control {name} at {} {} {} {}", min.x, min.y, max.x, max.y);
}
