//! A number that may be infinite. JSON has no such number, so in text it is a string.

use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};

#[derive(Clone, Copy)]
pub(super) struct Number(pub f32);

#[derive(Deserialize)]
#[serde(untagged, expecting = "a number")]
enum InText {
    Finite(f32),
    Other(String),
}

impl Serialize for Number {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        if self.0.is_finite() || !to.is_human_readable() {
            to.serialize_f32(self.0)
        } else {
            to.collect_str(&self.0)
        }
    }
}

impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        if !from.is_human_readable() {
            return f32::deserialize(from).map(Self);
        }
        match InText::deserialize(from)? {
            InText::Finite(number) => Ok(Self(number)),
            InText::Other(text) => text.parse().map(Self).map_err(Error::custom),
        }
    }
}
