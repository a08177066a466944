//! Scenes: flocks, their surroundings and their backdrop as one value, and the entities that it
//! spawns. Their files are read and written in `formats`.

mod flock_scene;
pub(crate) mod limits;
mod parts;
pub(crate) mod place;
mod resume;
pub(crate) mod saved_state;
pub(crate) mod spawn;
mod stage;

pub use self::{
    flock_scene::FlockScene,
    parts::SceneParts,
    stage::{Scenery, Stage},
};
