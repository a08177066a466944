//! Lays declared settings out as rows and sections.
//!
//! Two copies of the settings are walked side by side: the one to edit, and `usual`, which holds
//! the values that the reset buttons go back to. A control's name is its key in a scene file.

use bevy_egui::egui::{self, Ui};

use super::{
    Controls, ROW_HEIGHT,
    editors::{self, VALUE_WIDTH},
};
use crate::{
    inspector::format::title,
    settings::{Field, List, Settings, Value, check::to_toml, join},
};

const RESET_WIDTH: f32 = 16.0;

/// A field, and the names that it goes by in the panel.
struct Entry<'a> {
    key: &'a str,
    label: &'a str,
    field: &'a Field,
}

/// The controls of all fields of the group at `path`.
pub fn all(
    ui: &mut Ui,
    controls: &mut Controls,
    settings: &mut dyn Settings,
    usual: &mut dyn Settings,
    path: &str,
) {
    only(ui, controls, settings, usual, path, &|_, _| true);
}

/// The controls of the fields that `wanted` accepts, given their names and values.
pub fn only(
    ui: &mut Ui,
    controls: &mut Controls,
    settings: &mut dyn Settings,
    usual: &mut dyn Settings,
    path: &str,
    wanted: &dyn Fn(&str, &Value) -> bool,
) {
    settings.fields(&mut |field, value| {
        if !wanted(field.name, &value) {
            return;
        }
        let entry = Entry {
            key: &join(path, field.name),
            label: &title(field.name),
            field,
        };
        // In an Option, so that a visitor that is called many times can give it away once.
        let mut value = Some(value);
        usual.fields(&mut |other, usual| {
            if other.name == field.name
                && let Some(value) = value.take()
            {
                show_entry(ui, controls, &entry, value, usual);
            }
        });
    });
}

/// One setting inside a group, such as `separation.radius`, under a label of its own.
pub fn shortcut(
    ui: &mut Ui,
    controls: &mut Controls,
    settings: &mut dyn Settings,
    usual: &mut dyn Settings,
    key: &str,
    label: &str,
) {
    with_field(settings, key, &mut |field, value| {
        let entry = Entry {
            key: &format!("common.{key}"),
            label,
            field,
        };
        let mut value = Some(value);
        with_field(usual, key, &mut |_, usual| {
            if let Some(value) = value.take() {
                show_entry(ui, controls, &entry, value, usual);
            }
        });
    });
}

/// Visits the field with a key such as `separation.radius`.
fn with_field(settings: &mut dyn Settings, key: &str, visit: &mut dyn FnMut(&Field, Value)) {
    let (name, rest) = key.split_once('.').unwrap_or((key, ""));
    settings.fields(&mut |field, value| {
        if field.name != name {
            return;
        }
        match value {
            Value::Group(group) => with_field(group, rest, visit),
            value => visit(field, value),
        }
    });
}

fn show_entry(ui: &mut Ui, controls: &mut Controls, entry: &Entry, value: Value, usual: Value) {
    let Entry { key, label, field } = *entry;
    match (value, usual) {
        (Value::Group(group), Value::Group(usual)) => {
            controls.section(ui, key, label, field.doc, |ui, controls| {
                all(ui, controls, group, usual, key);
            });
        }
        (Value::List(list), _) => {
            let label = match list.count() {
                0 => label.to_owned(),
                count => format!("{label} ({count})"),
            };
            controls.section(ui, key, &label, field.doc, |ui, controls| {
                show_list(ui, controls, key, list);
            });
        }
        (value, usual) => {
            // A setting with no effect is hidden, unless everything is being shown.
            if field.applies || ui.memory(egui::Memory::everything_is_visible) {
                show_row(ui, controls, entry, value, usual);
            }
        }
    }
}

fn show_list(ui: &mut Ui, controls: &mut Controls, key: &str, list: &mut dyn List) {
    let mut removed = None;
    for at in 0..list.count() {
        let key = join(key, at);
        let label = format!("{}  {}", at + 1, summary(list.item(at)));
        let help = "Click to see its settings.";
        controls.section(ui, &key, &label, help, |ui, controls| {
            let mut usual = list.usual();
            all(ui, controls, list.item(at), &mut *usual, &key);
            let remove = ui.button("Remove");
            let remove = controls.explained(&join(&key, "remove"), "Take this one away.", remove);
            if remove.clicked() {
                removed = Some(at);
            }
        });
    }
    if let Some(at) = removed {
        list.delete(at);
    }
    let add = controls.explained(&join(key, "add"), "Add one more.", ui.button("Add"));
    if add.clicked() {
        list.add();
    }
}

/// An item's choices and names, to tell it from the others in its list.
fn summary(item: &mut dyn Settings) -> String {
    let mut words = Vec::new();
    item.fields(&mut |_, value| {
        if matches!(value, Value::Choice(_) | Value::Text(_)) {
            words.push(to_toml(&value).replace('"', ""));
        }
    });
    words.join(", ")
}

/// A label, an editor and a reset button.
fn show_row(ui: &mut Ui, controls: &mut Controls, entry: &Entry, mut value: Value, usual: Value) {
    let help = match entry.field.spec.unit {
        "" => entry.field.doc.to_owned(),
        unit => format!("{} In {unit}.", entry.field.doc),
    };
    // A scene in other units may start beyond the end of the usual slider.
    let mut field = *entry.field;
    if let Value::Number(start) = &usual
        && start.is_finite()
        && f64::from(**start) > field.spec.usual.1
    {
        field.spec.usual.1 = (f64::from(**start) * 2.0).min(field.spec.most);
    }
    let entry = &Entry {
        field: &field,
        ..*entry
    };
    controls.labelled(ui, entry.label, &help, |ui, controls| {
        show_editor(ui, controls, entry, &mut value);
        show_reset_button(ui, controls, entry.key, value, usual);
    });
}

fn show_editor(ui: &mut Ui, controls: &mut Controls, entry: &Entry, value: &mut Value) {
    let Entry { key, field, .. } = *entry;
    let room = ui.available_width() - RESET_WIDTH - ui.spacing().item_spacing.x * 2.0;
    let width = room.max(VALUE_WIDTH * 1.5);
    let layout = egui::Layout::left_to_right(egui::Align::Center);
    ui.allocate_ui_with_layout(egui::vec2(width, ROW_HEIGHT), layout, |ui| {
        ui.set_min_width(width);
        ui.push_id(key, |ui| {
            let editor = editors::any(ui, controls, key, &field.spec, value, width);
            controls.track(key, editor);
        });
    });
}

fn show_reset_button(ui: &mut Ui, controls: &mut Controls, key: &str, value: Value, usual: Value) {
    let button = egui::Button::new(egui::RichText::new("⟲").weak())
        .frame(false)
        .min_size(egui::vec2(RESET_WIDTH, ROW_HEIGHT));
    let usual_text = to_toml(&usual);
    let button = ui
        .add_visible(to_toml(&value) != usual_text, button)
        .on_hover_text(format!("Reset to {usual_text}"));
    if controls.track(&format!("reset.{key}"), button).clicked() {
        copy(value, usual);
    }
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
