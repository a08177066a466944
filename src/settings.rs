//! Declares each parameter once, with its doc, unit and range.
//!
//! Scene files, `--set`, validation and the panel are all walks over [`Settings::fields`].

pub(crate) mod check;
mod declare;
mod field;
#[cfg(feature = "serialize")]
pub(crate) mod serial;
mod spec;

pub(crate) use self::{
    declare::{choice, settings},
    field::*,
    spec::*,
};
