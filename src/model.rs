//! The flocking model as plain data and maths. `docs/model.md` is its specification.

pub(crate) mod bounds;
pub(crate) mod lanes;
pub(crate) mod look;
pub(crate) mod random;
pub(crate) mod silhouette;
pub(crate) mod start;
