//! The `[game]` table of a level file.

use bevy::prelude::*;
use serde::Deserialize;

use crate::app::game::land::Land;

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Plan {
    pub title: String,
    #[serde(default)]
    pub hint: String,
    /// Seconds; without end for a free flight.
    pub daylight: f32,
    /// The shares of the birds that must be home for one, two and three stars.
    #[serde(default = "usual_stars")]
    pub stars: [f32; 3],
    /// Where the light starts.
    #[serde(default)]
    pub light: Point,
    /// The birds start at these places, and circle them until they are led away.
    #[serde(default)]
    pub grounds: Vec<Point>,
    #[serde(default)]
    pub roosts: Vec<RoostPlan>,
    /// The flock that hunts.
    pub hawks: Option<String>,
    /// Flocks that a clap does not frighten.
    #[serde(default)]
    pub bold: Vec<String>,
    /// The size of the main flock where there is a GPU to carry it.
    pub gpu_boids: Option<u32>,
    pub land: Option<Land>,
}

fn usual_stars() -> [f32; 3] {
    [0.5, 0.7, 0.9]
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct RoostPlan {
    /// The flock that lives here. Birds of another roost's flock are lost if they enter.
    pub flock: String,
    pub position: Point,
    pub radius: f32,
}

#[derive(Clone, Copy, Default, Deref, Deserialize)]
#[serde(try_from = "Vec<f32>")]
pub struct Point(pub Vec3);

impl TryFrom<Vec<f32>> for Point {
    type Error = String;

    fn try_from(numbers: Vec<f32>) -> Result<Self, String> {
        match numbers[..] {
            [x, y] if Vec2::new(x, y).length() < 1e9 => Ok(Self(Vec3::new(x, y, 0.0))),
            [x, y, z] if Vec3::new(x, y, z).length() < 1e9 => Ok(Self(Vec3::new(x, y, z))),
            _ => Err(format!(
                "found {numbers:?}, but a place must be [x, y] or [x, y, z]"
            )),
        }
    }
}

impl Plan {
    /// Each key that names a flock, with that name.
    pub(super) fn named_flocks(&self) -> Vec<(String, &String)> {
        let mut named = Vec::new();
        for (index, roost) in self.roosts.iter().enumerate() {
            named.push((format!("roosts.{index}.flock"), &roost.flock));
        }
        named.extend(self.hawks.iter().map(|name| ("hawks".into(), name)));
        named.extend(self.bold.iter().map(|name| ("bold".into(), name)));
        named
    }
}
