//! What happened to boids on the GPU, as `shaders/gpu/log.wgsl` lists it.

use bytemuck::{Pod, Zeroable};

pub(super) const ENTERED: u32 = 0;
pub(super) const LEFT: u32 = 1;
pub(super) const LANDED: u32 = 2;
pub(super) const TOOK_OFF: u32 = 3;
pub(super) const CAUGHT: u32 = 4;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Record {
    pub position: [f32; 3],
    pub velocity: [f32; 3],
    pub id: u32,
    pub kind: u32,
    /// The number of a zone, a spot or a flock of hunters.
    pub subject: u32,
    /// The id of a hunter.
    pub other: u32,
}

/// A count, and then room for this many records.
pub(super) fn bytes(room: u32) -> u64 {
    4 + u64::from(room) * size_of::<Record>() as u64
}

/// How many records were made, and those that there was room for, oldest boid first.
pub(super) fn read(bytes: &[u8]) -> (u32, Vec<Record>) {
    let Some((count, rest)) = bytes.split_first_chunk() else {
        return (0, Vec::new());
    };
    let count = u32::from_le_bytes(*count);
    let written = rest.chunks_exact(size_of::<Record>()).take(count as usize);
    let mut records: Vec<Record> = written.map(bytemuck::pod_read_unaligned).collect();
    records.sort_by_key(|record| record.id);
    (count, records)
}
