//! The version of the scene format.

/// The version of the scene format that this release writes.
pub(super) const FORMAT_VERSION: i64 = 1;
