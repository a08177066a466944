//! Brings results back without waiting for them.

use std::{
    collections::VecDeque,
    sync::{Arc, OnceLock},
    time::Duration,
};

use bevy::{math::DVec4, prelude::*};
use wgpu::Buffer;

use super::buffers::{BOID_BYTES, CARRIED_BYTES, Device, STRIPES};
use crate::{
    model::start::BoidState,
    render::packed_boid::PackedBoid,
    simulation::{boid::UNASSIGNED, statistics::Statistics},
};

/// Larger staging buffers are not kept for reuse.
const SMALL: u64 = 1 << 16;

#[derive(PartialEq)]
pub(super) enum Purpose {
    /// The number of boids at the start of a step, then the step's tallies.
    Counts {
        era: u32,
        added: u64,
        zones: Vec<Entity>,
    },
    Statistics {
        step: u64,
    },
    Sample,
    /// Boids, then their last accelerations if they have any: a snapshot of a step, or else on their way to the CPU.
    Boids {
        slots: u32,
        step: Option<u64>,
    },
    Timestamps,
}

pub(super) struct Readback {
    pub flock: Entity,
    pub generation: u64,
    pub purpose: Purpose,
    staging: Buffer,
    size: u64,
    mapped: Arc<OnceLock<bool>>,
}

#[derive(Default)]
pub(super) struct Readbacks {
    pending: VecDeque<Readback>,
    spare: Vec<Buffer>,
}

impl Readbacks {
    /// Reads parts of buffers, each given by offset and size, as they are at this point in the commands.
    pub fn start(
        &mut self,
        device: &mut Device,
        encoder: &mut wgpu::CommandEncoder,
        (flock, generation): (Entity, u64),
        purpose: Purpose,
        parts: &[(&Buffer, u64, u64)],
    ) {
        let size = parts.iter().map(|part| part.2).sum::<u64>();
        let reused = self.spare.pop_if(|_| size <= SMALL);
        let staging =
            reused.unwrap_or_else(|| device.buffer(size.max(SMALL), wgpu::BufferUsages::MAP_READ));
        parts.iter().fold(0, |filled, &(source, offset, size)| {
            encoder.copy_buffer_to_buffer(source, offset, &staging, filled, size);
            filled + size
        });
        let mapped = Arc::new(OnceLock::new());
        let signal = mapped.clone();
        encoder.map_buffer_on_submit(&staging, wgpu::MapMode::Read, .., move |result| {
            _ = signal.set(result.is_ok())
        });
        device.usage.bytes_read += size;
        self.pending.push_back(Readback {
            flock,
            generation,
            purpose,
            staging,
            size,
            mapped,
        });
    }

    pub fn is_pending(&self, flock: Entity, test: impl Fn(&Purpose) -> bool) -> bool {
        self.pending
            .iter()
            .any(|readback| readback.flock == flock && test(&readback.purpose))
    }

    /// Hands over what has arrived, in the order that it was asked for.
    pub fn finish(&mut self, mut read: impl FnMut(&Readback, &[u8])) {
        while let Some(readback) = self
            .pending
            .pop_front_if(|readback| readback.mapped.get().is_some())
        {
            if readback.mapped.get() == Some(&true) {
                read(
                    &readback,
                    &readback.staging.get_mapped_range(..)[..readback.size as usize],
                );
                readback.staging.unmap();
                self.spare
                    .extend(Some(readback.staging).filter(|staging| staging.size() == SMALL));
            }
        }
    }
}

fn items<T: bytemuck::Pod>(bytes: &[u8]) -> impl Iterator<Item = T> + Clone {
    bytes
        .chunks_exact(size_of::<T>())
        .map(bytemuck::pod_read_unaligned)
}

/// The boids in the first `slots` slots, oldest first.
pub(super) fn boids(bytes: &[u8], slots: usize) -> Vec<BoidState> {
    let (packed, carried) =
        bytes.split_at(bytes.len().min(slots.saturating_mul(BOID_BYTES as usize)));
    let carried = items::<[f32; CARRIED_BYTES as usize / 4]>(carried)
        .map(Vec3::from)
        .chain(std::iter::repeat(Vec3::ZERO));
    let unpack = |(boid, last_acceleration): (PackedBoid, Vec3)| {
        let (neighbors, turn) = boid.neighbors_and_turn();
        BoidState {
            neighbors,
            turn,
            id: boid.id,
            last_acceleration,
            ..BoidState::new(boid.position.into(), boid.velocity.into())
        }
    };
    let mut boids: Vec<_> = items(packed)
        .zip(carried)
        .map(unpack)
        .filter(|boid| boid.id != UNASSIGNED)
        .collect();
    boids.sort_by_cached_key(|boid| boid.id);
    boids
}

/// The boids that were sorted and that were removed, and how many are inside and have entered each zone.
pub(super) fn counts(bytes: &[u8], zones: &[Entity]) -> (u32, u32, Vec<(Entity, u32, u32)>) {
    let words: Vec<u32> = items(bytes).collect();
    let sum = |stripes: &[u32], first: usize| stripes[first..].iter().step_by(2).sum();
    let zones = zones
        .iter()
        .zip(words[2..].chunks(STRIPES * 2))
        .map(|(zone, stripes)| (*zone, sum(stripes, 0), sum(stripes, 1)));
    (words[0], words[1], zones.collect())
}

pub(super) fn statistics(bytes: &[u8], step: u64) -> Statistics {
    let sum = |part: usize| {
        items::<[[f32; 4]; 3]>(bytes)
            .map(|partial| Vec4::from(partial[part]).as_dvec4())
            .sum::<DVec4>()
    };
    let [position, heading, swirl] =
        [0, 1, 2].map(|part| (sum(part) / sum(0).w.max(1.0)).as_vec4());
    Statistics {
        step,
        boids: sum(0).w as u32,
        centre: position.truncate(),
        polarization: heading.truncate().length(),
        rotation: swirl.truncate().length(),
        mean_speed: heading.w,
        mean_neighbors: swirl.w,
    }
}

/// The time between each pair of timestamps.
pub(super) fn durations(bytes: &[u8], nanoseconds_per_tick: f32) -> impl Iterator<Item = Duration> {
    items::<[u64; 2]>(bytes).map(move |[start, end]| {
        Duration::from_nanos(
            (end.saturating_sub(start) as f64 * f64::from(nanoseconds_per_tick)) as u64,
        )
    })
}
