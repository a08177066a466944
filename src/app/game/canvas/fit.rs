//! How large the game's screens are drawn in a window.

use bevy::prelude::*;
use bevy_egui::EguiContexts;

use crate::app::{game::settings::Settings, shared::mode::Mode};

/// The height of the bar along the top of a round.
pub const HUD_HEIGHT: f32 = 50.0;

/// Every screen fits in this, either way up. It is shrunk for a smaller window.
const SMALLEST_LAYOUT: Vec2 = Vec2::new(720.0, 400.0);

/// The screens are at their own size in a window of this size, and grow with a larger one.
const USUAL_WINDOW: Vec2 = Vec2::new(1280.0, 720.0);

pub fn zoom_for(window: &Window, settings: &Settings) -> f32 {
    let sides = Vec2::new(window.size().max_element(), window.size().min_element());
    let natural = (sides / USUAL_WINDOW).min_element().clamp(1.0, 3.0);
    let fitting = (sides / SMALLEST_LAYOUT).min_element();
    let wanted = natural * f32::from(settings.interface_size) / 100.0;
    wanted.min(fitting).max(0.3)
}

/// Whether a point in the window is below the bar.
pub fn is_on_field(window: &Window, settings: &Settings, point: Vec2) -> bool {
    point.y > HUD_HEIGHT * zoom_for(window, settings)
}

pub fn fit_window(
    mut contexts: EguiContexts,
    window: Single<&Window>,
    mode: Res<State<Mode>>,
    settings: Res<Settings>,
) -> Result {
    let zoom = match mode.get() {
        Mode::Explorer => 1.0,
        Mode::Game => zoom_for(&window, &settings),
    };
    contexts.ctx_mut()?.set_zoom_factor(zoom);
    Ok(())
}
