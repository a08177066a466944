//! The game's tests that need more than one of its parts.

mod gamepad;
mod land;
mod levels;
mod pictures;
mod rig;
mod screens;
mod sound;
mod stored;
