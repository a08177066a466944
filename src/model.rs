//! Plain data and maths that everything shares. `docs/model.md` is the specification.

pub(crate) mod batch;
pub(crate) mod boid_model;
pub(crate) mod bounds;
pub(crate) mod engine;
pub(crate) mod flight;
pub(crate) mod ground;
pub(crate) mod integrator;
pub(crate) mod landing;
pub(crate) mod lanes;
pub(crate) mod layers;
pub(crate) mod look;
pub(crate) mod math;
pub(crate) mod portable;
pub(crate) mod random;
pub(crate) mod rounding;
pub(crate) mod silhouette;
pub(crate) mod speed;
pub(crate) mod start;
pub(crate) mod trig;
