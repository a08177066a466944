//! Boids as CSV: a row each, with the columns `x,y,vx,vy` or `x,y,z,vx,vy,vz` and any others that
//! it takes to fly on. `columns.rs` decides which, and `docs/scene-files.md` has the format.

mod cells;
mod columns;
mod extra_rows;
mod header;
mod numbers;
mod read;
mod row;
mod write;

use std::path::Path;

use self::read::OtherFlocks;
use super::{error::FileError, whole_file::write_whole};
use crate::{
    flock::{Flock, boid_state::BoidState},
    scene::{FlockScene, saved_state::SavedState},
};

impl SavedState {
    /// Reads a CSV file. One with only positions and velocities is the main flock at step 0.
    ///
    /// A row of units or of totals is skipped, with a warning in the log.
    pub fn load(path: impl AsRef<Path>, scene: &FlockScene) -> Result<Self, FileError> {
        let flocks: Vec<&Flock> = scene.flocks().collect();
        read::read(path.as_ref(), &flocks, OtherFlocks::Refuse)
    }

    /// Writes a CSV file, in numbers that read back to the same bits. If that fails, any file
    /// that was there is left as it was.
    pub fn save(&self, path: impl AsRef<Path>, scene: &FlockScene) -> Result<(), FileError> {
        write_whole(path.as_ref(), |file| write::write_state(file, self, scene))
    }
}

/// Reads boids for a flock from a CSV file. Columns are found by name, and others are ignored.
pub fn read_boids(path: impl AsRef<Path>, flock: &Flock) -> Result<Vec<BoidState>, FileError> {
    let state = read::read(path.as_ref(), &[flock], OtherFlocks::Skip)?;
    let main_flock = state.flocks.into_iter().flatten().next();
    Ok(main_flock.unwrap_or_default().boids)
}

/// Writes the positions and velocities of boids as CSV, as [`SavedState::save`] does.
pub fn write_boids(
    path: impl AsRef<Path>,
    flock: &Flock,
    boids: &[BoidState],
) -> Result<(), FileError> {
    write_whole(path.as_ref(), |file| write::write_boids(file, flock, boids))
}
