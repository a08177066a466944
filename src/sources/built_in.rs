//! The models and terrains that the presets use, which are generated, and named like files.

mod church;
mod noise;
mod rocks;
mod shapes;

use bevy::prelude::*;

use self::noise::rough;
use crate::{
    formats::suggestion,
    solids::{
        heights::Heights,
        source::{Part, Piece, Source},
    },
};

pub(super) const SCHEME: &str = "murmur://";

type Maker<T> = (&'static str, fn() -> T);

/// Each is about one unit across, and stands on its origin.
const MODELS: [Maker<Vec<Piece>>; 6] = [
    ("boulder", rocks::boulder),
    ("spire", rocks::spire),
    ("rock-arch", rocks::arch),
    ("church", church::church),
    ("gate", church::gate),
    ("tree", rocks::tree),
];

const TERRAINS: [Maker<Heights>; 2] = [("hills", hills), ("dunes", dunes)];

pub(super) fn model(name: &str) -> Result<Source, String> {
    let parts = make(&MODELS, name)?.into_iter().map(Part::of);
    Ok(Source::Parts(parts.collect()))
}

pub(super) fn terrain(name: &str) -> Result<Source, String> {
    Ok(Source::Heights(make(&TERRAINS, name)?.into()))
}

fn make<T>(makers: &[Maker<T>], name: &str) -> Result<T, String> {
    let found = makers.iter().find(|(known, _)| *known == name);
    found.map(|(_, make)| make()).ok_or_else(|| {
        let names: Vec<_> = makers.iter().map(|(name, _)| *name).collect();
        let hint = suggestion(name, &names);
        format!(
            "there is none of that name{hint}. There are {}",
            names.join(", ")
        )
    })
}

/// A level green at a fifth of the height, with hills behind it.
fn hills() -> Heights {
    Heights::from_fn(UVec2::splat(161), 0.0, |place| {
        let outskirts = SmoothStepCurve.sample_clamped((place.length() - 0.1) / 0.3);
        let behind = SmoothStepCurve.sample_clamped(0.35 - place.y * 1.6 - place.x * 0.5);
        let relief = rough((place * 7.0).extend(0.5), 4);
        0.2 + outskirts * (relief * (0.1 + 0.3 * behind) + 0.5 * behind - 0.05)
    })
}

fn dunes() -> Heights {
    Heights::from_fn(UVec2::splat(129), 0.0, |place| {
        0.5 + 0.5 * rough((place * Vec2::new(14.0, 20.0)).extend(3.5), 2)
    })
}
