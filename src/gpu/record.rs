//! What the main world knows of a flock's buffers.

use bevy::prelude::*;

/// On every flock that has started.
#[derive(Component, Default)]
pub(super) struct BufferRecord {
    /// Goes up each time they are cleared, so that late reports about the old ones are ignored.
    pub epoch: u32,
    /// The revision of the surroundings that they hold.
    pub surroundings: u64,
}
