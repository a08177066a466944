//! What each rule computes.

pub(crate) mod rule;
