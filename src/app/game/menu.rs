//! The parts of a menu. Its buttons work with the mouse, a finger or keys alone, and a
//! gamepad reaches it as keys.

use bevy::prelude::Resource;
use bevy_egui::egui::{self, Color32, Id, Key, Modifiers, Pos2, Rect, Response, Stroke, vec2};

use super::{
    canvas::{CREAM, Canvas, GOLD, SHADE},
    device::Device,
};
use crate::app::shared::control_log::log_control;

/// The item of the screen's menu that Enter chooses.
#[derive(Resource, Default)]
pub struct Focus(pub usize);

/// Whether one of the keys was pressed, which nothing else then sees.
pub fn pressed(canvas: &Canvas, keys: &[Key]) -> bool {
    let context = &canvas.context;
    keys.iter()
        .any(|key| context.input_mut(|input| input.consume_key(Modifiers::NONE, *key)))
}

/// Dims whatever is behind a menu.
pub fn dim(canvas: &Canvas) {
    let veil = Color32::from_rgba_unmultiplied(38, 14, 62, 200);
    canvas.painter.rect_filled(canvas.screen, 0.0, veil);
}

pub fn heading(canvas: &Canvas, centre: Pos2, text: &str, size: f32) {
    let shadow = Color32::from_black_alpha(210);
    canvas.centred_text(centre + vec2(1.5, 2.0), text, size, shadow);
    canvas.centred_text(centre, text, size, CREAM);
}

/// A row of three.
pub fn stars(canvas: &Canvas, centre: Pos2, radius: f32, won: u8) {
    for star in 0..3 {
        let offset = vec2((f32::from(star) - 1.0) * radius * 2.4, 0.0);
        canvas.star(centre + offset, radius, star < won);
    }
}

/// An empty card that can be clicked.
pub fn card(canvas: &Canvas, rect: Rect, name: &str, has_focus: bool) -> Response {
    let builder = egui::UiBuilder::new()
        .layer_id(egui::LayerId::background())
        .max_rect(canvas.screen);
    let ui = egui::Ui::new(canvas.context.clone(), Id::new(("game", name)), builder);
    let response = ui.interact(rect, Id::new(name), egui::Sense::CLICK);
    let rim = if has_focus || response.hovered() {
        Stroke::new(2.0, GOLD)
    } else {
        Stroke::new(1.0, Color32::from_white_alpha(50))
    };
    canvas
        .painter
        .rect(rect, 10.0, SHADE, rim, egui::StrokeKind::Inside);
    log_control(name, rect, canvas.zoom);
    response
}

/// What follows a colon only explains it, and is no part of its name in the log.
///
/// A key that the label ends with, as in `Retry (R)`, is shown only to a player at a keyboard.
pub fn button(canvas: &Canvas, rect: Rect, label: &str, has_focus: bool) -> Response {
    let name = label.split(':').next().unwrap_or(label);
    let response = card(canvas, rect, name, has_focus);
    let shown = match label.split_once(" (") {
        Some((words, _)) if canvas.device != Device::Desk => words,
        _ => label,
    };
    let size = (rect.height() * 0.46).max(15.0);
    let color = if has_focus { GOLD } else { CREAM };
    canvas.centred_text(rect.center(), shown, size, color);
    response
}

/// Moves the focus among items that stand in rows of `columns`, and returns the one chosen.
pub fn choose(
    canvas: &Canvas,
    focus: &mut Focus,
    items: &[Response],
    columns: usize,
) -> Option<usize> {
    let moves = [
        ([Key::ArrowLeft, Key::A], -1),
        ([Key::ArrowRight, Key::D], 1),
        ([Key::ArrowUp, Key::W], -(columns as isize)),
        ([Key::ArrowDown, Key::S], columns as isize),
    ];
    for (keys, by) in moves {
        if pressed(canvas, &keys) {
            focus.0 = focus.0.saturating_add_signed(by);
        }
    }
    let pointer_delta = canvas.context.input(|input| input.pointer.delta());
    if pointer_delta != egui::Vec2::ZERO
        && let Some(hovered) = items.iter().position(Response::hovered)
    {
        focus.0 = hovered;
    }
    focus.0 = focus.0.min(items.len() - 1);
    let entered = pressed(canvas, &[Key::Enter]).then_some(focus.0);
    items.iter().position(Response::clicked).or(entered)
}

/// A column of buttons from the top of an area, as large as fit. Returns what goes with the label
/// that was chosen.
pub fn column<T: Copy>(
    canvas: &Canvas,
    area: Rect,
    focus: &mut Focus,
    items: &[(&str, T)],
) -> Option<T> {
    let pitch = (area.height() / items.len() as f32).min(52.0);
    let mut buttons = Vec::new();
    for (row, (label, _)) in items.iter().enumerate() {
        let centre = area.center_top() + vec2(0.0, pitch * (row as f32 + 0.5));
        let rect = Rect::from_center_size(centre, vec2(area.width().min(260.0), pitch - 6.0));
        buttons.push(button(canvas, rect, label, row == focus.0));
    }
    let (_, choice) = items[choose(canvas, focus, &buttons, 1)?];
    Some(choice)
}

/// Where a panel of this size leaves the middle and the right of the view clear.
pub fn aside(canvas: &Canvas, size: egui::Vec2) -> Rect {
    let screen = canvas.screen;
    let panel = if canvas.is_upright() {
        Rect::from_center_size(screen.center_top() + vec2(0.0, 16.0 + size.y / 2.0), size)
    } else {
        let margin = (screen.width() * 0.04).max(10.0);
        Rect::from_center_size(
            screen.left_center() + vec2(margin + size.x / 2.0, 0.0),
            size,
        )
    };
    canvas.painter.rect_filled(panel, 16.0, SHADE);
    panel
}
