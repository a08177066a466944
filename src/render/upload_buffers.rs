//! The buffers that a CPU flock's boids are uploaded to.

use bevy::{
    prelude::*,
    render::{
        render_resource::{Buffer, BufferDescriptor, BufferUsages},
        renderer::RenderDevice,
    },
};

use super::{
    drawn::{Gaits, Instances},
    packed_boid::PackedBoid,
};

pub(super) const BOID_BYTES: u64 = size_of::<PackedBoid>() as u64;

#[derive(Clone, Copy)]
pub(super) struct Wanted {
    /// Whether the earlier state has a buffer of its own.
    pub earlier: bool,
    pub gaits: bool,
    /// Whether shaders may read them as storage buffers.
    pub storage: bool,
}

/// Buffers for this many boids. They are kept from frame to frame while they suit.
pub(super) fn fit_buffers<'a>(
    uploaded: &'a mut Option<Instances>,
    count: usize,
    wanted: Wanted,
    device: &RenderDevice,
) -> Option<&'a mut Instances> {
    let most = device.limits().max_buffer_size / BOID_BYTES;
    if count as u64 > most {
        warn_once!(
            "only {most} of {count} boids are drawn: no more fit in a buffer on this device"
        );
    }
    let count = (count as u64).min(most);
    if count == 0 {
        *uploaded = None;
        return None;
    }
    uploaded.take_if(|old| {
        let capacity = old.buffers[0].size() / BOID_BYTES;
        !(count..=count * 4 + 1024).contains(&capacity)
            || old.has_earlier_state() != wanted.earlier
            || old.gaits.is_some() != wanted.gaits
            || old.buffers[0].usage().contains(BufferUsages::STORAGE) != wanted.storage
    });
    let capacity = count.next_power_of_two().min(most);
    let instances = uploaded.get_or_insert_with(|| new_buffers(capacity, wanted, device));
    instances.count = count as u32;
    Some(instances)
}

fn new_buffers(capacity: u64, wanted: Wanted, device: &RenderDevice) -> Instances {
    let mut usage = BufferUsages::VERTEX;
    usage.set(BufferUsages::STORAGE, wanted.storage);
    let buffer = |bytes_each| empty_buffer("drawn boids", capacity * bytes_each, usage, device);
    let later = buffer(BOID_BYTES);
    let earlier = if wanted.earlier {
        buffer(BOID_BYTES)
    } else {
        later.clone()
    };
    Instances {
        buffers: [earlier, later],
        count: 0,
        gaits: wanted.gaits.then(|| Gaits {
            buffer: buffer(8),
            columns: [0, capacity * 4],
        }),
        measured: None,
    }
}

/// To be filled through the queue. Making a buffer with its contents panics on a lost device.
pub(super) fn empty_buffer(
    label: &str,
    size: u64,
    usage: BufferUsages,
    device: &RenderDevice,
) -> Buffer {
    device.create_buffer(&BufferDescriptor {
        label: Some(label),
        size,
        usage: usage | BufferUsages::COPY_DST,
        mapped_at_creation: false,
    })
}
