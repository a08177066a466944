//! Writes a scene as commented TOML.

use super::{game_text, version::FORMAT_VERSION};
use crate::{
    scene::FlockScene,
    settings::{Field, List, Settings, Value, check::to_toml, join},
};

impl FlockScene {
    /// The whole scene as TOML, with each setting explained. It reads back to an equal scene,
    /// but for colours, which are rounded to eight bits.
    pub fn to_toml(&self) -> String {
        let mut text =
            format!("# A Murmur scene. Any setting may be left out.\nversion = {FORMAT_VERSION}\n");
        write_table(&mut text, &mut self.clone(), "", true);
        let game = game_text::to_table(&self.game);
        if !game.is_empty() {
            let document = toml::Table::from_iter([("game".to_owned(), game.into())]);
            text += &format!("\n{document}");
        }
        text
    }
}

fn write_table(text: &mut String, settings: &mut dyn Settings, path: &str, explain: bool) {
    // TOML wants a table's own values before the tables inside it.
    settings.fields(&mut |field, value| {
        let is_table = matches!(value, Value::Group(_) | Value::List(_));
        if !is_table && field.name != "game" {
            write_value(text, field, &value, explain);
        }
    });
    settings.fields(&mut |field, value| {
        let key = join(path, field.name);
        match value {
            Value::Group(group) => {
                write_heading(text, field, &format!("[{key}]"), explain);
                write_table(text, group, &key, explain);
            }
            Value::List(list) => write_list(text, field, list, &key, explain),
            _ => {}
        }
    });
}

/// Only the first item is explained.
fn write_list(text: &mut String, field: &Field, list: &mut dyn List, key: &str, explain: bool) {
    for index in 0..list.count() {
        let explain = explain && index == 0;
        write_heading(text, field, &format!("[[{key}]]"), explain);
        // The main flock has explained a flock's settings.
        let explain_settings = explain && field.name != "other_flocks";
        write_table(text, list.item(index), key, explain_settings);
    }
}

fn write_heading(text: &mut String, field: &Field, heading: &str, explain: bool) {
    if explain {
        *text += &format!("\n# {}", field.doc);
    }
    *text += &format!("\n{heading}\n");
}

fn write_value(text: &mut String, field: &Field, value: &Value, explain: bool) {
    let line = format!("{} = {}", field.name, to_toml(value));
    if explain {
        *text += &format!("{line:<28} # {}\n", comment(field, value));
    } else {
        *text += &format!("{line}\n");
    }
}

fn comment(field: &Field, value: &Value) -> String {
    if let Value::Choice(choice) = value {
        format!("{} ({})", field.doc, choice.words().join(", "))
    } else if field.spec.unit.is_empty() {
        field.doc.to_owned()
    } else {
        format!("{} ({})", field.doc, field.spec.unit)
    }
}
