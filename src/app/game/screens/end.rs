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
    canvas::{CREAM, Canvas, CanvasSource, FAINT, GOLD, Layer, clock_time},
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
    let panel = menu::aside(&canvas, vec2(370.0, 380.0));
    draw_result(&canvas, panel, &round, &session);

    let mut items = Vec::new();
    if round.result().is_some() && round.level.is_finale() {
        items.push(("Go on", Choice::Show(Screen::Farewell)));
    } else if round.result().is_some() && round.level.number().is_some() {
        items.push(("Next level", Choice::StartLevel(session.level + 1)));
    }
    items.extend(retry_or_leave(&session));
    let area = panel.shrink(12.0).with_min_y(panel.top() + 216.0);
    let chosen = menu::column(&canvas, area, &mut focus, &items);
    draw_progress_warning(&canvas, &session);
    let choice = round_keys(&canvas, &session, Screen::Levels).or(chosen);
    act_on(choice, &mut commands);
    Ok(())
}

fn draw_result(canvas: &Canvas, panel: Rect, round: &Round, session: &Session) {
    let row = |down: f32| panel.center_top() + vec2(0.0, down);
    menu::heading(canvas, row(40.0), verdict(round), 34.0);
    menu::stars(canvas, row(94.0), 24.0, round.stars());

    let home = round.home();
    let lost = round.lost();
    let out = round.total().saturating_sub(home + lost);
    let counts = format!("{home} home  ·  {lost} lost  ·  {out} still out");
    canvas.centred_text(row(140.0), &counts, 18.0, CREAM);
    canvas.centred_text(row(166.0), &advice(round), 15.0, FAINT);

    let best = session.progress.best(&round.level.key);
    if let Some((result, best)) = round.result().zip(best) {
        let [time, record] = [result.seconds, best.seconds].map(clock_time);
        let praise = if session.is_new_best {
            "  ·  A new best!"
        } else {
            ""
        };
        let words = format!("Won in {time}  ·  Best time {record}{praise}");
        canvas.centred_text(row(192.0), &words, 15.0, GOLD);
    }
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
