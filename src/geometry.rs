//! The triangles that all boids of a flock share, and how they move. Nothing here needs a GPU.
//!
//! A [`body`] comes from a [`built_in`] shape, a game's mesh, a sprite, or the [`rig`] of a glTF
//! model. [`simplify`] gives it [`levels`] of detail, and [`bake`] records where each vertex is in
//! each frame of its [`clips`].
//!
//! A body is one unit long, with x forward, y to its left and z up.

pub(crate) mod bake;
mod bat;
mod bird;
pub(crate) mod body;
pub(crate) mod built_in;
pub(crate) mod clips;
mod coverage;
mod fish;
pub(crate) mod levels;
pub(crate) mod load;
mod load_alone;
mod mesh;
pub(crate) mod outline;
pub(crate) mod paint;
pub(crate) mod rig;
mod sculpt;
mod sheep;
mod simplify;
mod sprite;
