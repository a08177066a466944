//! The shapes of things. One model serves a valley and, seen from the side, a flat level.

pub mod buildings;
pub mod dangers;
pub mod plants;
mod site;

pub use self::site::Site;
