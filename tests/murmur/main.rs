//! All integration tests, in one binary because each binary links Bevy again.
//!
//! The GPU tests fail when there is no adapter; `scripts/test` installs a software one.
//! The window tests need Xvfb, so they are for Linux.

mod agreement;
mod animals;
mod auto_engine;
mod bad_values;
mod behaviour;
mod carried;
mod checkpoint;
mod command_line;
#[cfg(target_os = "linux")]
mod desktop;
mod drawing;
mod ecs;
mod entities;
mod events;
#[cfg(target_os = "linux")]
mod examples;
mod export;
mod files;
mod flight;
mod following;
mod frames;
mod frozen;
#[cfg(target_os = "linux")]
mod game;
mod gpu;
mod gpu_rule;
mod host;
mod imports;
#[cfg(target_os = "linux")]
mod limits;
mod members;
mod outputs;
mod piloted;
mod pitfalls;
mod portable;
mod reference;
mod reflection;
mod resume;
mod search;
mod seconds;
#[cfg(feature = "serialize")]
mod serial;
mod solids;
mod states;
mod steering;
mod support;
mod surroundings;
#[cfg(unix)]
mod terminal;
mod touch;
mod trajectory;
mod typing;
#[cfg(target_os = "linux")]
mod window;
