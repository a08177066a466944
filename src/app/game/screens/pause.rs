//! The pause.

use bevy::prelude::*;
use bevy_egui::{
    EguiPrimaryContextPass,
    egui::{Rect, vec2},
};

use super::common::{Choice, act_on, focus_first_item, retry_or_leave, round_keys};
use crate::app::game::{
    canvas::{CREAM, CanvasSource, FAINT, Layer},
    menu::{self, Focus},
    rules::Round,
    session::Session,
    state::Screen,
};

pub fn plugin(app: &mut App) {
    let draw = draw.in_set(Layer::Menu).run_if(in_state(Screen::Paused));
    app.add_systems(OnEnter(Screen::Paused), focus_first_item)
        .add_systems(EguiPrimaryContextPass, draw);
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
    menu::dim(&canvas);
    menu::heading(&canvas, centre - vec2(0.0, 160.0), "Paused", 40.0);
    let controls = canvas.device.controls(&round.level);
    let hint = &round.level.plan.hint;
    canvas.caption(&[(hint, 16.0, CREAM), (&controls, 14.0, FAINT)]);

    let resumed = if round.has_begun {
        Screen::Playing
    } else {
        Screen::Ready
    };
    let mut items = vec![("Resume", Choice::Show(resumed))];
    items.extend(retry_or_leave(&session));
    items.push(("Settings", Choice::Show(Screen::Settings)));
    let area = Rect::from_center_size(centre - vec2(0.0, 20.0), vec2(260.0, 208.0));
    let chosen = menu::column(&canvas, area, &mut focus, &items);
    let choice = round_keys(&canvas, &session, resumed).or(chosen);
    act_on(choice, &mut commands);
    Ok(())
}
