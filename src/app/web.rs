//! The program in a browser. Links are tested on a desktop too.

#[cfg(target_family = "wasm")]
mod address;
mod link;
#[cfg(target_family = "wasm")]
mod page;
#[cfg(target_family = "wasm")]
mod start;

#[cfg(target_family = "wasm")]
pub use self::start::main;
