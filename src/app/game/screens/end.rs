//! The end of a round.

use bevy::prelude::*;
use bevy_egui::{
    EguiPrimaryContextPass,
    egui::{Rect, vec2},
};

use super::common::{
    Choice, act_on, draw_progress_warning, focus_first_item, retry_or_leave, round_keys,
};
use crate::app::game::{
    canvas::{CREAM, Canvas, CanvasSource, FAINT, Layer, SHADE},
    menu::{self, Focus},
    rules::{Round, Tally},
    session::Session,
    state::Screen,
};

pub fn plugin(app: &mut App) {
    let draw = draw.in_set(Layer::Menu).run_if(in_state(Screen::Ended));
    app.add_systems(OnEnter(Screen::Ended), focus_first_item)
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
    menu::dim_round(&canvas);
    draw_result(&canvas, &round, session.is_new_best);

    let mut items = Vec::new();
    let next = session.level + 1;
    if round.result().is_some() && next < session.levels.len() {
        items.push(("Next level", Choice::StartLevel(next)));
    }
    items.extend(retry_or_leave(&session));
    let top = canvas.screen.center() + vec2(0.0, 54.0);
    let chosen = menu::column(&canvas, top, &mut focus, &items);
    draw_progress_warning(&canvas, &session);
    let choice = round_keys(&canvas, &session, Screen::Levels).or(chosen);
    act_on(choice, &mut commands);
    Ok(())
}

fn draw_result(canvas: &Canvas, round: &Round, is_new_best: bool) {
    let centre = canvas.screen.center();
    let panel = Rect::from_center_size(centre + vec2(0.0, 20.0), vec2(520.0, 440.0));
    canvas.painter.rect_filled(panel, 16.0, SHADE);
    menu::heading(canvas, centre - vec2(0.0, 150.0), verdict(round), 42.0);
    menu::stars(canvas, centre - vec2(0.0, 78.0), 28.0, round.stars());

    let home = round.home();
    let lost = round.lost();
    let out = round.total().saturating_sub(home + lost);
    let counts = format!("{home} home  ·  {lost} lost  ·  {out} still out");
    canvas.centred_text(centre - vec2(0.0, 18.0), &counts, 20.0, CREAM);

    let praise = if is_new_best { "A new best! " } else { "" };
    let words = format!("{praise}{}", advice(round));
    canvas.centred_text(centre + vec2(0.0, 12.0), &words, 16.0, FAINT);
}

fn verdict(round: &Round) -> &'static str {
    if round.result().is_some() {
        "Home before dark"
    } else if round.is_hopeless() {
        "Too many were lost"
    } else {
        "Night has fallen"
    }
}

fn advice(round: &Round) -> String {
    let stars = usize::from(round.stars());
    if stars == 3 {
        return "Hardly a bird was left behind.".into();
    }
    let short_of_next_star = |tally: &Tally| round.needed(tally, stars).saturating_sub(tally.home);
    let missing: u32 = round.tallies.iter().map(short_of_next_star).sum();
    if stars == 0 {
        format!("{missing} more had to reach the roost.")
    } else {
        format!("{missing} more would have won another star.")
    }
}
