//! The title screen.

use bevy::prelude::*;
use bevy_egui::{EguiPrimaryContextPass, egui::vec2};

use super::common::{Choice, act_on, draw_progress_warning, focus_first_item};
use crate::app::game::{
    canvas::{CanvasSource, Layer},
    menu::{self, Focus},
    session::Session,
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
    mut focus: ResMut<Focus>,
    mut commands: Commands,
) -> Result {
    let canvas = source.canvas()?;
    let centre = canvas.screen.center();
    menu::heading(&canvas, centre - vec2(0.0, 235.0), "Murmur", 104.0);
    let motto = "Lead the flock home before dark";
    menu::heading(&canvas, centre - vec2(0.0, 160.0), motto, 24.0);
    let mut items = vec![
        ("Play", Choice::Show(Screen::Levels)),
        ("Explore", Choice::Explore),
    ];
    // A page cannot close itself.
    if !cfg!(target_family = "wasm") {
        items.push(("Quit", Choice::Quit));
    }
    let choice = menu::column(&canvas, centre + vec2(0.0, 110.0), &mut focus, &items);
    draw_progress_warning(&canvas, &session);
    act_on(choice, &mut commands);
    Ok(())
}
