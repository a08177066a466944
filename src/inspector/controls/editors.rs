//! A widget for each kind of value.

use bevy::prelude::*;
use bevy_egui::egui::{self, DragValue, Response, Slider, SliderClamping, Ui};

use super::{Controls, VALUE_WIDTH};
use crate::settings::{Spec, Value};

impl Controls {
    pub(super) fn editor(
        &mut self,
        ui: &mut Ui,
        key: &str,
        spec: &Spec,
        value: &mut Value,
        width: f32,
    ) -> Response {
        match value {
            Value::Number(number) => self.number(ui, key, spec, &mut **number, width),
            Value::Count(count) => self.number(ui, key, spec, &mut **count, width),
            Value::Seed(seed) => {
                // Through a copy, as the widget's floats would round a large seed just by showing it.
                let mut shown = **seed;
                let response = ui.add_sized(
                    [VALUE_WIDTH, 20.0],
                    DragValue::new(&mut shown)
                        .range(0..=1_u64 << 53)
                        .clamp_existing_to_range(false)
                        .speed(0.1),
                );
                **seed = if ui.button("Next").clicked() {
                    (**seed + 1) % (1 << 63)
                } else if response.changed() {
                    shown
                } else {
                    **seed
                };
                response
            }
            Value::Flag(flag) => ui.checkbox(flag, ""),
            Value::Choice(choice) => {
                let (words, chosen) = (choice.words(), choice.chosen());
                let menu = egui::ComboBox::from_id_salt(key)
                    .width(width)
                    .selected_text(words[chosen])
                    .show_ui(ui, |ui| {
                        for (at, word) in words.iter().enumerate() {
                            if self
                                .track(
                                    &format!("{key}={word}"),
                                    ui.selectable_label(at == chosen, *word),
                                )
                                .clicked()
                            {
                                choice.choose(at);
                            }
                        }
                    });
                menu.response
            }
            Value::Vector(vector) => vector_editor(ui, spec, vector, width),
            Value::Color(color) => {
                let mut channels = color.to_srgba().to_u8_array_no_alpha();
                ui.spacing_mut().interact_size.x = width;
                let response = ui.color_edit_button_srgb(&mut channels);
                if response.changed() {
                    **color = Srgba::from_u8_array_no_alpha(channels)
                        .with_alpha(color.alpha())
                        .into();
                }
                response
            }
            Value::Text(text) => ui.add_sized([width, 20.0], egui::TextEdit::singleline(*text)),
            Value::Names(names) => names_editor(ui, names, width),
            Value::Points(points) => points_editor(ui, spec, points, width),
            Value::Group(_) | Value::List(_) => ui.response(),
        }
    }

    /// A slider over the usual range, and a field that takes the whole range.
    pub fn number<N: egui::emath::Numeric>(
        &mut self,
        ui: &mut Ui,
        key: &str,
        spec: &Spec,
        number: &mut N,
        width: f32,
    ) -> Response {
        ui.spacing_mut().slider_width = width - VALUE_WIDTH - ui.spacing().item_spacing.x;
        let (least, most) = spec.usual;
        let mut slid = N::from_f64(number.to_f64().clamp(least, most));
        let slider = Slider::new(&mut slid, N::from_f64(least)..=N::from_f64(most))
            .show_value(false)
            .clamping(SliderClamping::Never);
        let is_wide = least >= 0.0 && most >= 50.0 * least.max(1.0) && spec.most > most;
        let slider = ui.add(
            slider
                .logarithmic(is_wide || most >= 4000.0)
                .smallest_positive(if N::INTEGRAL { 1.0 } else { most / 300.0 }),
        );
        if slider.changed() {
            *number = slid;
        }
        let allowed = spec.least..=if spec.unlimited {
            f64::INFINITY
        } else {
            spec.most
        };
        let speed = (number.to_f64().abs().min(most.max(1e3) * 1e3) * 0.01)
            .max((most - least).min(100.0) * 0.002);
        let typed = DragValue::new(number)
            .range(allowed)
            .clamp_existing_to_range(false)
            .speed(speed)
            .update_while_editing(false)
            .custom_formatter(brief);
        self.track(
            &format!("value.{key}"),
            ui.add_sized([VALUE_WIDTH, 20.0], typed),
        );
        slider
    }
}

/// Four digits that matter, or a whole number.
fn brief(number: f64, _: std::ops::RangeInclusive<usize>) -> String {
    if number.abs() >= 1e8 && number.is_finite() {
        return format!("{number:.1e}");
    }
    let decimals = (3.0 - number.abs().log10().floor()).clamp(0.0, 7.0) as usize;
    let text = format!("{number:.decimals$}");
    if text.contains('.') {
        text.trim_end_matches('0').trim_end_matches('.').to_owned()
    } else {
        text
    }
}

fn vector_editor(ui: &mut Ui, spec: &Spec, vector: &mut Vec3, width: f32) -> Response {
    ui.spacing_mut().item_spacing.x = 3.0;
    ui.spacing_mut().button_padding.x = 2.0;
    let speed = if spec.unit.is_empty() {
        0.01
    } else {
        (vector.length() * 0.003).max(0.5)
    };
    let [x, y, z] = [0, 1, 2].map(|axis| {
        let least = if axis == 2 {
            spec.least.min(0.0)
        } else {
            spec.least
        };
        let part = DragValue::new(&mut vector[axis])
            .range(least..=spec.most)
            .clamp_existing_to_range(false);
        ui.add_sized(
            [(width - 6.0) / 3.0, 20.0],
            part.speed(speed)
                .update_while_editing(false)
                .custom_formatter(brief),
        )
    });
    x | y | z
}

fn names_editor(ui: &mut Ui, names: &mut Vec<String>, width: f32) -> Response {
    // The text is kept while it is typed, or a comma would vanish before the next name could follow it.
    let id = ui.id().with("typed");
    let mut text = ui
        .data(|data| data.get_temp(id))
        .unwrap_or_else(|| names.join(", "));
    let response = ui.add_sized(
        [width, 20.0],
        egui::TextEdit::singleline(&mut text).hint_text("all"),
    );
    if response.changed() {
        *names = text
            .split(',')
            .map(str::trim)
            .filter(|name| !name.is_empty())
            .map(str::to_owned)
            .collect();
    }
    let is_typing = response.has_focus();
    ui.data_mut(|data| {
        if is_typing {
            _ = data.insert_temp(id, text)
        } else {
            data.remove::<String>(id)
        }
    });
    response
}

fn points_editor(ui: &mut Ui, spec: &Spec, points: &mut Vec<Vec3>, width: f32) -> Response {
    let column = ui.vertical(|ui| {
        for point in &mut *points {
            ui.horizontal(|ui| vector_editor(ui, spec, point, width));
        }
        ui.horizontal(|ui| {
            if ui.button("Add").clicked() {
                points.push(points.last().copied().unwrap_or_default() + Vec3::Y * 100.0);
            }
            if ui.button("Remove last").clicked() {
                points.pop();
            }
        });
    });
    column.response
}
