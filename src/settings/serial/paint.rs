//! A colour as its space and four numbers, or in text as `#rrggbb` where that loses nothing.
//!
//! Bevy's own traits would need a feature of Bevy's, and so another build of it.

use bevy::prelude::*;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};

use crate::settings::color_from_hex;

pub(super) struct Paint(pub Color);

type Parts = (String, [f32; 4]);

#[derive(Deserialize)]
#[serde(untagged, expecting = "a colour such as \"#ff8800\"")]
enum InText {
    Hex(String),
    Parts(Parts),
}

macro_rules! spaces {
    ($($space:ident)*) => {
        fn to_parts(color: Color) -> Parts {
            match color {
                $(Color::$space(color) => (stringify!($space).into(), color.to_f32_array()),)*
            }
        }

        fn from_parts((space, numbers): Parts) -> Option<Color> {
            match space.as_str() {
                $(stringify!($space) => Some($space::from_f32_array(numbers).into()),)*
                _ => None,
            }
        }
    };
}

spaces!(Srgba LinearRgba Hsla Hsva Hwba Laba Lcha Oklaba Oklcha Xyza);

impl Serialize for Paint {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let hex = self.0.to_srgba().to_hex().to_lowercase();
        if to.is_human_readable() && color_from_hex(&hex) == Some(self.0) {
            hex.serialize(to)
        } else {
            to_parts(self.0).serialize(to)
        }
    }
}

impl<'de> Deserialize<'de> for Paint {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let written = if from.is_human_readable() {
            InText::deserialize(from)?
        } else {
            InText::Parts(Parts::deserialize(from)?)
        };
        let color = match written {
            InText::Hex(hex) => color_from_hex(&hex),
            InText::Parts(parts) => from_parts(parts),
        };
        color
            .map(Self)
            .ok_or_else(|| Error::custom("that is no colour"))
    }
}
