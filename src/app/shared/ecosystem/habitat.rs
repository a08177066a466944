//! The `[game.ecosystem]` table of a scene.

use bevy::prelude::*;
use bevy_murmur::{FileError, FlockScene, SceneText, suggestion};
use serde::Deserialize;

const TABLE: &str = "game.ecosystem";

#[derive(Component, Clone, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Habitat {
    /// The name of the flock that the main flock eats.
    pub food: String,
    /// Steps from full to starving, for a boid of middling health.
    pub steps_to_starve: f32,
    /// How far a boid can smell food.
    pub smell: f32,
    /// A boid is lonely with fewer neighbours than the first, and crowded with more than the
    /// second.
    pub company: [u32; 2],
}

impl Default for Habitat {
    fn default() -> Self {
        Self {
            food: "food".into(),
            steps_to_starve: 1500.0,
            smell: 220.0,
            company: [3, 16],
        }
    }
}

impl Habitat {
    /// Nothing if the scene has no ecosystem.
    pub fn of(scene: &FlockScene) -> Result<Option<Self>, String> {
        if scene.game.is_empty() {
            return Ok(None);
        }
        SceneText::from_bytes("", scene.to_toml().as_bytes())
            .and_then(|text| Self::read(scene, &text))
            .map_err(|error| error.message().to_owned())
    }

    /// As [`Self::of`], with errors that point into the scene's own text.
    pub fn read(scene: &FlockScene, text: &SceneText) -> Result<Option<Self>, FileError> {
        let habitat = text.table::<Self>(TABLE)?;
        if let Some(habitat) = &habitat {
            habitat.check(scene, text)?;
        }
        Ok(habitat)
    }

    fn check(&self, scene: &FlockScene, text: &SceneText) -> Result<(), FileError> {
        let wrong = |field: &str, why: &str| {
            let key = format!("{TABLE}{field}");
            Err(text.error_at(&key, format!("{key} {why}")))
        };
        let others: Vec<_> = scene.other_flocks.iter().map(|flock| &flock.name).collect();
        let food = &self.food;
        if !others.contains(&food) {
            let hint = suggestion(food, &others);
            let why =
                format!("is \"{food}\", but must be one of the other flocks, {others:?}{hint}");
            return wrong(".food", &why);
        }
        if !(1.0..).contains(&self.steps_to_starve) {
            let why = format!("is {}, but must be 1 or more", self.steps_to_starve);
            return wrong(".steps_to_starve", &why);
        }
        if !(0.0..).contains(&self.smell) {
            let why = format!("is {}, but must be 0 or more", self.smell);
            return wrong(".smell", &why);
        }
        if !self.company.is_sorted() {
            let why = format!("is {:?}, but must be rising", self.company);
            return wrong(".company", &why);
        }
        if scene.flocks().any(|flock| flock.engine.is_gpu()) {
            let why = "needs a CPU engine, as its genes and moods are components of boid entities";
            return wrong("", why);
        }
        Ok(())
    }
}
