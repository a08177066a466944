//! Lays settings out as rows and sections.

mod editors;

use std::collections::HashMap;

use bevy::prelude::*;
use bevy_egui::egui::{self, Response, Ui};

use crate::settings::{Field, List, Settings, Value, check::to_toml, join};

const LABEL_WIDTH: f32 = 104.0;
const VALUE_WIDTH: f32 = 66.0;
const RESET_WIDTH: f32 = 16.0;

#[derive(Default)]
pub(super) struct Controls {
    /// The explanation of what the pointer is over.
    pub help: Option<String>,
    /// Where each control is in this frame, and was in the last.
    pub places: HashMap<String, egui::Rect>,
    logged: HashMap<String, egui::Rect>,
}

impl Controls {
    pub fn track(&mut self, key: &str, response: Response) -> Response {
        self.places.insert(key.to_owned(), response.rect);
        response
    }

    /// Logs the controls that came, moved or went, for scripts that drive the window.
    pub fn end_frame(&mut self) {
        for key in self
            .logged
            .keys()
            .filter(|key| !self.places.contains_key(*key))
        {
            trace!(target: "murmur_ui", "gone {key}");
        }
        for (key, rect) in self
            .places
            .iter()
            .filter(|(key, rect)| self.logged.get(*key) != Some(rect))
        {
            trace!(target: "murmur_ui", "control {key} at {} {} {} {}", rect.min.x, rect.min.y, rect.max.x, rect.max.y);
        }
        trace!(target: "murmur_ui", "frame");
        self.logged = std::mem::take(&mut self.places);
    }

    /// Tracks a control that is not a setting, and explains it.
    pub fn explained(&mut self, key: &str, help: &str, response: Response) -> Response {
        if response.contains_pointer() {
            self.help = Some(help.to_owned());
        }
        self.track(key, response)
    }

    pub fn button(&mut self, ui: &mut Ui, text: &str, help: &str) -> bool {
        self.explained(
            &text.to_lowercase().replace(' ', "_"),
            help,
            ui.button(text),
        )
        .clicked()
    }

    /// The controls of the fields that `wanted` accepts. `usual` holds the values that they reset to.
    pub fn group(
        &mut self,
        ui: &mut Ui,
        settings: &mut dyn Settings,
        usual: &mut dyn Settings,
        path: &str,
        wanted: &dyn Fn(&str, &Value) -> bool,
    ) {
        settings.fields(&mut |field, value| {
            let mut value = Some(value).filter(|value| wanted(field.name, value));
            if value.is_some() {
                usual.fields(&mut |other, usual| {
                    if let Some(value) = value.take_if(|_| other.name == field.name) {
                        self.field(
                            ui,
                            &join(path, field.name),
                            &title(field.name),
                            field,
                            value,
                            usual,
                        );
                    }
                });
            }
        });
    }

    /// One setting inside a group, such as `separation.radius`, under a label of its own.
    pub fn shortcut(
        &mut self,
        ui: &mut Ui,
        settings: &mut dyn Settings,
        usual: &mut dyn Settings,
        key: &str,
        label: &str,
    ) {
        with_field(settings, key, &mut |field, value| {
            let mut value = Some(value);
            with_field(usual, key, &mut |_, usual| {
                value
                    .take()
                    .into_iter()
                    .zip([usual])
                    .for_each(|(value, usual)| {
                        self.field(ui, &format!("common.{key}"), label, field, value, usual)
                    });
            });
        });
    }

    fn field(
        &mut self,
        ui: &mut Ui,
        key: &str,
        label: &str,
        field: &Field,
        value: Value,
        usual: Value,
    ) {
        match (value, usual) {
            (Value::Group(group), Value::Group(usual)) => {
                self.section(ui, key, label, field.doc, |this, ui| {
                    this.group(ui, group, usual, key, &|_, _| true)
                });
            }
            (Value::List(list), _) => {
                let label = if list.count() == 0 {
                    label.to_owned()
                } else {
                    format!("{label} ({})", list.count())
                };
                self.section(ui, key, &label, field.doc, |this, ui| {
                    this.list(ui, key, list)
                });
            }
            // A setting with no effect is hidden, unless everything is being shown.
            _ if !field.applies && !ui.memory(egui::Memory::everything_is_visible) => {}
            (value, usual) => self.row(ui, key, label, field, value, usual),
        }
    }

    pub fn section(
        &mut self,
        ui: &mut Ui,
        key: &str,
        label: &str,
        help: &str,
        contents: impl FnOnce(&mut Self, &mut Ui),
    ) {
        let section = egui::CollapsingHeader::new(label)
            .id_salt(key)
            .show(ui, |ui| contents(self, ui));
        self.explained(&format!("section.{key}"), help, section.header_response);
    }

    fn list(&mut self, ui: &mut Ui, key: &str, list: &mut dyn List) {
        let mut removed = None;
        for at in 0..list.count() {
            let key = join(key, at);
            let mut words = Vec::new();
            list.item(at).fields(&mut |_, value| {
                if matches!(value, Value::Choice(_) | Value::Text(_)) {
                    words.push(to_toml(&value).replace('"', ""));
                }
            });
            self.section(
                ui,
                &key,
                &format!("{}  {}", at + 1, words.join(", ")),
                "Click to see its settings.",
                |this, ui| {
                    let mut usual = list.usual();
                    this.group(ui, list.item(at), &mut *usual, &key, &|_, _| true);
                    removed = removed.or(this
                        .explained(
                            &join(&key, "remove"),
                            "Take this one away.",
                            ui.button("Remove"),
                        )
                        .clicked()
                        .then_some(at));
                },
            );
        }
        removed.into_iter().for_each(|at| list.delete(at));
        if self
            .explained(&join(key, "add"), "Add one more.", ui.button("Add"))
            .clicked()
        {
            list.add();
        }
    }

    /// A label in its column, and beside it whatever `contents` adds.
    pub fn labelled(
        &mut self,
        ui: &mut Ui,
        label: &str,
        help: &str,
        contents: impl FnOnce(&mut Self, &mut Ui),
    ) {
        let row = ui.horizontal(|ui| {
            // Narrower where it is indented, so that all controls line up.
            let indent = ui.cursor().min.x - ui.clip_rect().min.x;
            let (rect, _) = ui.allocate_exact_size(
                egui::vec2(
                    (LABEL_WIDTH + 12.0 - indent).clamp(72.0, LABEL_WIDTH + 12.0),
                    20.0,
                ),
                egui::Sense::hover(),
            );
            let font = egui::TextStyle::Body.resolve(ui.style());
            ui.painter().text(
                rect.left_center(),
                egui::Align2::LEFT_CENTER,
                label,
                font,
                ui.visuals().text_color(),
            );
            contents(self, ui);
        });
        if ui.rect_contains_pointer(row.response.rect) {
            self.help = Some(help.to_owned());
        }
    }

    fn row(
        &mut self,
        ui: &mut Ui,
        key: &str,
        label: &str,
        field: &Field,
        mut value: Value,
        usual: Value,
    ) {
        let unit = if field.spec.unit.is_empty() {
            String::new()
        } else {
            format!(" In {}.", field.spec.unit)
        };
        self.labelled(ui, label, &format!("{}{unit}", field.doc), |this, ui| {
            let width = (ui.available_width() - RESET_WIDTH - ui.spacing().item_spacing.x * 2.0)
                .max(VALUE_WIDTH * 1.5);
            let layout = egui::Layout::left_to_right(egui::Align::Center);
            let editor = ui.allocate_ui_with_layout(egui::vec2(width, 20.0), layout, |ui| {
                ui.set_min_width(width);
                ui.push_id(key, |ui| {
                    this.editor(ui, key, &field.spec, &mut value, width)
                })
                .inner
            });
            this.track(key, editor.inner);
            let reset = egui::Button::new(egui::RichText::new("⟲").weak())
                .frame(false)
                .min_size(egui::vec2(RESET_WIDTH, 20.0));
            let reset = ui
                .add_visible(to_toml(&value) != to_toml(&usual), reset)
                .on_hover_text(format!("Reset to {}", to_toml(&usual)));
            if this.track(&format!("reset.{key}"), reset).clicked() {
                copy(value, usual);
            }
        });
    }
}

fn with_field(settings: &mut dyn Settings, key: &str, visit: &mut dyn FnMut(&Field, Value)) {
    let (name, rest) = key.split_once('.').unwrap_or((key, ""));
    settings.fields(&mut |field, value| match value {
        _ if field.name != name => {}
        Value::Group(group) => with_field(group, rest, visit),
        value => visit(field, value),
    });
}

fn copy(to: Value, from: Value) {
    match (to, from) {
        (Value::Number(to), Value::Number(from)) => *to = *from,
        (Value::Count(to), Value::Count(from)) => *to = *from,
        (Value::Seed(to), Value::Seed(from)) => *to = *from,
        (Value::Flag(to), Value::Flag(from)) => *to = *from,
        (Value::Choice(to), Value::Choice(from)) => to.choose(from.chosen()),
        (Value::Vector(to), Value::Vector(from)) => *to = *from,
        (Value::Color(to), Value::Color(from)) => *to = *from,
        (Value::Text(to), Value::Text(from)) => to.clone_from(from),
        (Value::Names(to), Value::Names(from)) => to.clone_from(from),
        (Value::Points(to), Value::Points(from)) => to.clone_from(from),
        _ => {}
    }
}

/// `field_of_view` as `Field of view`.
pub(super) fn title(name: &str) -> String {
    let mut letters = name
        .chars()
        .map(|letter| if letter == '_' { ' ' } else { letter });
    letters
        .next()
        .into_iter()
        .flat_map(char::to_uppercase)
        .chain(letters)
        .collect()
}
