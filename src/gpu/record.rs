//! What the main world knows of a flock's buffers.

use bevy::prelude::*;

use crate::simulation::residence::Residence;

/// On every flock that has started.
#[derive(Component, Default)]
pub(super) struct BufferRecord {
    /// Goes up each time they are cleared, so that late reports about the old ones are ignored.
    /// The executor drops those that it can tell are late, but some are in the mailbox already.
    pub epoch: u32,
    /// The revision of the surroundings that they hold.
    pub surroundings: u64,
    /// The id that the next new boid would have got, as of their last step.
    pub next_id: u32,
}

pub(super) fn add_records(
    flocks: Query<Entity, (With<Residence>, Without<BufferRecord>)>,
    mut commands: Commands,
) {
    for flock in &flocks {
        commands.entity(flock).try_insert(BufferRecord::default());
    }
}
