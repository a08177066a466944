//! Makes sense of the bytes that were read back.

use std::time::Duration;

use bevy::{math::DVec4, prelude::*};

use super::{
    buffers::{Partial, STRIPES, tally_bytes},
    carried::Layout,
    jobs::ZoneTally,
    log::{self, Record},
    passes::BOID_BYTES,
};
use crate::{
    flock::boid_state::BoidState,
    render::packed_boid::PackedBoid,
    simulation::{
        boid::UNASSIGNED,
        probe::{Answer, Effect, Probe},
        statistics::Statistics,
    },
    spatial::Extent,
};

fn items<T: bytemuck::Pod>(bytes: &[u8]) -> impl Iterator<Item = T> + Clone {
    bytes
        .chunks_exact(size_of::<T>())
        .map(bytemuck::pod_read_unaligned)
}

/// From boids by slot and then the columns of what they carry, the boids oldest first.
pub(super) fn boids(bytes: &[u8], layout: Layout) -> Vec<BoidState> {
    let slots = bytes.len() / (BOID_BYTES + layout.bytes_per_boid()) as usize;
    let (packed, columns) = bytes.split_at(slots * BOID_BYTES as usize);
    let unpack = |boid: PackedBoid| BoidState {
        neighbors: boid.neighbors(),
        id: boid.id,
        ..BoidState::new(boid.position.into(), boid.velocity.into())
    };
    let mut boids: Vec<BoidState> = items(packed).map(unpack).collect();
    for (place, column) in layout.columns().enumerate() {
        for (boid, number) in boids.iter_mut().zip(items(&columns[place * slots * 4..])) {
            column.set(boid, number);
        }
    }
    boids.retain(|boid| boid.id != UNASSIGNED);
    boids.sort_by_cached_key(|boid| boid.id);
    boids
}

/// What a step counted.
pub(super) struct Counts {
    /// The boids that it began with.
    pub sorted: u32,
    pub removed: u32,
    pub zones: Vec<ZoneTally>,
    pub records: Vec<Record>,
}

pub(super) fn counts(bytes: &[u8], zones: &[Entity]) -> Counts {
    let (counters, log) = bytes.split_at(4 + tally_bytes(zones.len()) as usize);
    let words: Vec<u32> = items(counters).collect();
    let tally = |(zone, stripes): (&Entity, &[u32])| ZoneTally {
        zone: *zone,
        inside: stripes.iter().step_by(2).sum(),
        entered: stripes[1..].iter().step_by(2).sum(),
    };
    let zones = zones.iter().zip(words[2..].chunks(STRIPES * 2)).map(tally);
    Counts {
        sorted: words[0],
        removed: words[1],
        zones: zones.collect(),
        records: log::read(log).1,
    }
}

pub(super) fn answer(bytes: &[u8], flock: Entity, probe: &Probe) -> Answer {
    let (count, records) = log::read(bytes);
    let boid = |record: &Record| BoidState {
        id: record.id,
        ..BoidState::new(record.position.into(), record.velocity.into())
    };
    Answer {
        flock,
        world_from_flock: probe.world_from_flock,
        step: probe.step,
        count: if probe.effect == Effect::Take {
            records.len() as u32
        } else {
            count
        },
        boids: records.iter().map(boid).collect(),
    }
}

/// From the partial sums of `shaders/simulation/statistics.wgsl`.
pub(super) fn statistics(bytes: &[u8], step: u64) -> Statistics {
    let mut sums = [DVec4::ZERO; 3];
    for partial in items::<Partial>(bytes) {
        let parts = [partial.position, partial.heading, partial.swirl];
        for (sum, part) in sums.iter_mut().zip(parts) {
            *sum += Vec4::from(part).as_dvec4();
        }
    }
    let count = sums[0].w;
    let [position, heading, swirl] = sums.map(|sum| (sum / count.max(1.0)).as_vec4());
    Statistics {
        step,
        boids: count as u32,
        centre: position.truncate(),
        polarization: heading.truncate().length(),
        rotation: swirl.truncate().length(),
        mean_speed: heading.w,
        mean_neighbors: swirl.w,
    }
}

pub(super) fn extent(bytes: &[u8]) -> Extent {
    let parts = items::<Partial>(bytes).map(|partial| Extent {
        low: Vec3::from_slice(&partial.low),
        high: Vec3::from_slice(&partial.high),
    });
    parts.fold(Extent::EMPTY, Extent::joined)
}

/// The time between each pair of timestamps.
pub(super) fn durations(bytes: &[u8], nanoseconds_per_tick: f32) -> impl Iterator<Item = Duration> {
    items::<[u64; 2]>(bytes).map(move |[start, end]| {
        Duration::from_nanos(
            (end.saturating_sub(start) as f64 * f64::from(nanoseconds_per_tick)) as u64,
        )
    })
}
