//! What the explorer adds to the library's panel.

pub mod buttons;
#[cfg(not(target_family = "wasm"))]
pub mod recording;
pub mod screenshot;
