//! The program in a browser. Links are tested on a desktop too.

mod link;
#[cfg(target_family = "wasm")]
pub mod page;
#[cfg(target_family = "wasm")]
mod start;

#[cfg(target_family = "wasm")]
pub use self::start::{copy_link, main};
