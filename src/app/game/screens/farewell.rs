//! The ending: night comes down over the finale's roost, beside the player's best times.

use bevy::prelude::*;
use bevy_egui::{
    EguiPrimaryContextPass,
    egui::{Align2, Key, Rect, vec2},
};

use super::common::{Choice, act_on, focus_first_item};
use crate::app::game::{
    canvas::{CREAM, Canvas, CanvasSource, FAINT, GOLD, Layer, clock_time},
    menu::{self, Focus},
    session::Session,
    state::Screen,
};

pub fn plugin(app: &mut App) {
    let draw = draw.in_set(Layer::Menu).run_if(in_state(Screen::Farewell));
    app.add_systems(OnEnter(Screen::Farewell), focus_first_item)
        .add_systems(EguiPrimaryContextPass, draw);
}

fn draw(
    mut source: CanvasSource,
    session: Res<Session>,
    mut focus: ResMut<Focus>,
    mut commands: Commands,
) -> Result {
    let canvas = source.canvas()?;
    let panel = menu::aside(&canvas, vec2(388.0, 384.0));
    let row = |down: f32| panel.center_top() + vec2(0.0, down);
    menu::heading(&canvas, row(34.0), "The valley is asleep", 32.0);
    canvas.centred_text(row(66.0), "Thank you for seeing them home.", 16.0, FAINT);
    draw_records(
        &canvas,
        panel.shrink(12.0).with_min_y(row(96.0).y),
        &session,
    );

    let leave = Choice::Show(Screen::Levels);
    let free_flight = session.free_flight().map(Choice::StartLevel);
    let mut items = Vec::from_iter(free_flight.map(|choice| ("Free flight", choice)));
    items.push(("Levels", leave));
    let area = panel.shrink(10.0).with_min_y(row(280.0).y);
    let chosen = menu::column(&canvas, area, &mut focus, &items);
    let escaped = menu::pressed(&canvas, &[Key::Escape]).then_some(leave);
    act_on(chosen.or(escaped), &mut commands);
    Ok(())
}

/// Each level's stars and best time in two columns, and their sums below.
fn draw_records(canvas: &Canvas, area: Rect, session: &Session) {
    const ROW: f32 = 23.0;
    let numbered = session.levels.iter().filter(|it| it.number().is_some());
    let records: Vec<_> = numbered
        .map(|level| (&level.plan.title, session.progress.best(&level.key)))
        .collect();
    let rows = records.len().div_ceil(2);
    const GUTTER: f32 = 26.0;
    let width = (area.width() - GUTTER) / 2.0;
    for (index, (title, best)) in records.iter().enumerate() {
        let left = area.min
            + vec2(
                (index / rows) as f32 * (width + GUTTER),
                (index % rows) as f32 * ROW,
            );
        canvas.text(left, Align2::LEFT_CENTER, title, 13.0, CREAM);
        let stars = best.map_or(0, |best| best.stars);
        menu::stars(canvas, left + vec2(width - 52.0, 0.0), 5.0, stars);
        let time = best.map_or("–".into(), |best| clock_time(best.seconds));
        canvas.text(
            left + vec2(width, 0.0),
            Align2::RIGHT_CENTER,
            &time,
            13.0,
            FAINT,
        );
    }
    let won: Vec<_> = records.iter().filter_map(|(_, best)| *best).collect();
    let stars: usize = won.iter().map(|best| usize::from(best.stars)).sum();
    let seconds = won
        .iter()
        .fold(0, |sum, best| best.seconds.saturating_add(sum));
    let rest = match records.len() - won.len() {
        0 => format!("{} for the whole valley", clock_time(seconds)),
        1 => "one evening still to win".into(),
        left => format!("{left} evenings still to win"),
    };
    let words = format!("{stars} of {} stars  ·  {rest}", records.len() * 3);
    let below = area.center_top() + vec2(0.0, rows as f32 * ROW + 16.0);
    canvas.centred_text(below, &words, 17.0, GOLD);
}
