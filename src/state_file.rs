//! Boids as CSV: a row each, with columns `x,y,vx,vy` or `x,y,z,vx,vy,vz`. `docs/scene-files.md` has the format.

mod cells;
mod header;
mod read;
mod write;

use std::path::Path;

use bevy::prelude::*;

use crate::{
    files::{self, FileError},
    flock::{Flock, boid_state::BoidState},
    scene::FlockScene,
};

/// The boids of a scene's flocks, and all else that it takes to fly on as if there had been no break.
///
/// Spawn it with its [`FlockScene`]. [`Headless::saved_state`](crate::Headless::saved_state) makes one.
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
pub struct SavedState {
    pub(crate) step: u64,
    /// By the flock's number in its scene. A flock that is not here starts as usual.
    pub(crate) flocks: Vec<Option<SavedFlock>>,
}

#[derive(Clone, Debug, Default, PartialEq, Reflect)]
pub(crate) struct SavedFlock {
    /// Oldest first.
    pub boids: Vec<BoidState>,
    pub next_id: u32,
}

impl SavedState {
    /// Reads a CSV file. One with only positions and velocities is the main flock at step 0.
    pub fn load(path: impl AsRef<Path>, scene: &FlockScene) -> Result<Self, FileError> {
        read::read(path.as_ref(), &scene.flocks().collect::<Vec<_>>(), false)
    }

    /// Writes a CSV file, in numbers that read back to the same bits. If that fails, any file that was there is left as it was.
    pub fn save(&self, path: impl AsRef<Path>, scene: &FlockScene) -> Result<(), FileError> {
        files::write_whole(path.as_ref(), |file| write::write_state(file, self, scene))
    }

    /// How many steps the main flock had taken.
    pub fn step(&self) -> u64 {
        self.step
    }

    /// The boids of the scene's flock with this number, oldest first. The main flock is 0.
    pub fn boids(&self, flock: usize) -> &[BoidState] {
        self.flocks
            .get(flock)
            .and_then(Option::as_ref)
            .map_or(&[], |flock| &flock.boids)
    }
}

/// Reads boids for a flock from a CSV file. Columns are found by name, and others are ignored.
pub fn read_boids(path: impl AsRef<Path>, flock: &Flock) -> Result<Vec<BoidState>, FileError> {
    let state = read::read(path.as_ref(), &[flock], true)?;
    Ok(state
        .flocks
        .into_iter()
        .flatten()
        .next()
        .unwrap_or_default()
        .boids)
}

/// Writes the positions and velocities of boids as CSV, as [`SavedState::save`] does.
pub fn write_boids(
    path: impl AsRef<Path>,
    flock: &Flock,
    boids: &[BoidState],
) -> Result<(), FileError> {
    files::write_whole(path.as_ref(), |file| write::write_boids(file, flock, boids))
}
