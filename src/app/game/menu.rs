//! Buttons that work with the mouse or the keyboard alone.

use bevy_egui::egui::{self, Color32, Key, Modifiers, Pos2, Rect, Response, Stroke, vec2};

use super::canvas::{CREAM, Canvas, GOLD, SHADE};
use crate::app::shared::control_log::log_control;

pub fn pressed(canvas: &Canvas, keys: &[Key]) -> bool {
    keys.iter().any(|key| {
        canvas
            .context
            .input_mut(|input| input.consume_key(Modifiers::NONE, *key))
    })
}

/// A plate that can be clicked.
pub fn plate(canvas: &Canvas, rect: Rect, name: &str, has_focus: bool) -> Response {
    let builder = egui::UiBuilder::new()
        .layer_id(egui::LayerId::background())
        .max_rect(canvas.screen);
    let response = egui::Ui::new(
        canvas.context.clone(),
        egui::Id::new(("game", name)),
        builder,
    )
    .interact(rect, egui::Id::new(name), egui::Sense::CLICK);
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

pub fn button(canvas: &Canvas, rect: Rect, label: &str, has_focus: bool) -> Response {
    let response = plate(canvas, rect, label, has_focus);
    canvas.centred_text(
        rect.center(),
        label,
        (rect.height() * 0.46).max(15.0),
        if has_focus { GOLD } else { CREAM },
    );
    response
}

/// Moves the focus among items that stand in rows of `columns`, and returns the item that was chosen.
pub fn choose(
    canvas: &Canvas,
    focus: &mut usize,
    items: &[Response],
    columns: usize,
) -> Option<usize> {
    let moves = [
        ([Key::ArrowLeft, Key::A], -1),
        ([Key::ArrowRight, Key::D], 1),
        ([Key::ArrowUp, Key::W], -(columns as isize)),
        ([Key::ArrowDown, Key::S], columns as isize),
    ];
    for (_, by) in moves.into_iter().filter(|(keys, _)| pressed(canvas, keys)) {
        *focus = focus.saturating_add_signed(by);
    }
    let has_moved = canvas
        .context
        .input(|input| input.pointer.delta() != egui::Vec2::ZERO);
    *focus = items
        .iter()
        .position(|item| has_moved && item.hovered())
        .unwrap_or(*focus)
        .min(items.len() - 1);
    items
        .iter()
        .position(Response::clicked)
        .or(pressed(canvas, &[Key::Enter]).then_some(*focus))
}

/// A column of buttons below a point.
pub fn column<T: Copy>(
    canvas: &Canvas,
    top: Pos2,
    focus: &mut usize,
    items: &[(&str, T)],
) -> Option<T> {
    let place = |at: usize| {
        Rect::from_center_size(top + vec2(0.0, 23.0 + 54.0 * at as f32), vec2(260.0, 46.0))
    };
    let buttons: Vec<_> = items
        .iter()
        .enumerate()
        .map(|(at, (label, _))| button(canvas, place(at), label, at == *focus))
        .collect();
    choose(canvas, focus, &buttons, 1).map(|at| items[at].1)
}
