//! Reads TOML tables into settings, with errors that name the place, the value and what is allowed.
//!
//! It walks the fields of the settings and looks each up in the table, going down into groups and
//! lists. A field that the table leaves out keeps its value.

use toml::de::{DeArray, DeTable, DeValue};

use super::{
    source::{Item, Source},
    values::assign,
};
use crate::{
    formats::{count::parse_count, error::FileError, suggestion::suggestion},
    scene::limits::MOST_THINGS,
    settings::{
        Field, List, Settings, Value,
        check::{Fault, in_range},
        join,
    },
};

/// Messages name the table by the dotted key `path`.
pub(super) fn read_table(
    source: &Source,
    table: &DeTable,
    settings: &mut dyn Settings,
    path: &str,
) -> Result<(), FileError> {
    let mut names = Vec::new();
    let mut result = Ok(());
    settings.fields(&mut |field, value| {
        names.push(field.name);
        if result.is_ok()
            && let Some(item) = table.get(field.name)
        {
            result = read_field(source, item, field, value, &join(path, field.name));
        }
    });
    refuse_unknown_keys(source, table, &names, path)?;
    result
}

fn refuse_unknown_keys(
    source: &Source,
    table: &DeTable,
    names: &[&str],
    path: &str,
) -> Result<(), FileError> {
    let Some(unknown) = table
        .keys()
        .find(|key| !names.contains(&key.get_ref().as_ref()))
    else {
        return Ok(());
    };
    // A vast key would crowd the rest out of the message.
    let key = join(path, String::from_iter(unknown.get_ref().chars().take(100)));
    let hint = suggestion(unknown.get_ref(), names);
    let allowed = names.join(", ");
    let message = format!("{key} is not a setting{hint}. Allowed here: {allowed}");
    Err(source.error(unknown.span(), message))
}

fn read_field(
    source: &Source,
    item: &Item,
    field: &Field,
    value: Value,
    key: &str,
) -> Result<(), FileError> {
    let is_table = |item: &Item| item.get_ref().is_table();
    match (value, item.get_ref()) {
        (Value::Group(group), DeValue::Table(table)) => read_table(source, table, group, key),
        (_, DeValue::Array(items)) if items.len() > MOST_THINGS => {
            let count = items.len();
            let message = format!("{key} has {count} items, but may have at most {MOST_THINGS}");
            Err(source.error(item.span(), message))
        }
        (Value::List(list), DeValue::Array(items)) if items.iter().all(is_table) => {
            replace_list(source, items, list, key)
        }
        (Value::List(list), DeValue::Table(by_index)) => {
            edit_list(source, by_index, field, list, key)
        }
        (value, _) => read_value(source, item, field, value, key),
    }
}

fn replace_list(
    source: &Source,
    items: &DeArray,
    list: &mut dyn List,
    key: &str,
) -> Result<(), FileError> {
    for index in (0..list.count()).rev() {
        list.delete(index);
    }
    let tables = items.iter().filter_map(|item| item.get_ref().as_table());
    for (index, table) in tables.enumerate() {
        list.add();
        read_table(source, table, list.item(index), &join(key, index))?;
    }
    Ok(())
}

/// Reaches into a list, as in `obstacles.0.radius = 5`.
fn edit_list(
    source: &Source,
    by_index: &DeTable,
    field: &Field,
    list: &mut dyn List,
    key: &str,
) -> Result<(), FileError> {
    let count = list.count();
    for (name, item) in by_index {
        let item_key = join(key, name.get_ref());
        let Ok(index) = name.get_ref().parse::<usize>() else {
            let message = format!(
                "{item_key} cannot be set, as {key} is a list: begin each item with [[{}]]",
                field.name
            );
            return Err(source.error(name.span(), message));
        };
        if index < count
            && let Some(table) = item.get_ref().as_table()
        {
            read_table(source, table, list.item(index), &join(key, index))?;
        } else {
            let noun = if count == 1 { "item" } else { "items" };
            let message = format!(
                "{item_key} is not a table that is there: {key} has {count} {noun}, numbered from 0"
            );
            return Err(source.error(name.span(), message));
        }
    }
    Ok(())
}

fn read_value(
    source: &Source,
    item: &Item,
    field: &Field,
    mut value: Value,
    key: &str,
) -> Result<(), FileError> {
    let is_right_kind = assign(&mut value, item.get_ref(), &field.spec).is_some();
    if is_right_kind && in_range(&field.spec, &value) {
        return Ok(());
    }
    let mut message = Fault::not_allowed(key, source.quote(item), &field.spec, &value).message;
    if let Some(word) = item.get_ref().as_str() {
        message += &hint(&value, word);
    }
    Err(source.error(item.span(), message))
}

/// What more there is to say about a word that a setting does not take.
fn hint(value: &Value, word: &str) -> String {
    match value {
        Value::Choice(choice) => suggestion(word, choice.words()),
        Value::Count(_) | Value::Seed(_) => match parse_count(word) {
            Ok(_) => String::new(),
            Err(why) => format!("; {why}"),
        },
        _ => String::new(),
    }
}
