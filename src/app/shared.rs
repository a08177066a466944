//! What the other parts of the program share.

#[cfg(not(target_family = "wasm"))]
pub mod animation;
pub mod colors;
pub mod ecosystem;
pub mod framing;
pub mod window;
