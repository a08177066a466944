//! Writes a scene as commented TOML.

use super::version::FORMAT_VERSION;
use crate::{
    scene::FlockScene,
    settings::{Field, Settings, Value, check::to_toml, join},
};

impl FlockScene {
    /// The whole scene as TOML, with each setting explained. It reads back to an equal scene,
    /// but for colours, which are rounded to eight bits.
    pub fn to_toml(&self) -> String {
        let mut scene = self.clone();
        let mut text =
            format!("# A Murmur scene. Any setting may be left out.\nversion = {FORMAT_VERSION}\n");
        write_table(&mut text, &mut scene, "", true);
        if let Ok(game) = self.game.parse::<toml::Table>()
            && !game.is_empty()
        {
            text += &format!(
                "\n{}",
                toml::Table::from_iter([("game".to_owned(), game.into())])
            );
        }
        text
    }
}

fn write_table(text: &mut String, settings: &mut dyn Settings, path: &str, explain: bool) {
    // TOML wants a table's own values before the tables inside it.
    settings.fields(&mut |field, value| {
        if !matches!(value, Value::Group(_) | Value::List(_)) && field.name != "game" {
            let line = format!("{} = {}", field.name, to_toml(&value));
            *text += &if explain {
                format!("{line:<28} # {}\n", comment(field, &value))
            } else {
                format!("{line}\n")
            };
        }
    });
    settings.fields(&mut |field, value| {
        let (key, doc) = (
            join(path, field.name),
            if explain {
                format!("\n# {}", field.doc)
            } else {
                String::new()
            },
        );
        match value {
            Value::Group(group) => {
                *text += &format!("{doc}\n[{key}]\n");
                write_table(text, group, &key, explain);
            }
            Value::List(list) => {
                for at in 0..list.count() {
                    *text += &format!("{}\n[[{key}]]\n", if at == 0 { &doc } else { "" });
                    write_table(
                        text,
                        list.item(at),
                        &key,
                        explain && at == 0 && field.name != "other_flocks",
                    );
                }
            }
            _ => {}
        }
    });
}

fn comment(field: &Field, value: &Value) -> String {
    match value {
        Value::Choice(choice) => format!("{} ({})", field.doc, choice.words().join(", ")),
        _ if field.spec.unit.is_empty() => field.doc.to_owned(),
        _ => format!("{} ({})", field.doc, field.spec.unit),
    }
}
