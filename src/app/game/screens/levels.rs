//! The list of levels.

use bevy::prelude::*;
use bevy_egui::{
    EguiPrimaryContextPass,
    egui::{Key, Rect, Response, pos2, vec2},
};

use super::common::{Choice, act_on, draw_progress_warning};
use crate::app::game::{
    canvas::{CREAM, Canvas, CanvasSource, FAINT, GOLD, Layer, clock_time},
    menu::{self, Focus},
    session::Session,
    state::Screen,
};

const COLUMNS: usize = 4;

pub fn plugin(app: &mut App) {
    let draw = draw.in_set(Layer::Menu).run_if(in_state(Screen::Levels));
    app.add_systems(OnEnter(Screen::Levels), focus_next_to_win)
        .add_systems(EguiPrimaryContextPass, draw);
}

fn focus_next_to_win(session: Res<Session>, mut focus: ResMut<Focus>) {
    let mut levels = session.levels.iter();
    let next_to_win = levels.position(|level| session.progress.best(&level.key).is_none());
    focus.0 = next_to_win.unwrap_or(session.level);
}

fn draw(
    mut source: CanvasSource,
    session: Res<Session>,
    mut focus: ResMut<Focus>,
    mut commands: Commands,
) -> Result {
    let canvas = source.canvas()?;
    let centre = canvas.screen.center();
    let count = session.levels.len();
    let rows = count.div_ceil(COLUMNS) as f32;
    let cell_size = vec2(
        cell_width(&canvas),
        ((canvas.screen.height() - 220.0) / rows).clamp(120.0, 176.0),
    );
    let corner = centre - vec2(cell_size.x * COLUMNS as f32, cell_size.y * rows) / 2.0;
    let above = pos2(centre.x, corner.y - 45.0);
    menu::heading(&canvas, above, "Choose an evening", 40.0);

    let mut items = Vec::new();
    for index in 0..count {
        let place = vec2((index % COLUMNS) as f32, (index / COLUMNS) as f32);
        let rect = Rect::from_min_size(corner + place * cell_size, cell_size).shrink(8.0);
        items.push(draw_card(&canvas, rect, &session, index, index == focus.0));
    }
    let below = pos2(centre.x, corner.y + cell_size.y * rows + 36.0);
    let back = Rect::from_center_size(below, vec2(180.0, 42.0));
    items.push(menu::button(&canvas, back, "Back", focus.0 == count));
    draw_progress_warning(&canvas, &session);

    let go_back = Choice::Show(Screen::Title);
    let choice = match menu::choose(&canvas, &mut focus, &items, COLUMNS) {
        Some(index) if index < count => Some(Choice::StartLevel(index)),
        Some(_) => Some(go_back),
        None => menu::pressed(&canvas, &[Key::Escape]).then_some(go_back),
    };
    act_on(choice, &mut commands);
    Ok(())
}

fn cell_width(canvas: &Canvas) -> f32 {
    ((canvas.screen.width() - 20.0) / COLUMNS as f32).min(256.0)
}

fn draw_card(
    canvas: &Canvas,
    rect: Rect,
    session: &Session,
    index: usize,
    has_focus: bool,
) -> Response {
    let level = &session.levels[index];
    let best = session.progress.best(&level.key);
    let stars = best.map_or(0, |best| best.stars);
    let name = format!("{}, stars: {stars}", level.key);
    let response = menu::card(canvas, rect, &name, has_focus);

    let row = |share: f32| pos2(rect.center().x, rect.top() + rect.height() * share);
    canvas.centred_text(row(0.15), &format!("LEVEL {}", index + 1), 12.0, FAINT);
    let title_size = (cell_width(canvas) / 10.5).max(10.0);
    let title_color = if has_focus { GOLD } else { CREAM };
    canvas.centred_text(row(0.34), &level.plan.title, title_size, title_color);
    menu::stars(canvas, row(0.6), 14.0, stars);
    let record = match best {
        Some(best) => {
            let time = clock_time(best.seconds);
            format!("Best: {}% home, won in {time}", best.percent)
        }
        None => "Not yet won".into(),
    };
    let record_size = (cell_width(canvas) / 18.0).max(8.0);
    canvas.centred_text(row(0.84), &record, record_size, FAINT);
    response
}
