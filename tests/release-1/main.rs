//! The first release's examples, and a client that uses that release as a game would.
//!
//! Never edit, add or remove a file in this folder. If a change breaks this test, it breaks games
//! too, so mend the change. `tests/murmur/frozen.rs` holds the folder to a checksum.
//!
//! The tests assert what the release promised. They leave room for new items, fields, presets and
//! wording, and for better steering. The GPU tests need an adapter, which may be a software one.

// No new lint or deprecation may force an edit.
#![allow(
    unknown_lints,
    renamed_and_removed_lints,
    warnings,
    deprecated,
    missing_docs,
    unused
)]
#![allow(clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]

mod boids;
mod command_line;
mod drawing;
mod examples;
mod files;
mod flocks;
mod gpu;
mod measures;
mod names;
mod reflection;
mod rules;
mod scenes;
mod settings;
mod support;
mod surroundings;
mod time;
mod traits;
