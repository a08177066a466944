//! A widget for each kind of value.

use std::ops::RangeInclusive;

use bevy::prelude::*;
use bevy_egui::egui::{self, DragValue, Response, Slider, SliderClamping, Ui, emath::Numeric};

use super::{Controls, ROW_HEIGHT};
use crate::{
    formats::parse_count,
    inspector::format::brief,
    settings::{Choice, Spec, Value},
};

/// Of the field that a number is typed in.
pub(super) const VALUE_WIDTH: f32 = 66.0;

/// The editor that suits a value.
pub(super) fn any(
    ui: &mut Ui,
    controls: &mut Controls,
    key: &str,
    spec: &Spec,
    value: &mut Value,
    width: f32,
) -> Response {
    match value {
        Value::Number(value) => number(ui, controls, key, spec, *value, width),
        Value::Count(value) => number(ui, controls, key, spec, *value, width),
        Value::Seed(value) => seed(ui, value),
        Value::Flag(value) => ui.checkbox(value, ""),
        Value::Choice(value) => choice(ui, controls, key, *value, width),
        Value::Vector(value) => vector(ui, spec, value, width),
        Value::Color(value) => color(ui, value, width),
        Value::Text(value) => ui.add_sized([width, ROW_HEIGHT], egui::TextEdit::singleline(*value)),
        Value::Names(value) => names(ui, value, width),
        Value::Points(value) => points(ui, spec, value, width),
        Value::Group(_) | Value::List(_) => ui.response(),
    }
}

/// A slider over the usual range, and a field that takes the whole range.
pub fn number<N: Numeric>(
    ui: &mut Ui,
    controls: &mut Controls,
    key: &str,
    spec: &Spec,
    number: &mut N,
    width: f32,
) -> Response {
    ui.spacing_mut().slider_width = width - VALUE_WIDTH - ui.spacing().item_spacing.x;
    let slider = slider(ui, spec, number);

    let (least, most) = spec.usual;
    // A drag goes by a hundredth of the number, but must also get away from zero.
    let magnitude = number.to_f64().abs().min(most.max(1e3) * 1e3);
    let least_speed = (most - least).min(100.0) * 0.002;
    let speed = (magnitude * 0.01).max(least_speed);
    let highest = if spec.unlimited {
        f64::INFINITY
    } else {
        spec.most
    };
    let field = number_field(number, spec.least..=highest, speed);
    let field = ui.add_sized([VALUE_WIDTH, ROW_HEIGHT], field);
    controls.track(&format!("value.{key}"), field);
    slider
}

fn slider<N: Numeric>(ui: &mut Ui, spec: &Spec, number: &mut N) -> Response {
    let (least, most) = spec.usual;
    let is_wide = least >= 0.0 && most >= 50.0 * least.max(1.0) && spec.most > most;
    // Through a copy, so that a number beyond the slider's ends is kept until it is moved.
    let mut shown = N::from_f64(number.to_f64().clamp(least, most));
    let slider = Slider::new(&mut shown, N::from_f64(least)..=N::from_f64(most))
        .show_value(false)
        .clamping(SliderClamping::Never)
        .logarithmic(is_wide || most >= 4000.0)
        .smallest_positive(if N::INTEGRAL { 1.0 } else { most / 300.0 });
    let response = ui.add(slider);
    if response.changed() {
        *number = shown;
    }
    response
}

/// A number to drag or to type.
fn number_field<N: Numeric>(
    number: &mut N,
    range: RangeInclusive<f64>,
    speed: f64,
) -> DragValue<'_> {
    let field = DragValue::new(number)
        .range(range)
        .clamp_existing_to_range(false)
        .speed(speed)
        .update_while_editing(false)
        .custom_formatter(|number, _| brief(number));
    if N::INTEGRAL {
        field.custom_parser(typed_count)
    } else {
        field
    }
}

/// A number that is not whole is left for the field to round.
fn typed_count(text: &str) -> Option<f64> {
    let plain: String = text.split_whitespace().collect();
    let count = || parse_count(text).ok().map(|count| count as f64);
    plain.parse().ok().or_else(count)
}

fn seed(ui: &mut Ui, seed: &mut u64) -> Response {
    // Through a copy, as the widget's floats would round a large seed just by showing it.
    let mut shown = *seed;
    let field = DragValue::new(&mut shown)
        .range(0..=1_u64 << 53)
        .clamp_existing_to_range(false)
        .speed(0.1);
    let response = ui.add_sized([VALUE_WIDTH, ROW_HEIGHT], field);
    if ui.button("Next").clicked() {
        *seed = (*seed + 1) % (1 << 63);
    } else if response.changed() {
        *seed = shown;
    }
    response
}

fn choice(
    ui: &mut Ui,
    controls: &mut Controls,
    key: &str,
    choice: &mut dyn Choice,
    width: f32,
) -> Response {
    let words = choice.words();
    let chosen = choice.chosen();
    let menu = egui::ComboBox::from_id_salt(key)
        .width(width)
        .selected_text(words[chosen]);
    let shown = menu.show_ui(ui, |ui| {
        for (at, &word) in words.iter().enumerate() {
            let item = ui.selectable_label(at == chosen, word);
            if controls.track(&format!("{key}={word}"), item).clicked() {
                choice.choose(at);
            }
        }
    });
    shown.response
}

fn color(ui: &mut Ui, color: &mut Color, width: f32) -> Response {
    let mut channels = color.to_srgba().to_u8_array_no_alpha();
    ui.spacing_mut().interact_size.x = width;
    let response = ui.color_edit_button_srgb(&mut channels);
    if response.changed() {
        let opaque = Srgba::from_u8_array_no_alpha(channels);
        *color = opaque.with_alpha(color.alpha()).into();
    }
    response
}

fn vector(ui: &mut Ui, spec: &Spec, vector: &mut Vec3, width: f32) -> Response {
    ui.spacing_mut().item_spacing.x = 3.0;
    ui.spacing_mut().button_padding.x = 2.0;
    let speed = if spec.unit.is_empty() {
        0.01
    } else {
        (vector.length() * 0.003).max(0.5)
    };
    let mut show_part = |part: &mut f32, least: f64| {
        let field = number_field(part, least..=spec.most, speed.into());
        ui.add_sized([(width - 6.0) / 3.0, ROW_HEIGHT], field)
    };
    let x = show_part(&mut vector.x, spec.least);
    let y = show_part(&mut vector.y, spec.least);
    // A flat world has no depth.
    let z = show_part(&mut vector.z, spec.least.min(0.0));
    x | y | z
}

fn names(ui: &mut Ui, names: &mut Vec<String>, width: f32) -> Response {
    // The text is kept while it is typed, or a comma would vanish before the next name could
    // follow it.
    let id = ui.id().with("typed");
    let typed = ui.data(|data| data.get_temp(id));
    let mut text = typed.unwrap_or_else(|| names.join(", "));
    let field = egui::TextEdit::singleline(&mut text).hint_text("all");
    let response = ui.add_sized([width, ROW_HEIGHT], field);
    if response.changed() {
        *names = text
            .split(',')
            .map(str::trim)
            .filter(|name| !name.is_empty())
            .map(str::to_owned)
            .collect();
    }
    if response.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, text));
    } else {
        ui.data_mut(|data| data.remove::<String>(id));
    }
    response
}

fn points(ui: &mut Ui, spec: &Spec, points: &mut Vec<Vec3>, width: f32) -> Response {
    let column = ui.vertical(|ui| {
        for point in &mut *points {
            ui.horizontal(|ui| vector(ui, spec, point, width));
        }
        ui.horizontal(|ui| {
            if ui.button("Add").clicked() {
                let last = points.last().copied().unwrap_or_default();
                points.push(last + Vec3::Y * 100.0);
            }
            if ui.button("Remove last").clicked() {
                points.pop();
            }
        });
    });
    column.response
}
