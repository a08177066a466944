//! What the other parts of the program share. It imports none of them.

#[cfg(not(target_family = "wasm"))]
pub mod animation;
pub mod colors;
#[cfg(not(target_family = "wasm"))]
pub mod console;
pub mod control_log;
pub mod ecosystem;
#[cfg(not(target_family = "wasm"))]
pub mod files;
pub mod framing;
pub mod mode;
pub mod scenes;
pub mod stderr;
pub mod surface;
#[cfg(not(target_family = "wasm"))]
pub mod timing;
pub mod window;
