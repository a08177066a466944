//! The message that floats over the top of the scene.

use bevy_egui::egui;

use super::{controls::Controls, style};

pub(super) struct Notice {
    text: String,
    is_error: bool,
    seconds_left: f32,
}

impl Notice {
    pub fn new(message: Result<String, String>) -> Self {
        match message {
            Ok(text) => Self {
                text,
                is_error: false,
                seconds_left: 6.0,
            },
            Err(text) => Self {
                text,
                is_error: true,
                seconds_left: f32::INFINITY,
            },
        }
    }

    /// A click ends it.
    pub fn show(&mut self, context: &egui::Context, free: egui::Rect, controls: &mut Controls) {
        let area = egui::Area::new("murmur notice".into())
            .pivot(egui::Align2::CENTER_TOP)
            .fixed_pos(free.center_top() + egui::vec2(0.0, 56.0))
            .sense(egui::Sense::click());
        let shown = area.show(context, |ui| {
            style::card(context).show(ui, |ui| {
                ui.set_max_width((free.width() - 48.0).clamp(120.0, 560.0));
                let color = if self.is_error {
                    ui.visuals().error_fg_color
                } else {
                    ui.visuals().text_color()
                };
                ui.colored_label(color, &self.text);
            });
        });
        let key = if self.is_error { "error" } else { "notice" };
        if controls.track(key, shown.response).clicked() {
            self.seconds_left = 0.0;
        }
    }
}

/// Takes a frame's time off a notice, and removes it when it has none left.
pub(super) fn age(notice: &mut Option<Notice>, frame_seconds: f32) {
    let Some(shown) = notice else {
        return;
    };
    // One slow frame must not use up the time to read it.
    shown.seconds_left -= frame_seconds.min(0.25);
    if shown.seconds_left < 0.0 {
        *notice = None;
    }
}
