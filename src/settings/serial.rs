//! Serde's traits for settings, as walks.
//!
//! A group is a map with the keys of a scene file. So a value that was stored before a setting was
//! added still reads, also in a format that has no field names of its own.

mod number;
mod paint;

use std::{cell::RefCell, fmt};

use bevy::prelude::*;
use serde::{
    Deserialize, Deserializer, Serialize, Serializer,
    de::{DeserializeSeed, Error, MapAccess, SeqAccess, Visitor},
    ser::{SerializeMap, SerializeSeq},
};

use self::{number::Number, paint::Paint};
use super::{
    check::check,
    field::{List, Setting, Settings, Value},
};

macro_rules! by_walk {
    ($name:ty) => {
        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                $crate::settings::serial::write(self, serializer)
            }
        }

        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
                $crate::settings::serial::read(from)
            }
        }
    };
}

pub(crate) use by_walk;

pub(crate) fn write<S: Serializer>(
    setting: &(impl Setting + Clone),
    serializer: S,
) -> Result<S::Ok, S::Error> {
    Writing(setting.clone().value().into()).serialize(serializer)
}

/// Refuses what is out of range, as a scene file does.
pub(crate) fn read<'de, T: Setting + Default, D: Deserializer<'de>>(
    from: D,
) -> Result<T, D::Error> {
    let mut setting = T::default();
    Reading(setting.value()).deserialize(from)?;
    if let Value::Group(group) = setting.value() {
        check(group, "").map_err(|fault| D::Error::custom(fault.message))?;
    }
    Ok(setting)
}

/// A walk needs its settings to be mutable, and Serde gives only a shared reference.
struct Writing<'a>(RefCell<Value<'a>>);

impl Serialize for Writing<'_> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let numbers = |vector: &Vec3| vector.to_array().map(Number).to_vec();
        match &mut *self.0.borrow_mut() {
            Value::Number(number) => Number(**number).serialize(to),
            Value::Count(count) => count.serialize(to),
            Value::Seed(seed) => seed.serialize(to),
            Value::Flag(flag) => flag.serialize(to),
            Value::Choice(choice) => choice.words()[choice.chosen()].serialize(to),
            Value::Vector(vector) => numbers(vector).serialize(to),
            Value::Color(color) => Paint(**color).serialize(to),
            Value::Text(text) => text.serialize(to),
            Value::Names(names) => names.serialize(to),
            Value::Points(points) => to.collect_seq(points.iter().map(numbers)),
            Value::Group(group) => {
                let mut count = 0;
                group.fields(&mut |_, _| count += 1);
                let mut map = to.serialize_map(Some(count))?;
                let mut result = Ok(());
                group.fields(&mut |field, value| {
                    if result.is_ok() {
                        result = map.serialize_entry(field.name, &Writing(value.into()));
                    }
                });
                result.and_then(|()| map.end())
            }
            Value::List(list) => {
                let mut items = to.serialize_seq(Some(list.count()))?;
                for index in 0..list.count() {
                    items.serialize_element(&Writing(Value::Group(list.item(index)).into()))?;
                }
                items.end()
            }
        }
    }
}

struct Reading<'a>(Value<'a>);

impl<'de> DeserializeSeed<'de> for Reading<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<(), D::Error> {
        let vector = |numbers: Vec<Number>| match numbers[..] {
            [x, y] => Ok(Vec3::new(x.0, y.0, 0.0)),
            [x, y, z] => Ok(Vec3::new(x.0, y.0, z.0)),
            _ => Err(D::Error::invalid_length(
                numbers.len(),
                &"[x, y] or [x, y, z]",
            )),
        };
        match self.0 {
            Value::Number(number) => *number = Number::deserialize(from)?.0,
            Value::Count(count) => *count = Deserialize::deserialize(from)?,
            Value::Seed(seed) => *seed = Deserialize::deserialize(from)?,
            Value::Flag(flag) => *flag = Deserialize::deserialize(from)?,
            Value::Choice(choice) => {
                let word = String::deserialize(from)?;
                let index = choice.words().iter().position(|it| *it == word);
                choice.choose(index.ok_or_else(|| Error::unknown_variant(&word, choice.words()))?);
            }
            Value::Vector(value) => *value = vector(Deserialize::deserialize(from)?)?,
            Value::Color(color) => *color = Paint::deserialize(from)?.0,
            Value::Text(text) => *text = Deserialize::deserialize(from)?,
            Value::Names(names) => *names = Deserialize::deserialize(from)?,
            Value::Points(points) => {
                let written = Vec::deserialize(from)?.into_iter();
                *points = written.map(vector).collect::<Result<_, _>>()?;
            }
            Value::Group(group) => from.deserialize_map(Group(group))?,
            Value::List(list) => from.deserialize_seq(Items(list))?,
        }
        Ok(())
    }
}

struct Group<'a>(&'a mut dyn Settings);

impl<'de> Visitor<'de> for Group<'_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a map of settings")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        while let Some(key) = map.next_key::<String>()? {
            let mut result = None;
            self.0.fields(&mut |field, value| {
                if field.name == key && result.is_none() {
                    result = Some(map.next_value_seed(Reading(value)));
                }
            });
            result.unwrap_or_else(|| Err(Error::custom(format!("{key:.100} is not a setting"))))?;
        }
        Ok(())
    }
}

struct Items<'a>(&'a mut dyn List);

impl<'de> Visitor<'de> for Items<'_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a list of maps of settings")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        for index in (0..self.0.count()).rev() {
            self.0.delete(index);
        }
        loop {
            let index = self.0.count();
            self.0.add();
            if items
                .next_element_seed(Reading(Value::Group(self.0.item(index))))?
                .is_none()
            {
                self.0.delete(index);
                return Ok(());
            }
        }
    }
}
