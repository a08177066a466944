//! Boids in the game's world: where they are, and which are in a place.

mod boids;
mod query;

pub use self::{
    boids::Boids,
    query::{FoundBoid, Search},
};
