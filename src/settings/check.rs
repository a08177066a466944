//! Validation, and the words for what a value is and what it may be.

use bevy::prelude::*;

use super::{
    field::{Settings, Value, join},
    spec::Spec,
};

/// A setting that is not allowed.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Fault {
    /// Dotted, as in `obstacles.0.radius`.
    pub key: String,
    pub message: String,
}

impl Fault {
    pub fn not_allowed(key: &str, written: &str, spec: &Spec, value: &Value) -> Self {
        Self {
            key: key.to_owned(),
            message: format!("{key} is {written}, but must be {}", allowed(spec, value)),
        }
    }
}

/// Finds the first setting that is out of range or at odds with another.
pub(crate) fn check(settings: &mut dyn Settings, path: &str) -> Result<(), Fault> {
    let mut result = Ok(());
    settings.fields(&mut |field, value| {
        if result.is_ok() {
            result = check_value(path, field.name, &field.spec, value);
        }
    });
    result?;
    let Some((name, why)) = settings.conflict() else {
        return Ok(());
    };
    let key = join(path, name);
    let message = format!("{key} {why}");
    Err(Fault { key, message })
}

fn check_value(path: &str, name: &str, spec: &Spec, value: Value) -> Result<(), Fault> {
    match value {
        Value::Group(group) => check(group, &join(path, name))?,
        Value::List(list) => {
            for index in 0..list.count() {
                let key = join(&join(path, name), index);
                check(list.item(index), &key)?;
            }
        }
        single => {
            if !in_range(spec, &single) {
                let key = join(path, name);
                return Err(Fault::not_allowed(&key, &to_toml(&single), spec, &single));
            }
        }
    }
    Ok(())
}

/// Whether every number of a single value is allowed.
pub(crate) fn in_range(spec: &Spec, value: &Value) -> bool {
    match value {
        Value::Number(number) => spec.allows(**number),
        Value::Count(count) => spec.allows_whole(u64::from(**count)),
        Value::Seed(seed) => spec.allows_whole(**seed),
        Value::Vector(vector) => vector_in_range(spec, vector),
        Value::Points(points) => points.iter().all(|point| vector_in_range(spec, point)),
        _ => true,
    }
}

fn vector_in_range(spec: &Spec, vector: &Vec3) -> bool {
    // A third component of zero is how a 2D vector is kept.
    let is_2d = vector.z == 0.0;
    spec.allows(vector.x) && spec.allows(vector.y) && (is_2d || spec.allows(vector.z))
}

/// What a value of this kind may be, to follow "must be".
pub(crate) fn allowed(spec: &Spec, value: &Value) -> String {
    let span = format!("from {} to {}", shortened(spec.least), shortened(spec.most));
    match value {
        Value::Number(_) if spec.unlimited => format!("a number {span}, or inf"),
        Value::Number(_) => format!("a number {span}"),
        Value::Count(_) | Value::Seed(_) => {
            format!("a whole number from {} to {}", spec.least, spec.most as i64)
        }
        Value::Flag(_) => "true or false".into(),
        Value::Choice(choice) => format!("one of \"{}\"", choice.words().join("\", \"")),
        Value::Vector(_) if spec.uniform => format!("a number or [x, y, z], each {span}"),
        Value::Vector(_) => format!("[x, y] or [x, y, z], each {span}"),
        Value::Color(_) => "a colour such as \"#ff8800\"".into(),
        Value::Text(_) => "text in quotes".into(),
        Value::Names(_) => "a list of names such as [\"fish\"]".into(),
        Value::Points(_) => {
            format!("a list of points such as [[0, 0], [50, 20]], each number {span}")
        }
        Value::Group(_) => "a table".into(),
        Value::List(_) => "a list of tables".into(),
    }
}

/// With an exponent, if it is very large or very small.
fn shortened(number: f64) -> String {
    let is_large = number.abs() >= 1e6;
    let is_small = number != 0.0 && number.abs() < 1e-3;
    if is_large || is_small {
        format!("{number:e}")
    } else {
        number.to_string()
    }
}

/// A single value in TOML syntax. Numbers read back to the same bits.
pub(crate) fn to_toml(value: &Value) -> String {
    match value {
        Value::Number(number) => format!("{number:?}"),
        Value::Count(count) => count.to_string(),
        Value::Seed(seed) => seed.to_string(),
        Value::Flag(flag) => flag.to_string(),
        Value::Choice(choice) => format!("\"{}\"", choice.words()[choice.chosen()]),
        Value::Vector(vector) => toml_vector(vector),
        Value::Color(color) => format!("\"{}\"", color.to_srgba().to_hex().to_lowercase()),
        Value::Text(text) => toml_string(text),
        Value::Names(names) => toml_list(names.iter().map(|name| toml_string(name))),
        Value::Points(points) => toml_list(points.iter().map(toml_vector)),
        Value::Group(_) | Value::List(_) => String::new(),
    }
}

fn toml_string(text: &str) -> String {
    toml::Value::from(text).to_string()
}

fn toml_vector(vector: &Vec3) -> String {
    if vector.z == 0.0 {
        format!("{:?}", [vector.x, vector.y])
    } else {
        format!("{:?}", vector.to_array())
    }
}

fn toml_list(items: impl Iterator<Item = String>) -> String {
    let items: Vec<String> = items.collect();
    format!("[{}]", items.join(", "))
}
