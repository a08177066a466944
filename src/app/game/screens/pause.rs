//! The pause.

use bevy::prelude::*;
use bevy_egui::{EguiPrimaryContextPass, egui::vec2};
use bevy_murmur::FlockClock;

use super::common::{Choice, act_on, focus_first_item, retry_or_leave, round_keys};
use crate::app::game::{
    canvas::{CanvasSource, FAINT, Layer},
    menu::{self, Focus},
    rules::Round,
    session::Session,
    state::Screen,
};

pub fn plugin(app: &mut App) {
    let draw = draw.in_set(Layer::Menu).run_if(in_state(Screen::Paused));
    app.add_systems(OnEnter(Screen::Paused), (stop_clock, focus_first_item))
        .add_systems(OnExit(Screen::Paused), start_clock)
        .add_systems(EguiPrimaryContextPass, draw);
}

fn stop_clock(mut clock: ResMut<FlockClock>) {
    clock.paused = true;
}

fn start_clock(mut clock: ResMut<FlockClock>) {
    clock.paused = false;
}

fn draw(
    mut source: CanvasSource,
    session: Res<Session>,
    round: Res<Round>,
    mut focus: ResMut<Focus>,
    mut commands: Commands,
) -> Result {
    let canvas = source.canvas()?;
    let centre = canvas.screen.center();
    menu::dim_round(&canvas);
    menu::heading(&canvas, centre - vec2(0.0, 120.0), "Paused", 48.0);
    let hint = &round.level.plan.hint;
    canvas.caption(centre + vec2(0.0, 190.0), hint, 17.0, FAINT);

    let resumed = if round.has_begun {
        Screen::Playing
    } else {
        Screen::Ready
    };
    let mut items = vec![("Resume", Choice::Show(resumed))];
    items.extend(retry_or_leave(&session));
    let chosen = menu::column(&canvas, centre - vec2(0.0, 60.0), &mut focus, &items);
    let choice = round_keys(&canvas, &session, resumed).or(chosen);
    act_on(choice, &mut commands);
    Ok(())
}
