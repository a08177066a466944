//! The game's tests that need more than one of its parts.

mod levels;
