//! A level: a scene file with a `[game]` table. `docs/game.md` describes the format.

mod check;
mod plan;

use bevy::prelude::*;
use bevy_murmur::{Engine, FileError, Flock, FlockScene, Reduce, Response, SceneText, suggestion};

pub use self::plan::{Plan, RoostPlan};
use super::land::Land;

macro_rules! levels {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("../../../assets/levels/", $name, ".toml")))),*]
    };
}

/// Progress is stored under these names, and `murmur play` takes their numbers.
const BUILT_IN: [(&str, &str); 12] = levels![
    "first-light",
    "the-gap",
    "crosswind",
    "windmills",
    "hawks",
    "two-roosts",
    "over-and-under",
    "nightfall",
    "stubble",
    "the-gorge",
    "the-falcon",
    "the-reeds"
];
const UNNUMBERED: [(&str, &str); 1] = levels!["free-flight"];

/// In a valley, the light keeps this far above the ground.
pub const LIGHT_HEIGHT: f32 = 75.0;

#[derive(Clone)]
pub struct Level {
    /// What its results are stored under.
    pub key: String,
    pub scene: FlockScene,
    pub plan: Plan,
}

impl Level {
    /// The numbered levels in order, and then the free flight.
    pub fn built_in() -> Vec<Self> {
        let read = |(name, text): (&str, &str)| {
            Self::read(name.into(), &SceneText::from_bytes(name, text.as_bytes())?)
        };
        BUILT_IN
            .into_iter()
            .chain(UNNUMBERED)
            .flat_map(read)
            .collect()
    }

    /// A built-in level, by number or by its name in any case.
    pub fn named(name: &str) -> Result<Self, String> {
        let levels = Self::built_in();
        let number = name.parse().ok();
        let is_it = |level: &&Self| {
            level.key.eq_ignore_ascii_case(name) || (number.is_some() && number == level.number())
        };
        if let Some(level) = levels.iter().find(is_it) {
            return Ok(level.clone());
        }
        let names: Vec<_> = levels.iter().map(|level| &level.key).collect();
        let hint = suggestion(name, &names);
        Err(format!(
            "there is no level \"{name}\"{hint}. The levels are 1 to {}: {}; and there is {}",
            BUILT_IN.len(),
            BUILT_IN.map(|(name, _)| name).join(", "),
            UNNUMBERED[0].0
        ))
    }

    /// From 1. A player's own level has none.
    pub fn number(&self) -> Option<usize> {
        let index = BUILT_IN.iter().position(|(name, _)| *name == self.key)?;
        Some(index + 1)
    }

    /// Its number and its title, cut to fit a card or a gauge.
    pub fn heading(&self) -> String {
        let title: String = self.plan.title.chars().take(16).collect();
        match self.number() {
            Some(number) => format!("{number}. {title}"),
            None => title,
        }
    }

    pub fn is_finale(&self) -> bool {
        self.number() == Some(BUILT_IN.len())
    }

    pub fn read(key: String, text: &SceneText) -> Result<Self, FileError> {
        const NO_PLAN: &str = "there is no [game] table, which a level needs for its title, \
                               daylight, stars and roosts";
        let scene = text.scene()?;
        let Some(plan) = text.table("game")? else {
            return Err(text.error_at("game", NO_PLAN));
        };
        let mut level = Self { key, scene, plan };
        level.check(text)?;
        level.set_on_land();
        Ok(level)
    }

    /// Where there is land, a file gives its heights from the ground.
    fn set_on_land(&mut self) {
        let plan = &mut self.plan;
        let Some(land) = &mut plan.land else {
            return;
        };
        land.world = self.scene.flock.world.size;
        let roosts = plan.roosts.iter_mut().map(|roost| &mut roost.position);
        for point in roosts.chain(&mut plan.grounds).chain([&mut plan.light]) {
            point.0 = land.above(point.xz(), point.y);
        }
        self.plan.light.0 = self.hold_light(self.plan.light.0);
    }

    pub fn land(&self) -> Option<&Land> {
        self.plan.land.as_ref()
    }

    /// The land of a level in 3D.
    pub fn valley(&self) -> Option<&Land> {
        self.land().filter(|land| land.is_valley())
    }

    /// Whether a roost is a bed of reeds, and not a tree.
    pub fn is_in_reeds(&self, roost: &RoostPlan) -> bool {
        self.valley()
            .is_some_and(|land| land.has_reeds_at(roost.position.xz()))
    }

    /// A flight with no clock and no score.
    pub fn is_free(&self) -> bool {
        self.plan.daylight == f32::INFINITY
    }

    /// The nearest place to this that the light can be.
    pub fn hold_light(&self, aim: Vec3) -> Vec3 {
        let half = self.scene.flock.world.size / 2.0;
        let inside = aim.clamp(-half, half);
        self.valley()
            .map_or(inside, |land| land.above(inside.xz(), LIGHT_HEIGHT))
    }

    /// The flocks that follow the light: those with a roost, and in a free flight the main one.
    pub fn birds(&self) -> impl Iterator<Item = &Flock> {
        self.scene.flocks().filter(|flock| {
            let mut roosts = self.plan.roosts.iter();
            roosts.any(|roost| roost.flock == flock.name)
                || (self.is_free() && flock.name == self.scene.flock.name)
        })
    }

    pub fn birds_named(&self, name: &str) -> Option<&Flock> {
        self.birds().find(|flock| flock.name == name)
    }

    /// Makes the main flock as vast as the level wants, with smaller birds whose sums add up to
    /// the same.
    pub fn move_to_gpu(&mut self, most_boids: u32) {
        let flock = &mut self.scene.flock;
        let boids = self.plan.gpu_boids.unwrap_or(0).min(most_boids);
        if boids <= flock.boids {
            return;
        }
        let share = flock.boids.max(1) as f32 / boids as f32;
        flock.look.size *= share.powf(if flock.is_3d() { 1.0 / 3.0 } else { 0.5 });
        for rule in [
            &mut flock.separation,
            &mut flock.alignment,
            &mut flock.cohesion,
        ] {
            if rule.reduce == Reduce::Sum && rule.response == Response::Direct {
                rule.weight *= share;
            }
        }
        flock.boids = boids;
        flock.engine = Engine::Gpu;
    }
}
