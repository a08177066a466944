//! Boids in a game's picture: materials, shadows, models and what they cost.

mod as_meshes;
mod banking;
mod clips;
mod compositing;
mod cost;
mod files;
mod model;
mod motion;
pub mod scene_types;
mod webgl2;
