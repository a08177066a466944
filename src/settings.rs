//! Declares each parameter once, with its doc, unit and range.
//!
//! Scene files, `--set`, validation and the panel are all walks over [`Settings::fields`].

pub(crate) mod check;
mod declare;

use bevy::prelude::*;

pub(crate) use declare::{choice, settings};

/// What a number may be, and how to present it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spec {
    pub least: f64,
    pub most: f64,
    /// Whether `inf` is allowed besides.
    pub unlimited: bool,
    /// The part of the range that a slider covers.
    #[cfg_attr(not(feature = "inspector"), expect(dead_code))]
    pub usual: (f64, f64),
    pub unit: &'static str,
    /// A group whose fields stand directly in its parent.
    pub flat: bool,
}

/// For fields that are not numbers.
pub(crate) const ANY: Spec = range(-1e9, 1e9);
pub(crate) const FLAT: Spec = Spec { flat: true, ..ANY };
pub(crate) const LENGTH: Spec = range(0.0, 1e9).usual(0.0, 300.0).unit("units");
pub(crate) const PLACE: Spec = ANY.unit("units");
pub(crate) const SHARE: Spec = range(0.0, 1.0);
pub(crate) const SPEED: Spec = range(0.0, 1e6).usual(0.0, 15.0).unit("units/tick");
pub(crate) const FORCE: Spec = range(0.0, 1e6).usual(0.0, 1.0).unit("units/tick²");
pub(crate) const WEIGHT: Spec = range(-1e6, 1e6).usual(0.0, 4.0);

pub(crate) const fn range(least: f64, most: f64) -> Spec {
    Spec {
        least,
        most,
        unlimited: false,
        usual: (least, most),
        unit: "",
        flat: false,
    }
}

impl Spec {
    pub const fn usual(self, least: f64, most: f64) -> Self {
        Self {
            usual: (least, most),
            ..self
        }
    }

    pub const fn unit(self, unit: &'static str) -> Self {
        Self { unit, ..self }
    }

    pub const fn or_unlimited(self) -> Self {
        Self {
            unlimited: true,
            ..self
        }
    }

    /// Compares as `f32`, the precision that settings are kept in.
    pub fn allows(&self, number: f32) -> bool {
        (self.least as f32..=self.most as f32).contains(&number)
            || (self.unlimited && number == f32::INFINITY)
    }

    pub fn allows_whole(&self, number: u64) -> bool {
        (self.least as u64..=self.most as u64).contains(&number) && i64::try_from(number).is_ok()
    }
}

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

pub(crate) type Visitor<'v> = dyn FnMut(&Field, Value<'_>) + 'v;

/// A struct of parameters.
pub(crate) trait Settings {
    fn fields(&mut self, visit: &mut Visitor);

    /// A rule that spans fields, if one is broken: the key to blame and why.
    fn conflict(&self) -> Option<(String, String)> {
        None
    }
}

/// An enum whose variants are words in a scene file.
pub(crate) trait Choice {
    fn words(&self) -> &'static [&'static str];
    fn chosen(&self) -> usize;
    fn choose(&mut self, index: usize);
}

/// Any number of groups of one kind.
pub(crate) trait List {
    fn count(&self) -> usize;
    fn item(&mut self, index: usize) -> &mut dyn Settings;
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
