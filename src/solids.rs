//! Meshes and terrain in the form that boids meet them. Plain data and maths, with twins in
//! `shaders/solids/`.
//!
//! A [`source`] is [`baked`] into two parts. A sparse distance [`field`] gives the nearest wall at
//! a fixed cost, which is enough to steer by. Only where that wall is within a step does a boid
//! [`sweep`] its step against the exact surface: a [`bvh`] of [`triangle`]s, or [`heights`].

pub(crate) mod baked;
pub(crate) mod bvh;
pub(crate) mod field;
pub(crate) mod heights;
mod outline;
pub(crate) mod source;
pub(crate) mod spots;
pub(crate) mod sweep;
mod triangle;
