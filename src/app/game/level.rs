//! A level: a scene file with a `[game]` table. `docs/game.md` describes the format.

mod plan;

use bevy_murmur::{Engine, FileError, Flock, FlockScene, Reduce, Response, SceneText, suggestion};

pub use self::plan::{Plan, Point, RoostPlan};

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

impl Level {
    pub fn built_in() -> Vec<Self> {
        let read = |(name, text): (&str, &str)| {
            Self::read(name.into(), &SceneText::from_bytes(name, text.as_bytes())?)
        };
        BUILT_IN.into_iter().flat_map(read).collect()
    }

    /// A built-in level, by number or by its name in any case.
    pub fn named(name: &str) -> Result<Self, String> {
        for (level, number) in Self::built_in().into_iter().zip(1..) {
            if level.key.eq_ignore_ascii_case(name) || name.parse() == Ok(number) {
                return Ok(level);
            }
        }
        let names = BUILT_IN.map(|(name, _)| name);
        let hint = suggestion(name, &names);
        Err(format!(
            "there is no level \"{name}\"{hint}. The levels are 1 to {}: {}",
            names.len(),
            names.join(", ")
        ))
    }

    pub fn read(key: String, text: &SceneText) -> Result<Self, FileError> {
        const NO_PLAN: &str = "there is no [game] table, which a level needs for its title, \
                               daylight, stars and roosts";
        let scene = text.scene()?;
        let Some(plan) = text.table("game")? else {
            return Err(text.error_at("game", NO_PLAN));
        };
        let level = Self { key, scene, plan };
        level.check(text)?;
        Ok(level)
    }

    fn check(&self, text: &SceneText) -> Result<(), FileError> {
        let wrong = |key: &str, why: &str| {
            let key = format!("game.{key}");
            Err(text.error_at(&key, format!("{key} {why}")))
        };
        let Plan {
            daylight,
            stars,
            roosts,
            grounds,
            ..
        } = &self.plan;
        if !(1.0..=3600.0).contains(daylight) {
            let why = format!("is {daylight}, but must be from 1 to 3600 seconds");
            return wrong("daylight", &why);
        }
        if !(stars[0] > 0.0 && stars.is_sorted() && stars[2] <= 1.0) {
            let wanted = "three rising shares above 0 and up to 1, such as [0.5, 0.7, 0.9]";
            return wrong("stars", &format!("is {stars:?}, but must be {wanted}"));
        }
        for (key, count) in [("roosts", roosts.len()), ("grounds", grounds.len())] {
            if count > MOST_PLACES {
                let why = format!("is too long: a level may have at most {MOST_PLACES}");
                return wrong(key, &why);
            }
        }
        let names: Vec<_> = self.scene.flocks().map(|flock| &flock.name).collect();
        for (key, name) in self.plan.named_flocks() {
            if !names.contains(&name) {
                let hint = suggestion(name, &names);
                let why = format!("names the flock \"{name}\", but the flocks are {names:?}{hint}");
                return wrong(&key, &why);
            }
        }
        for (index, roost) in roosts.iter().enumerate() {
            if !(roost.radius > 0.0 && roost.radius < 1e9) {
                let why = format!("is {}, but must be above 0", roost.radius);
                return wrong(&format!("roosts.{index}.radius"), &why);
            }
        }
        let half = self.scene.flock.world.size.truncate() / 2.0;
        for (index, roost) in roosts.iter().enumerate() {
            if (roost.position.truncate().abs() - half).max_element() > roost.radius {
                let why = "is outside the world, where the light cannot go";
                return wrong(&format!("roosts.{index}.position"), why);
            }
        }
        if self.birds().all(|flock| flock.boids == 0) {
            let why = "gives no bird a home: a level needs a roost for a flock with boids";
            return wrong("roosts", why);
        }
        Ok(())
    }

    /// The flocks that have a roost.
    pub fn birds(&self) -> impl Iterator<Item = &Flock> {
        let roosts = &self.plan.roosts;
        self.scene
            .flocks()
            .filter(|flock| roosts.iter().any(|roost| roost.flock == flock.name))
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
