//! What the GPU engines report of their own work.

use std::time::Duration;

use bevy::prelude::*;

/// What the GPU engines have used.
#[derive(Resource, Clone, Debug, Default, Reflect)]
#[reflect(Resource, Default)]
#[non_exhaustive]
#[type_path = "bevy_murmur::gpu"]
pub struct GpuUsage {
    /// The size of all flocks' buffers now.
    pub memory_bytes: u64,
    /// Buffers made so far.
    pub buffers_made: u64,
    /// Bytes sent to the GPU so far.
    pub bytes_uploaded: u64,
    /// Bytes read back so far.
    pub bytes_read: u64,
    /// The bytes that the last step read and wrote, counting a boid once however many look at it.
    pub step_bytes: u64,
    /// The dispatches of the last step.
    pub step_dispatches: u32,
    /// How long each pass of the last step took. Only a headless device with timestamp queries
    /// measures this.
    pub passes: Vec<(String, Duration)>,
}
