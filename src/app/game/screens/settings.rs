//! The settings. Each is a row, which left and right change, as does a press on either half of
//! its value.

use bevy::prelude::*;
use bevy_egui::{
    EguiPrimaryContextPass,
    egui::{Align2, Key, Rect, Response, Stroke, pos2, vec2},
};

use super::common::{Choice, act_on, draw_warning, focus_first_item};
use crate::app::game::{
    canvas::{CREAM, Canvas, CanvasSource, GOLD, Layer},
    menu::{self, Focus},
    rules::Round,
    settings::{Setting, Settings},
    state::Screen,
    storage::Storage,
};

const ROW: f32 = 50.0;
/// Of the part of a row that has its value.
const VALUE_WIDTH: f32 = 200.0;

pub fn plugin(app: &mut App) {
    let draw = draw.in_set(Layer::Menu).run_if(in_state(Screen::Settings));
    app.add_systems(OnEnter(Screen::Settings), focus_first_item)
        .add_systems(EguiPrimaryContextPass, draw);
}

fn draw(
    mut source: CanvasSource,
    round: Option<Res<Round>>,
    mut focus: ResMut<Focus>,
    mut commands: Commands,
) -> Result {
    let canvas = source.canvas()?;
    let settings = canvas.settings;
    menu::dim(&canvas);
    let top = canvas.screen.center() - vec2(0.0, 118.0);
    menu::heading(&canvas, top - vec2(0.0, 52.0), "Settings", 36.0);
    let size = vec2((canvas.screen.width() - 16.0).min(460.0), ROW - 6.0);
    let place = |row: usize| top + vec2(0.0, ROW * row as f32);
    let mut items = Vec::new();
    for (row, setting) in Setting::ALL.into_iter().enumerate() {
        let rect = Rect::from_center_size(place(row), size);
        items.push(draw_row(&canvas, rect, setting, row == focus.0));
    }
    let back = Rect::from_center_size(place(items.len()), vec2(180.0, size.y));
    items.push(menu::button(&canvas, back, "Back", focus.0 == items.len()));
    let silence = "This build has no sound or gamepad. Start the game with scripts/play for those.";
    let silence = (!cfg!(feature = "devices")).then_some(silence);
    draw_warning(&canvas, settings.message.as_deref().or(silence));

    let less = menu::pressed(&canvas, &[Key::ArrowLeft, Key::A]);
    let more = menu::pressed(&canvas, &[Key::ArrowRight, Key::D]);
    let chosen = menu::choose(&canvas, &mut focus, &items, 1);
    let row = chosen.unwrap_or(focus.0);
    if let Some(&setting) = Setting::ALL.get(row)
        && (less || more || chosen.is_some())
    {
        let goes_up = !less && !is_pressed_on_less(&items[row]);
        commands.queue(move |world: &mut World| {
            let storage = world.resource::<Storage>().clone();
            world
                .resource_mut::<Settings>()
                .change(setting, goes_up, &storage);
        });
    } else if chosen.is_some() || menu::pressed(&canvas, &[Key::Escape]) {
        let before = if round.is_some() {
            Screen::Paused
        } else {
            Screen::Title
        };
        act_on(Some(Choice::Show(before)), &mut commands);
    }
    Ok(())
}

fn is_pressed_on_less(row: &Response) -> bool {
    let half = (row.rect.right() - VALUE_WIDTH)..(row.rect.right() - VALUE_WIDTH / 2.0);
    row.interact_pointer_pos()
        .is_some_and(|at| half.contains(&at.x))
}

fn draw_row(canvas: &Canvas, rect: Rect, setting: Setting, has_focus: bool) -> Response {
    let response = menu::card(canvas, rect, setting.name(), has_focus);
    let color = if has_focus { GOLD } else { CREAM };
    let left = rect.left_center() + vec2(16.0, 0.0);
    canvas.text(left, Align2::LEFT_CENTER, setting.name(), 19.0, color);
    let middle = pos2(rect.right() - VALUE_WIDTH / 2.0, rect.center().y);
    canvas.centred_text(middle, &canvas.settings.describe(setting), 18.0, CREAM);
    for side in [-1.0, 1.0] {
        let tip = middle + vec2(side * (VALUE_WIDTH / 2.0 - 16.0), 0.0);
        let arm = |up: f32| tip + vec2(-side * 7.0, up * 7.0);
        let stroke = Stroke::new(2.2, color);
        canvas.painter.line(vec![arm(-1.0), tip, arm(1.0)], stroke);
    }
    response
}
