//! Turns single TOML values into the values of settings.

use bevy::prelude::*;
use toml::de::DeValue;

use crate::{
    formats::count::parse_count,
    settings::{Spec, Value, color_from_hex},
};

/// Below this, an `f64` holds every whole number exactly.
const EXACT_FLOATS: f64 = 9e15;

/// Stores what is written in a setting. `None` if it is not of the setting's kind.
pub(super) fn assign(value: &mut Value, written: &DeValue, spec: &Spec) -> Option<()> {
    match value {
        Value::Number(setting) => **setting = number(written)?,
        Value::Count(setting) => **setting = count(written)?.try_into().ok()?,
        Value::Seed(setting) => **setting = count(written)?,
        Value::Flag(setting) => **setting = flag(written)?,
        Value::Choice(choice) => {
            let chosen = written.as_str()?;
            let mut words = choice.words().iter();
            let index = words.position(|word| word.eq_ignore_ascii_case(chosen))?;
            choice.choose(index);
        }
        Value::Vector(setting) => **setting = vector(written, spec)?,
        Value::Color(setting) => **setting = color(written)?,
        Value::Text(setting) => **setting = text(written)?,
        Value::Names(setting) => **setting = list(written, text)?,
        Value::Points(setting) => **setting = list(written, |point| vector(point, spec))?,
        Value::Group(_) | Value::List(_) => return None,
    }
    Some(())
}

/// `100k` is not TOML, so it comes as text.
fn count(written: &DeValue) -> Option<u64> {
    match written.as_str() {
        Some(text) => parse_count(text).ok(),
        None => whole_number(written),
    }
}

/// Also takes `1e6` and `200.0`.
pub(super) fn whole_number(written: &DeValue) -> Option<u64> {
    if let Some(integer) = integer(written) {
        return integer.try_into().ok();
    }
    let float: f64 = written.as_float()?.as_str().parse().ok()?;
    let is_whole = float.fract() == 0.0 && (0.0..EXACT_FLOATS).contains(&float);
    is_whole.then_some(float as u64)
}

fn integer(written: &DeValue) -> Option<i128> {
    let integer = written.as_integer()?;
    i128::from_str_radix(integer.as_str(), integer.radix()).ok()
}

fn number(written: &DeValue) -> Option<f32> {
    match integer(written) {
        Some(integer) => Some(integer as f32),
        None => written.as_float()?.as_str().parse().ok(),
    }
}

/// `True` is not TOML, so it comes as text.
fn flag(written: &DeValue) -> Option<bool> {
    match written.as_str() {
        Some(word) => word.to_ascii_lowercase().parse().ok(),
        None => written.as_bool(),
    }
}

fn vector(written: &DeValue, spec: &Spec) -> Option<Vec3> {
    let allowed_number = |part: &DeValue| number(part).filter(|number| spec.allows(*number));
    if spec.uniform && !written.is_array() {
        return allowed_number(written).map(Vec3::splat);
    }
    match list(written, allowed_number)?[..] {
        [x, y] => Some(Vec3::new(x, y, 0.0)),
        [x, y, z] => Some(Vec3::new(x, y, z)),
        _ => None,
    }
}

fn color(written: &DeValue) -> Option<Color> {
    color_from_hex(written.as_str()?)
}

fn text(written: &DeValue) -> Option<String> {
    written.as_str().map(str::to_owned)
}

fn list<T>(written: &DeValue, read: impl Fn(&DeValue) -> Option<T>) -> Option<Vec<T>> {
    let items = written.as_array()?;
    items.iter().map(|item| read(item.get_ref())).collect()
}
