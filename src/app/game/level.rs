//! A level: a scene file with a `[game]` table. `docs/game.md` describes the format.

use bevy::prelude::*;
use bevy_murmur::{Engine, FileError, FlockScene, Reduce, Response, SceneText, suggestion};
use serde::Deserialize;

macro_rules! levels {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("../../../assets/levels/", $name, ".toml")))),*]
    };
}

/// Progress is stored under these names.
const BUILT_IN: [(&str, &str); 8] = levels![
    "first-light",
    "the-gap",
    "crosswind",
    "windmills",
    "hawks",
    "two-roosts",
    "over-and-under",
    "nightfall"
];

/// Of roosts, and of grounds.
const MOST_PLACES: usize = 100;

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
            _ => Err(format!(
                "found {numbers:?}, but a place must be [x, y] or [x, y, z]"
            )),
        }
    }
}

impl Level {
    pub fn built_in() -> Vec<Self> {
        let read = |(name, text): (&str, &str)| {
            Self::read(name.into(), &SceneText::from_bytes(name, text.as_bytes())?)
        };
        BUILT_IN.into_iter().flat_map(read).collect()
    }

    /// A built-in level, by number or by name.
    pub fn named(name: &str) -> Result<Self, String> {
        let found = Self::built_in()
            .into_iter()
            .zip(1..)
            .find(|(level, number)| level.key == name || name.parse() == Ok(*number));
        found.map(|(level, _)| level).ok_or_else(|| {
            let names = BUILT_IN.map(|(name, _)| name);
            let (hint, names) = (suggestion(name, &names), names.join(", "));
            format!(
                "there is no level \"{name}\"{hint}. The levels are 1 to {}: {names}",
                BUILT_IN.len()
            )
        })
    }

    pub fn read(key: String, text: &SceneText) -> Result<Self, FileError> {
        const NO_PLAN: &str = "there is no [game] table, which a level needs for its title, daylight, stars and roosts";
        let level = Self {
            key,
            scene: text.scene()?,
            plan: text
                .table("game")?
                .ok_or_else(|| text.error_at("game", NO_PLAN))?,
        };
        level.fault().map_or(Ok(level), |(key, why)| {
            Err(text.error_at(&key, format!("{key} {why}")))
        })
    }

    /// A key that is wrong, and why.
    fn fault(&self) -> Option<(String, String)> {
        let Plan {
            daylight,
            stars,
            roosts,
            hawks,
            bold,
            grounds,
            ..
        } = &self.plan;
        let names: Vec<_> = self.scene.flocks().map(|flock| &flock.name).collect();
        let half = self.scene.flock.world.size / 2.0;
        let is_out_of_reach = |roost: &RoostPlan| {
            (roost.position.truncate().abs() - half.truncate()).max_element() > roost.radius
        };
        let homes = roosts
            .iter()
            .enumerate()
            .map(|(at, roost)| (format!("roosts.{at}.flock"), &roost.flock));
        let mut named = homes
            .chain(hawks.iter().map(|name| ("hawks".into(), name)))
            .chain(bold.iter().map(|name| ("bold".into(), name)));
        let (key, why) = if !(1.0..=3600.0).contains(daylight) {
            (
                "daylight".into(),
                format!("is {daylight}, but must be from 1 to 3600 seconds"),
            )
        } else if !(stars[0] > 0.0 && stars.is_sorted() && stars[2] <= 1.0) {
            let wanted = "three rising shares above 0 and up to 1, such as [0.5, 0.7, 0.9]";
            (
                "stars".into(),
                format!("is {stars:?}, but must be {wanted}"),
            )
        } else if roosts.len().max(grounds.len()) > MOST_PLACES {
            let key = if roosts.len() > MOST_PLACES {
                "roosts"
            } else {
                "grounds"
            };
            (
                key.into(),
                format!("is too long: a level may have at most {MOST_PLACES}"),
            )
        } else if let Some((key, name)) = named.find(|(_, name)| !names.contains(name)) {
            (
                key,
                format!(
                    "names the flock \"{name}\", but the flocks are {names:?}{}",
                    suggestion(name, &names)
                ),
            )
        } else if let Some(at) = roosts
            .iter()
            .position(|roost| !(roost.radius > 0.0 && roost.radius < 1e9))
        {
            (
                format!("roosts.{at}.radius"),
                format!("is {}, but must be above 0", roosts[at].radius),
            )
        } else if let Some(at) = roosts.iter().position(is_out_of_reach) {
            (
                format!("roosts.{at}.position"),
                "is outside the world, where the light cannot go".into(),
            )
        } else if self.birds().all(|flock| flock.boids == 0) {
            (
                "roosts".into(),
                "gives no bird a home: a level needs a roost for a flock with boids".into(),
            )
        } else {
            return None;
        };
        Some((format!("game.{key}"), why))
    }

    /// The flocks that have a roost.
    pub fn birds(&self) -> impl Iterator<Item = &bevy_murmur::Flock> {
        self.scene.flocks().filter(|flock| {
            self.plan
                .roosts
                .iter()
                .any(|roost| roost.flock == flock.name)
        })
    }

    /// Makes the main flock as vast as the level wants, with smaller birds whose sums add up to the same.
    pub fn move_to_gpu(&mut self, most_boids: u32) {
        let flock = &mut self.scene.flock;
        if let Some(boids) = self
            .plan
            .gpu_boids
            .map(|wanted| wanted.min(most_boids))
            .filter(|boids| *boids > flock.boids)
        {
            let share = flock.boids.max(1) as f32 / boids as f32;
            flock.look.size *= share.powf(if flock.is_3d() { 1.0 / 3.0 } else { 0.5 });
            for rule in [
                &mut flock.separation,
                &mut flock.alignment,
                &mut flock.cohesion,
            ] {
                rule.weight *= if (rule.reduce, rule.response) == (Reduce::Sum, Response::Direct) {
                    share
                } else {
                    1.0
                };
            }
            (flock.boids, flock.engine) = (boids, Engine::Gpu);
        }
    }
}
