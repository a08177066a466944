//! The title screen.

use bevy::prelude::*;
use bevy_egui::{EguiPrimaryContextPass, egui::vec2};

use super::common::{Choice, act_on, draw_warning, focus_first_item};
use crate::app::game::{
    canvas::{CanvasSource, Layer, SHADE},
    menu::{self, Focus},
    session::Session,
    settings::Settings,
    state::Screen,
};

pub fn plugin(app: &mut App) {
    let draw = draw.in_set(Layer::Menu).run_if(in_state(Screen::Title));
    app.add_systems(OnEnter(Screen::Title), focus_first_item)
        .add_systems(EguiPrimaryContextPass, draw);
}

fn draw(
    mut source: CanvasSource,
    session: Res<Session>,
    settings: Res<Settings>,
    mut focus: ResMut<Focus>,
    mut commands: Commands,
) -> Result {
    let canvas = source.canvas()?;
    let screen = canvas.screen;
    let size = (screen.height() / 7.0).min(screen.width() / 4.4).min(104.0);
    let name_at = screen.center_top() + vec2(0.0, screen.height() * 0.15);
    menu::heading(&canvas, name_at, "Murmur", size);
    let motto = "Lead the flock home before dark";
    canvas.centred_text(name_at + vec2(0.0, size * 0.72), motto, 22.0, SHADE);
    let mut items = vec![("Play", Choice::Show(Screen::Levels))];
    let free_flight = session.free_flight().map(Choice::StartLevel);
    items.extend(free_flight.map(|choice| ("Free flight", choice)));
    items.push(("Settings", Choice::Show(Screen::Settings)));
    items.push(("Explore: design a flock", Choice::Explore));
    // A page cannot close itself.
    if !cfg!(target_family = "wasm") {
        items.push(("Quit", Choice::Quit));
    }
    let margin = (screen.height() - 390.0).clamp(8.0, 36.0);
    let area = screen
        .shrink(margin)
        .with_min_y(screen.bottom() - margin - 260.0);
    let choice = menu::column(&canvas, area, &mut focus, &items);
    let message = session
        .progress
        .message
        .as_ref()
        .or(settings.message.as_ref());
    draw_warning(&canvas, message.map(String::as_str));
    act_on(choice, &mut commands);
    Ok(())
}
