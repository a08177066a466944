//! The explorer and the game, started from a command line or from a page.

#[cfg(not(target_family = "wasm"))]
mod cli;
mod explorer;
mod game;
#[cfg(not(target_family = "wasm"))]
mod painter;
mod shared;
#[cfg(any(target_family = "wasm", test))]
mod web;

#[cfg(not(target_family = "wasm"))]
pub use self::cli::main;
#[cfg(target_family = "wasm")]
pub use self::web::main;
