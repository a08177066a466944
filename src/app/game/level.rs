//! A level: a scene file with a `[game]` table. `docs/game.md` describes the format.

use std::path::Path;

use bevy::prelude::*;
use bevy_murmur::{Engine, FlockScene, Reduce, Response};
use serde::Deserialize;

use crate::app::{Failure, Outcome};

macro_rules! levels {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("../../../assets/levels/", $name, ".toml")))),*]
    };
}

/// Progress is stored under these names.
const BUILT_IN: [(&str, &str); 8] =
    levels!["first-light", "the-gap", "crosswind", "windmills", "hawks", "two-roosts", "over-and-under", "nightfall"];

#[derive(Clone)]
pub struct Level {
    /// What its results are stored under.
    pub key: String,
    pub scene: FlockScene,
    pub plan: Plan,
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Plan {
    pub title: String,
    #[serde(default)]
    pub hint: String,
    /// Seconds.
    pub daylight: f32,
    /// The shares of the birds that must be home for one, two and three stars.
    pub stars: [f32; 3],
    /// Where the light starts.
    #[serde(default)]
    pub light: Point,
    /// The birds start at these places, and circle them until they are led away.
    #[serde(default)]
    pub grounds: Vec<Point>,
    pub roosts: Vec<RoostPlan>,
    /// The flock that hunts.
    pub hawks: Option<String>,
    /// Flocks that a clap does not frighten.
    #[serde(default)]
    pub bold: Vec<String>,
    /// The size of the main flock where there is a GPU to carry it.
    pub gpu_boids: Option<u32>,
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
            _ => Err(format!("found {numbers:?}, but a place must be [x, y] or [x, y, z]")),
        }
    }
}

impl Level {
    pub fn built_in() -> Vec<Self> {
        BUILT_IN
            .iter()
            .filter_map(|(name, text)| Self::new((*name).into(), FlockScene::from_toml(text).ok()?).ok())
            .collect()
    }

    /// By number, by name, or from a file.
    pub fn find(name: &str) -> Outcome<Self> {
        if let Some((level, _)) = Self::built_in()
            .into_iter()
            .zip(1..)
            .find(|(level, number)| level.key == name || name.parse() == Ok(*number))
        {
            return Ok(level);
        }
        let path = Path::new(name);
        if !path.exists() && !name.contains(['.', '/', '\\']) {
            let names = BUILT_IN.map(|(name, _)| name).join(", ");
            return Err(Failure::Misuse(format!(
                "there is no level or file \"{name}\". The levels are 1 to {}: {names}",
                BUILT_IN.len()
            )));
        }
        let key = format!("file:{}", path.file_name().unwrap_or_default().to_string_lossy());
        Self::new(key, FlockScene::load(path)?).map_err(|why| Failure::Failed(format!("{name}: {why}")))
    }

    fn new(key: String, scene: FlockScene) -> Result<Self, String> {
        if scene.game.is_empty() {
            return Err(
                "there is no [game] table, which a level needs for its title, daylight, stars and roosts".into()
            );
        }
        let plan: Plan = toml::from_str(&scene.game).map_err(|error| {
            let before = error.span().and_then(|span| scene.game.get(..span.end)).filter(|before| !before.is_empty());
            let line = before.map(|before| scene.game.lines().nth(before.lines().count() - 1).unwrap_or_default());
            format!("in [game]{}: {}", line.map_or(String::new(), |line| format!(", at `{line}`")), error.message())
        })?;
        let level = Self { key, scene, plan };
        level.check().map(|()| level)
    }

    fn check(&self) -> Result<(), String> {
        let Plan { daylight, stars, roosts, hawks, bold, .. } = &self.plan;
        let names: Vec<_> = self.scene.flocks().map(|flock| &flock.name).collect();
        if !(1.0..=3600.0).contains(daylight) {
            Err(format!("game.daylight is {daylight}, but must be from 1 to 3600 seconds"))
        } else if !(stars[0] > 0.0 && stars.is_sorted() && stars[2] <= 1.0) {
            Err(format!(
                "game.stars is {stars:?}, but must be three rising shares above 0 and up to 1, such as [0.5, 0.7, 0.9]"
            ))
        } else if let Some(name) =
            roosts.iter().map(|roost| &roost.flock).chain(hawks).chain(bold).find(|name| !names.contains(name))
        {
            Err(format!("[game] names the flock \"{name}\", but the flocks are {names:?}"))
        } else if let Some(roost) = roosts.iter().find(|roost| !(roost.radius > 0.0 && roost.radius < 1e9)) {
            Err(format!("a roost's radius is {}, but must be above 0", roost.radius))
        } else if self.birds().all(|flock| flock.boids == 0) {
            Err("no bird has a roost: a level needs a [[game.roosts]] for a flock with boids".into())
        } else {
            Ok(())
        }
    }

    /// The flocks that have a roost.
    pub fn birds(&self) -> impl Iterator<Item = &bevy_murmur::Flock> {
        self.scene.flocks().filter(|flock| self.plan.roosts.iter().any(|roost| roost.flock == flock.name))
    }

    /// Makes the main flock as vast as the level wants, with smaller birds whose sums add up to the same.
    pub fn move_to_gpu(&mut self, most_boids: u32) {
        let flock = &mut self.scene.flock;
        if let Some(boids) =
            self.plan.gpu_boids.map(|wanted| wanted.min(most_boids)).filter(|boids| *boids > flock.boids)
        {
            let share = flock.boids.max(1) as f32 / boids as f32;
            flock.look.size *= share.powf(if flock.is_3d() { 1.0 / 3.0 } else { 0.5 });
            for rule in [&mut flock.separation, &mut flock.alignment, &mut flock.cohesion] {
                rule.weight *=
                    if (rule.reduce, rule.response) == (Reduce::Sum, Response::Direct) { share } else { 1.0 };
            }
            (flock.boids, flock.engine) = (boids, Engine::Gpu);
        }
    }
}
