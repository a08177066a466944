//! The scenes that are compiled in.

use crate::scene::FlockScene;

/// Pairs each name with the text of its file.
macro_rules! presets {
    ($($name:literal),*) => {
        &[$(
            ($name, include_str!(concat!("../../../assets/presets/", $name, ".toml")))
        ),*]
    };
}

const PRESETS: &[(&str, &str)] = presets![
    "murmuration",
    "starlings",
    "bats",
    "sardines",
    "sheep",
    "fireflies",
    "aurora",
    "aquarium",
    "village",
    "ecosystem",
    "classic",
    "pairwise",
    "nearest",
    "rebound",
    "clear-view",
    "rings",
    "vicsek",
    "couzin-swarm",
    "couzin-torus",
    "couzin-parallel",
    "million-2d",
    "million-3d"
];

impl FlockScene {
    /// The names of the built-in scenes. The first is the default of `murmur run`.
    pub fn preset_names() -> impl Iterator<Item = &'static str> {
        PRESETS.iter().map(|(name, _)| *name)
    }

    /// A built-in scene, by its name in any case.
    pub fn preset(name: &str) -> Option<Self> {
        let (_, text) = PRESETS
            .iter()
            .find(|(known, _)| known.eq_ignore_ascii_case(name))?;
        Self::from_toml(text).ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_preset_reads_and_describes_itself() {
        for (name, text) in PRESETS {
            let scene =
                FlockScene::from_toml(text).unwrap_or_else(|error| panic!("{name}: {error}"));
            assert!(!scene.description.is_empty(), "{name}");
        }
    }
}
