//! A scene's boids at one step, from which it can fly on.

use bevy::prelude::*;

use super::flock_scene::FlockScene;
use crate::flock::boid_state::BoidState;

/// The boids of a scene's flocks, and all else that it takes to fly on as if there had been no
/// break.
///
/// Spawn it with its [`FlockScene`]. [`Headless::saved_state`](crate::Headless::saved_state)
/// makes one.
///
/// ```
/// # use bevy_murmur::{Headless, prelude::*};
/// let scene = FlockScene::preset("vicsek").expect("a built-in preset");
/// let mut run = Headless::new(scene.clone());
/// run.advance(10);
/// let mut resumed = Headless::with((scene, run.saved_state()), None, |_| {});
/// run.advance(10);
/// resumed.advance(10);
/// assert_eq!(resumed.boids(0), run.boids(0));
/// ```
#[derive(Component, Clone, Debug, Default, PartialEq, Reflect)]
#[reflect(Component, Default)]
#[type_path = "bevy_murmur::state_file"]
pub struct SavedState {
    pub(crate) step: u64,
    /// By the flock's number in its scene. A flock that is not here starts as usual.
    pub(crate) flocks: Vec<Option<SavedFlock>>,
}

#[derive(Clone, Debug, Default, PartialEq, Reflect)]
#[type_path = "bevy_murmur::state_file"]
pub(crate) struct SavedFlock {
    /// Oldest first.
    pub boids: Vec<BoidState>,
    /// The id that the next new boid gets.
    pub next_id: u32,
}

impl SavedState {
    /// How many steps the main flock had taken.
    pub fn step(&self) -> u64 {
        self.step
    }

    /// The boids of the scene's flock with this number, oldest first. The main flock is 0.
    pub fn boids(&self, flock: usize) -> &[BoidState] {
        match self.flocks.get(flock) {
            Some(Some(saved)) => &saved.boids,
            _ => &[],
        }
    }

    /// The saved flocks, but for any beyond those that this scene has.
    pub(crate) fn flocks_of(&self, scene: &FlockScene) -> impl Iterator<Item = &SavedFlock> {
        self.flocks.iter().take(scene.flocks().count()).flatten()
    }
}
