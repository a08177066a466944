//! Where progress is kept. Each platform has its own type, with the same methods.

#[cfg(target_family = "wasm")]
mod browser;
#[cfg(not(target_family = "wasm"))]
mod file;

#[cfg(target_family = "wasm")]
pub use self::browser::Storage;
#[cfg(not(target_family = "wasm"))]
pub use self::file::Storage;
