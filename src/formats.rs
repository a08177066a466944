//! Scene files and state files, and the reading, writing and errors that they share.

mod count;
mod error;
pub(crate) mod scene_file;
mod state_file;
mod suggestion;
pub(crate) mod text;
mod thousands;
mod whole_file;

pub use self::{
    count::parse_count,
    error::FileError,
    scene_file::SceneText,
    state_file::{read_boids, write_boids},
    suggestion::suggestion,
    whole_file::WholeFile,
};
