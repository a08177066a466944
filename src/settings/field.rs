//! A setting's value by its kind, and the walk over the fields of a group of settings.

use bevy::prelude::*;

use super::spec::Spec;

/// One declared parameter.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Field {
    pub name: &'static str,
    pub doc: &'static str,
    pub spec: Spec,
    /// False while other settings leave this one with no effect.
    #[cfg_attr(not(feature = "inspector"), expect(dead_code))]
    pub applies: bool,
}

/// A parameter's value, by kind.
pub(crate) enum Value<'a> {
    Number(&'a mut f32),
    Count(&'a mut u32),
    Seed(&'a mut u64),
    Flag(&'a mut bool),
    Choice(&'a mut dyn Choice),
    Vector(&'a mut Vec3),
    Color(&'a mut Color),
    Text(&'a mut String),
    Names(&'a mut Vec<String>),
    Points(&'a mut Vec<Vec3>),
    Group(&'a mut dyn Settings),
    List(&'a mut dyn List),
}

/// What a walk calls with each field and its value, which it may change.
pub(crate) type Visitor<'v> = dyn FnMut(&Field, Value<'_>) + 'v;

/// A struct of parameters.
pub(crate) trait Settings {
    /// Visits each field, in the order that they are declared.
    fn fields(&mut self, visit: &mut Visitor);

    /// A rule that spans fields, if one is broken: the key to blame and why.
    fn conflict(&self) -> Option<(String, String)> {
        None
    }
}

/// An enum whose variants are words in a scene file.
pub(crate) trait Choice {
    fn words(&self) -> &'static [&'static str];
    /// The index of the present variant's word.
    fn chosen(&self) -> usize;
    fn choose(&mut self, index: usize);
}

/// Any number of groups of one kind.
pub(crate) trait List {
    fn count(&self) -> usize;
    fn item(&mut self, index: usize) -> &mut dyn Settings;
    /// Adds an item with default settings at the end.
    fn add(&mut self);
    fn delete(&mut self, index: usize);
    /// An item as it is when new.
    #[cfg(feature = "inspector")]
    fn usual(&self) -> Box<dyn Settings>;
}

impl<T: Settings + Default + 'static> List for Vec<T> {
    #[cfg(feature = "inspector")]
    fn usual(&self) -> Box<dyn Settings> {
        Box::new(T::default())
    }

    fn count(&self) -> usize {
        self.len()
    }

    fn item(&mut self, index: usize) -> &mut dyn Settings {
        &mut self[index]
    }

    fn add(&mut self) {
        self.push(T::default());
    }

    fn delete(&mut self, index: usize) {
        self.remove(index);
    }
}

/// A type that a parameter can have.
pub(crate) trait Setting {
    fn value(&mut self) -> Value<'_>;
}

macro_rules! plain_settings {
    ($($kind:ident($type:ty)),*) => {$(
        impl Setting for $type {
            fn value(&mut self) -> Value<'_> {
                Value::$kind(self)
            }
        }
    )*};
}

plain_settings!(
    Number(f32),
    Count(u32),
    Seed(u64),
    Flag(bool),
    Vector(Vec3),
    Color(Color),
    Text(String),
    Names(Vec<String>),
    Points(Vec<Vec3>)
);

impl<T: Settings + Default + 'static> Setting for Vec<T> {
    fn value(&mut self) -> Value<'_> {
        Value::List(self)
    }
}

/// `parent.name`, or `name` at the top.
pub(crate) fn join(parent: &str, name: impl std::fmt::Display) -> String {
    if parent.is_empty() {
        name.to_string()
    } else {
        format!("{parent}.{name}")
    }
}

pub(crate) fn color_from_hex(hex: &str) -> Option<Color> {
    hex.is_ascii()
        .then(|| Srgba::hex(hex).ok())?
        .map(Color::from)
}
