//! All integration tests, in one binary because each binary links Bevy again.
//!
//! The GPU tests fail when there is no adapter; `scripts/test` installs a software one.

mod agreement;
mod behaviour;
mod command_line;
mod desktop;
mod ecs;
mod examples;
mod export;
mod files;
mod frames;
mod game;
mod gpu;
mod pitfalls;
mod reference;
mod support;
mod surroundings;
mod terminal;
mod window;
