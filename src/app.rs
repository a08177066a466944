//! The explorer and the game, started from a command line or from a page.

mod colors;
mod ecosystem;
mod framing;
mod game;
mod window;

#[cfg(not(target_family = "wasm"))]
mod animation;
#[cfg(not(target_family = "wasm"))]
mod args;
#[cfg(not(target_family = "wasm"))]
mod bench;
#[cfg(not(target_family = "wasm"))]
mod command;
#[cfg(not(target_family = "wasm"))]
mod desktop;
#[cfg(not(target_family = "wasm"))]
mod launch;
#[cfg(not(target_family = "wasm"))]
mod outputs;
#[cfg(not(target_family = "wasm"))]
mod painter;
#[cfg(not(target_family = "wasm"))]
mod run;
#[cfg(not(target_family = "wasm"))]
mod watch;

#[cfg(target_family = "wasm")]
mod browser;
#[cfg(any(target_family = "wasm", test))]
mod link;

#[cfg(target_family = "wasm")]
pub use self::browser::main;
#[cfg(not(target_family = "wasm"))]
pub use self::command::main;
#[cfg(not(target_family = "wasm"))]
use self::command::{Failure, Outcome, catch_signals};
