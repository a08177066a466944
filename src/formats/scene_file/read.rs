//! Reads TOML into settings, with errors that name the place, the value and what is allowed.

use std::ops::Range;

use bevy::prelude::*;
use toml::{
    Spanned,
    de::{DeTable, DeValue},
};

use super::version::FORMAT_VERSION;
use crate::{
    formats::{error::FileError, suggestion::suggestion},
    scene::{FlockScene, limits::MOST_THINGS},
    settings::{
        Field, Settings, Value,
        check::{Fault, check, in_range},
        join,
    },
};

type Item<'a> = Spanned<DeValue<'a>>;

impl FlockScene {
    /// Reads a scene. Whatever the text leaves out has its default.
    pub fn from_toml(text: &str) -> Result<Self, FileError> {
        let reader = Reader {
            text: text.trim_start_matches('\u{feff}'),
        };
        let mut table = reader.parse()?;
        if let Some(version) = table.remove("version") {
            reader.check_version(&version)?;
        }
        let mut scene = Self::default();
        if let Some(game) = table.remove("game") {
            scene.game = reader.game_table(&game)?.to_string();
        }
        reader.table(&table, &mut scene, "")?;
        let others = table
            .get("other_flocks")
            .and_then(|others| others.get_ref().as_array());
        for (other, written) in scene
            .other_flocks
            .iter_mut()
            .zip(others.into_iter().flatten())
        {
            other.world = scene.flock.world;
            if let Some(own) = written
                .get_ref()
                .get("world")
                .and_then(|world| world.get_ref().as_table())
            {
                reader.table(own, &mut other.world, "")?;
            }
        }
        check(&mut scene, "")
            .map_err(|fault| reader.error(nearest_span(&table, &fault.key), fault.message))?;
        Ok(scene)
    }

    /// Changes a value, given as `key=value` in TOML syntax: `world.size=[800,600]`, `obstacles.0.radius=5`.
    ///
    /// A bare word is taken as text. The value is checked by itself: call [`check`](Self::check)
    /// after the last change for the rules that span values. On an error the scene is unchanged.
    pub fn set(&mut self, assignment: &str) -> Result<(), FileError> {
        let Some((key, value)) = assignment
            .split_once('=')
            .map(|(key, value)| (key.trim(), value.trim()))
        else {
            return Err(FileError::new(format!(
                "\"{assignment}\" must be KEY=VALUE, such as separation.radius=30"
            )));
        };
        let is_toml = DeValue::parse(value).is_ok() || value.starts_with(['[', '{', '"']);
        let text = format!(
            "{key} = {}",
            if is_toml {
                value.to_owned()
            } else {
                toml::Value::from(value).to_string()
            }
        );
        let reader = Reader { text: &text };
        let mut changed = self.clone();
        let applied = reader.parse().and_then(|mut table| {
            if let Some(game) = table.remove("game") {
                let mut whole = changed.game.parse().unwrap_or_default();
                merge(&mut whole, reader.game_table(&game)?);
                changed.game = whole.to_string();
            }
            changed.sharing_world(|scene| reader.table(&table, scene, ""))
        });
        applied.map_err(FileError::without_place)?;
        *self = changed;
        Ok(())
    }
}

pub(super) struct Reader<'a> {
    pub text: &'a str,
}

impl<'a> Reader<'a> {
    pub fn error(&self, span: Range<usize>, message: impl Into<String>) -> FileError {
        FileError::new(message).at_offset(self.text, span.start)
    }

    fn written(&self, item: &Item) -> &str {
        let text = self.text.get(item.span()).unwrap_or_default();
        match item.get_ref() {
            DeValue::Table(_) => "a table",
            DeValue::Array(_)
                if text.contains('\n') || text.starts_with("[[") && !text.contains(',') =>
            {
                "a list"
            }
            _ => text,
        }
    }

    /// The start of the line that holds this offset.
    pub fn line_at(&self, offset: usize) -> String {
        let start = self
            .text
            .get(..offset)
            .and_then(|before| before.rfind('\n'))
            .map_or(0, |at| at + 1);
        self.text[start..]
            .lines()
            .next()
            .unwrap_or_default()
            .trim()
            .chars()
            .take(80)
            .collect()
    }

    pub fn parse(&self) -> Result<DeTable<'a>, FileError> {
        DeTable::parse(self.text)
            .map(Spanned::into_inner)
            .map_err(|error| {
                let span = error.span().unwrap_or_default();
                let line = self.line_at(span.start);
                let is_curly = line.contains(['“', '”', '‘', '’']);
                let hint = if is_curly {
                    ". Quotes must be straight, as in \"this\""
                } else {
                    ""
                };
                self.error(
                    span,
                    format!("`{line}` is not valid TOML: {}{hint}", error.message()),
                )
            })
    }

    fn check_version(&self, version: &Item) -> Result<(), FileError> {
        let advice = match whole(version.get_ref()) {
            Some(number) if number == FORMAT_VERSION as u64 => return Ok(()),
            Some(number) if number > FORMAT_VERSION as u64 => "; the file needs a newer Murmur",
            _ => "",
        };
        Err(self.error(
            version.span(),
            format!(
                "version is {}, but must be {FORMAT_VERSION}{advice}",
                self.written(version)
            ),
        ))
    }

    fn game_table(&self, game: &Item) -> Result<toml::Table, FileError> {
        let table = self
            .text
            .parse::<toml::Table>()
            .ok()
            .and_then(|mut whole| whole.remove("game"));
        match table {
            Some(toml::Value::Table(table)) => Ok(table),
            _ => Err(self.error(
                game.span(),
                format!("game is {}, but must be a table", self.written(game)),
            )),
        }
    }

    fn table(
        &self,
        table: &DeTable,
        settings: &mut dyn Settings,
        path: &str,
    ) -> Result<(), FileError> {
        let (mut names, mut result) = (Vec::new(), Ok(()));
        settings.fields(&mut |field, value| {
            names.push(field.name);
            if let Some(item) = table.get(field.name).filter(|_| result.is_ok()) {
                result = self.value(item, field, value, &join(path, field.name));
            }
        });
        if let Some(unknown) = table
            .keys()
            .find(|key| !names.contains(&key.get_ref().as_ref()))
        {
            let (key, hint) = (
                join(path, unknown.get_ref()),
                suggestion(unknown.get_ref(), &names),
            );
            return Err(self.error(
                unknown.span(),
                format!(
                    "{key} is not a setting{hint}. Allowed here: {}",
                    names.join(", ")
                ),
            ));
        }
        result
    }

    fn value(
        &self,
        item: &Item,
        field: &Field,
        mut value: Value,
        key: &str,
    ) -> Result<(), FileError> {
        match (&mut value, item.get_ref()) {
            (Value::Group(group), DeValue::Table(table)) => return self.table(table, *group, key),
            (_, DeValue::Array(items)) if items.len() > MOST_THINGS => {
                let message = format!(
                    "{key} has {} items, but may have at most {MOST_THINGS}",
                    items.len()
                );
                return Err(self.error(item.span(), message));
            }
            (Value::List(list), DeValue::Array(items))
                if items.iter().all(|item| item.get_ref().is_table()) =>
            {
                (0..list.count()).rev().for_each(|at| list.delete(at));
                for (at, table) in items
                    .iter()
                    .filter_map(|item| item.get_ref().as_table())
                    .enumerate()
                {
                    list.add();
                    self.table(table, list.item(at), &join(key, at))?;
                }
                return Ok(());
            }
            // `obstacles.0.radius = 5` reaches into a list.
            (Value::List(list), DeValue::Table(by_number)) => {
                for (number, item) in by_number {
                    let at = number
                        .get_ref()
                        .parse()
                        .ok()
                        .filter(|at| *at < list.count());
                    let Some((at, table)) = at.zip(item.get_ref().as_table()) else {
                        let (name, count) = (join(key, number.get_ref()), list.count());
                        let message = match number.get_ref().parse::<usize>() {
                            Ok(_) => {
                                format!(
                                    "{name} is not a table that is there: {key} has {count} items, numbered from 0"
                                )
                            }
                            Err(_) => format!(
                                "{name} cannot be set, as {key} is a list: begin each item with [[{}]]",
                                field.name
                            ),
                        };
                        return Err(self.error(number.span(), message));
                    };
                    self.table(table, list.item(at), &join(key, at))?;
                }
                return Ok(());
            }
            _ => {}
        }
        if assign(&mut value, item.get_ref(), field).is_some() && in_range(&field.spec, &value) {
            return Ok(());
        }
        let hint = match (&value, item.get_ref().as_str()) {
            (Value::Choice(choice), Some(word)) => suggestion(word, choice.words()),
            _ => String::new(),
        };
        Err(self.error(
            item.span(),
            Fault::not_allowed(key, self.written(item), &field.spec, &value).message + &hint,
        ))
    }
}

fn merge(table: &mut toml::Table, changes: toml::Table) {
    for (key, new) in changes {
        match (table.get_mut(&key), new) {
            (Some(toml::Value::Table(old)), toml::Value::Table(new)) => merge(old, new),
            (_, new) => _ = table.insert(key, new),
        }
    }
}

fn assign(value: &mut Value, item: &DeValue, field: &Field) -> Option<()> {
    let vector = |item: &DeValue| {
        let numbers = each(item, |part| {
            number(part).filter(|number| field.spec.allows(*number))
        })?;
        matches!(numbers.len(), 2 | 3).then(|| {
            Vec3::new(
                numbers[0],
                numbers[1],
                numbers.get(2).copied().unwrap_or(0.0),
            )
        })
    };
    match value {
        Value::Number(place) => **place = number(item)?,
        Value::Count(place) => **place = whole(item)?.try_into().ok()?,
        Value::Seed(place) => **place = whole(item)?,
        Value::Flag(place) => **place = item.as_bool()?,
        Value::Choice(choice) => choice.choose(
            choice
                .words()
                .iter()
                .position(|word| Some(*word) == item.as_str())?,
        ),
        Value::Vector(place) => **place = vector(item)?,
        Value::Color(place) => {
            **place = item
                .as_str()
                .filter(|hex| hex.is_ascii())
                .and_then(|hex| Srgba::hex(hex).ok())?
                .into()
        }
        Value::Text(place) => **place = item.as_str()?.to_owned(),
        Value::Names(place) => **place = each(item, |name| name.as_str().map(str::to_owned))?,
        Value::Points(place) => **place = each(item, vector)?,
        Value::Group(_) | Value::List(_) => return None,
    }
    Some(())
}

fn each<T>(list: &DeValue, read: impl Fn(&DeValue) -> Option<T>) -> Option<Vec<T>> {
    list.as_array()?
        .iter()
        .map(|item| read(item.get_ref()))
        .collect()
}

fn integer(item: &DeValue) -> Option<i128> {
    item.as_integer()
        .and_then(|integer| i128::from_str_radix(integer.as_str(), integer.radix()).ok())
}

fn number(item: &DeValue) -> Option<f32> {
    integer(item)
        .map(|integer| integer as f32)
        .or_else(|| item.as_float()?.as_str().parse().ok())
}

/// Also takes `1e6` and `200.0`.
fn whole(item: &DeValue) -> Option<u64> {
    let float = || {
        item.as_float()?
            .as_str()
            .parse()
            .ok()
            .filter(|float: &f64| float.fract() == 0.0 && float.abs() < 9e15)
    };
    integer(item)
        .or_else(|| float().map(|float| float as i128))?
        .try_into()
        .ok()
}

/// The place of a key in the text, or of as much of it as the text has.
pub(super) fn nearest_span(table: &DeTable, key: &str) -> Range<usize> {
    let mut parts = key.split('.');
    let Some(mut item) = parts.next().and_then(|name| table.get(name)) else {
        return 0..0;
    };
    for part in parts {
        let inner = part
            .parse::<usize>()
            .map_or_else(|_| item.get_ref().get(part), |at| item.get_ref().get(at));
        item = inner.unwrap_or(item);
    }
    item.span()
}
