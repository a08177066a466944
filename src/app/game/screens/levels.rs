//! The list of levels.

use bevy::prelude::*;
use bevy_egui::{
    EguiPrimaryContextPass,
    egui::{Key, Rect, Response, pos2, vec2},
};

use super::common::{Choice, act_on, draw_progress_warning};
use crate::app::game::{
    canvas::{CREAM, Canvas, CanvasSource, FAINT, GOLD, Layer, clock_time},
    level::Level,
    menu::{self, Focus},
    progress::Best,
    session::Session,
    state::Screen,
};

pub fn plugin(app: &mut App) {
    let draw = draw.in_set(Layer::Menu).run_if(in_state(Screen::Levels));
    app.add_systems(OnEnter(Screen::Levels), focus_next_to_win)
        .add_systems(EguiPrimaryContextPass, draw);
}

/// Those that have a card, with their places in the session's list.
fn listed(session: &Session) -> Vec<(usize, &Level)> {
    let levels = session.levels.iter().enumerate();
    levels
        .filter(|(index, _)| Some(*index) != session.free_flight())
        .collect()
}

fn focus_next_to_win(session: Res<Session>, mut focus: ResMut<Focus>) {
    let listed = listed(&session);
    let is_unwon = |(_, level): &(usize, &Level)| session.progress.best(&level.key).is_none();
    let last_played = listed.iter().position(|(index, _)| *index == session.level);
    focus.0 = listed
        .iter()
        .position(is_unwon)
        .or(last_played)
        .unwrap_or(0);
}

fn draw(
    mut source: CanvasSource,
    session: Res<Session>,
    mut focus: ResMut<Focus>,
    mut commands: Commands,
) -> Result {
    let canvas = source.canvas()?;
    let centre = canvas.screen.center();
    menu::dim(&canvas);
    let listed = listed(&session);
    let count = listed.len();
    let columns = if canvas.is_upright() { 2 } else { 4 };
    let grid = vec2(columns as f32, count.div_ceil(columns) as f32);
    let cell_size = ((canvas.screen.size() - vec2(16.0, 110.0)) / grid).min(vec2(250.0, 160.0));
    let corner = centre - cell_size * grid / 2.0;
    let above = pos2(centre.x, corner.y - 27.0);
    menu::heading(&canvas, above, "Choose an evening", 32.0);

    let mut items = Vec::new();
    for (card, (_, level)) in listed.iter().enumerate() {
        let place = vec2((card % columns) as f32, (card / columns) as f32);
        let rect = Rect::from_min_size(corner + place * cell_size, cell_size).shrink(5.0);
        let best = session.progress.best(&level.key);
        items.push(draw_card(&canvas, rect, level, best, card == focus.0));
    }
    let below = pos2(centre.x, corner.y + cell_size.y * grid.y + 26.0);
    let back = Rect::from_center_size(below, vec2(180.0, 40.0));
    items.push(menu::button(&canvas, back, "Back", focus.0 == count));
    draw_progress_warning(&canvas, &session);

    let go_back = Choice::Show(Screen::Title);
    let choice = match menu::choose(&canvas, &mut focus, &items, columns) {
        Some(card) if card < count => Some(Choice::StartLevel(listed[card].0)),
        Some(_) => Some(go_back),
        None => menu::pressed(&canvas, &[Key::Escape]).then_some(go_back),
    };
    act_on(choice, &mut commands);
    Ok(())
}

fn draw_card(
    canvas: &Canvas,
    rect: Rect,
    level: &Level,
    best: Option<Best>,
    has_focus: bool,
) -> Response {
    let stars = best.map_or(0, |best| best.stars);
    let name = format!("{}, stars: {stars}", level.key);
    let response = menu::card(canvas, rect, &name, has_focus);

    let row = |share: f32| pos2(rect.center().x, rect.top() + rect.height() * share);
    let size = (rect.width() / 10.0).min(rect.height() / 4.2);
    let title = level.heading();
    let color = if has_focus { GOLD } else { CREAM };
    canvas.centred_text(row(0.24), &title, size, color);
    menu::stars(canvas, row(0.54), size * 0.58, stars);
    let record = match best {
        Some(best) => format!(
            "Best {}  ·  {}% home",
            clock_time(best.seconds),
            best.percent
        ),
        None if level.valley().is_some() => "In the valley".into(),
        None => String::new(),
    };
    canvas.centred_text(row(0.83), &record, (size * 0.62).max(13.0), FAINT);
    response
}
