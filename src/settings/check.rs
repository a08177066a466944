//! Validation, and the words for what a value is and what it may be.

use bevy::prelude::*;

use super::{
    field::{Settings, Value, join},
    spec::Spec,
};

/// A setting that is not allowed.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Fault {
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
    settings.conflict().map_or(Ok(()), |(name, why)| {
        let key = join(path, name);
        Err(Fault {
            message: format!("{key} {why}"),
            key,
        })
    })
}

fn check_value(path: &str, name: &str, spec: &Spec, value: Value) -> Result<(), Fault> {
    match value {
        Value::Group(group) => check(group, &join(path, name)),
        Value::List(list) => {
            (0..list.count()).try_for_each(|at| check(list.item(at), &join(&join(path, name), at)))
        }
        _ if in_range(spec, &value) => Ok(()),
        _ => Err(Fault::not_allowed(
            &join(path, name),
            &to_toml(&value),
            spec,
            &value,
        )),
    }
}

pub(crate) fn in_range(spec: &Spec, value: &Value) -> bool {
    // A third component of zero is how a 2D vector is kept.
    let vector =
        |v: &Vec3| spec.allows(v.x) && spec.allows(v.y) && (v.z == 0.0 || spec.allows(v.z));
    match value {
        Value::Number(number) => spec.allows(**number),
        Value::Count(count) => spec.allows_whole(u64::from(**count)),
        Value::Seed(seed) => spec.allows_whole(**seed),
        Value::Vector(v) => vector(v),
        Value::Points(points) => points.iter().all(vector),
        _ => true,
    }
}

/// What a value of this kind may be, to follow "must be".
pub(crate) fn allowed(spec: &Spec, value: &Value) -> String {
    let short = |n: f64| {
        if n.abs() >= 1e6 || (n != 0.0 && n.abs() < 1e-3) {
            format!("{n:e}")
        } else {
            n.to_string()
        }
    };
    let span = format!("from {} to {}", short(spec.least), short(spec.most));
    match value {
        Value::Number(_) if spec.unlimited => format!("a number {span}, or inf"),
        Value::Number(_) => format!("a number {span}"),
        Value::Count(_) | Value::Seed(_) => {
            format!("a whole number from {} to {}", spec.least, spec.most as i64)
        }
        Value::Flag(_) => "true or false".into(),
        Value::Choice(choice) => format!("one of \"{}\"", choice.words().join("\", \"")),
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

/// A single value in TOML syntax. Numbers read back to the same bits.
pub(crate) fn to_toml(value: &Value) -> String {
    let quoted = |text: &String| toml::Value::from(text.as_str()).to_string();
    let vector = |v: &Vec3| {
        if v.z == 0.0 {
            format!("{:?}", [v.x, v.y])
        } else {
            format!("{:?}", v.to_array())
        }
    };
    let list = |items: Vec<String>| format!("[{}]", items.join(", "));
    match value {
        Value::Number(number) => format!("{number:?}"),
        Value::Count(count) => count.to_string(),
        Value::Seed(seed) => seed.to_string(),
        Value::Flag(flag) => flag.to_string(),
        Value::Choice(choice) => format!("\"{}\"", choice.words()[choice.chosen()]),
        Value::Vector(v) => vector(v),
        Value::Color(color) => format!("\"{}\"", color.to_srgba().to_hex().to_lowercase()),
        Value::Text(text) => quoted(text),
        Value::Names(names) => list(names.iter().map(quoted).collect()),
        Value::Points(points) => list(points.iter().map(vector).collect()),
        Value::Group(_) | Value::List(_) => String::new(),
    }
}
