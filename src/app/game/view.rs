//! Shows a round.

pub mod effects;
pub mod marks;
