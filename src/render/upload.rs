//! Packs boid entities and hands them to the device, on all threads.

use std::cell::RefCell;

use bevy::{
    ecs::entity::EntityHashMap,
    prelude::*,
    render::{
        Extract,
        render_resource::{BufferDescriptor, BufferUsages},
        renderer::{RenderDevice, RenderQueue},
    },
};

use super::{
    drawn::{DrawnFlocks, Instances, SMALL_FLOCK},
    packed_boid::PackedBoid,
};
use crate::{
    parallel::{CHUNK, Columns, Threads},
    simulation::{
        boid::{Boid, Memory, Position, Tint, UNASSIGNED, Velocity},
        hash::{FlockHash, SpatialHash},
        runs::for_each_run,
    },
};

const STRIDE: u64 = size_of::<PackedBoid>() as u64;

type DrawnBoid<'a> = (
    &'a Boid,
    &'a Position,
    &'a Velocity,
    Option<&'a Memory>,
    Option<&'a Tint>,
);

/// At most a chunk of one flock's boids, which lie side by side in a table.
type Piece<'a> = (
    &'a [Boid],
    (
        &'a [Position],
        &'a [Velocity],
        Option<&'a [Memory]>,
        Option<&'a [Tint]>,
    ),
);

thread_local! {
    /// Small enough to stay in cache until the device has copied it.
    static PACKED: RefCell<Vec<PackedBoid>> = const { RefCell::new(Vec::new()) };
}

pub(super) fn boids(
    mut drawn: ResMut<DrawnFlocks>,
    boids: Extract<Query<DrawnBoid>>,
    simulation: Extract<(Res<SpatialHash>, Res<Threads>)>,
    (device, queue): (Res<RenderDevice>, Res<RenderQueue>),
) {
    let (hash, threads) = (&simulation.0, *simulation.1);
    let outdated = drawn.0.iter().filter(|(_, flock)| flock.is_outdated);
    let mut pieces: EntityHashMap<Vec<Piece>> =
        outdated.map(|(entity, _)| (*entity, Vec::new())).collect();
    for (boids, positions, velocities, memories, tints) in
        boids.contiguous_iter().into_iter().flatten()
    {
        if !pieces.is_empty() {
            for_each_run(
                boids,
                (positions, velocities, memories, tints),
                threads,
                |flock, boids, columns| {
                    if let Some(pieces) = pieces.get_mut(&flock) {
                        pieces.extend(
                            (boids, columns)
                                .pieces(boids.len(), CHUNK)
                                .map(|(_, piece)| piece),
                        );
                    }
                },
            );
        }
    }
    for (entity, flock) in &mut drawn.0 {
        let Some(pieces) = pieces.get(entity) else {
            continue;
        };
        let count: usize = pieces.iter().map(|piece| piece.0.len()).sum();
        // In a large flock nobody sees a boid swerve between two steps, and one state is half the work.
        let blends =
            count <= SMALL_FLOCK as usize || pieces.iter().any(|(_, (.., tints))| tints.is_some());
        let Some(instances) = fit(&mut flock.prepared.uploaded, count, blends, &device) else {
            continue;
        };
        let (hash, shows_neighbors) = (hash.flocks.get(entity), flock.shows_neighbors);
        threads
            .for_boids(count)
            .each(batches(pieces), |(first, batch)| {
                let Some(room) = (instances.count as usize).checked_sub(first) else {
                    return;
                };
                PACKED.with_borrow_mut(|packed| {
                    let [earlier, later] = &instances.buffers;
                    let mut send = |buffer, pack: &dyn Fn(&Piece, &mut Vec<PackedBoid>)| {
                        packed.clear();
                        batch.iter().for_each(|piece| pack(piece, packed));
                        packed.truncate(room);
                        queue.write_buffer(
                            buffer,
                            first as u64 * STRIDE,
                            bytemuck::cast_slice(packed),
                        );
                    };
                    send(later, &|piece, packed| {
                        pack_later(piece, hash.filter(|_| shows_neighbors), packed)
                    });
                    if blends {
                        send(earlier, &|piece, packed| pack_earlier(piece, hash, packed));
                    }
                });
            });
    }
}

/// Pieces that together are about a chunk, with the number of boids before them.
fn batches<'a>(mut pieces: &'a [Piece<'a>]) -> impl Iterator<Item = (usize, &'a [Piece<'a>])> {
    let mut taken = 0;
    std::iter::from_fn(move || {
        let (first, mut count) = (taken, 0);
        while let Some(piece) = pieces.get(count).filter(|_| taken < first + CHUNK) {
            (taken, count) = (taken + piece.0.len(), count + 1);
        }
        (count > 0).then(|| (first, pieces.take_front(count)))
    })
}

fn pack_later(
    (boids, (positions, velocities, memories, _)): &Piece,
    hash: Option<&FlockHash>,
    out: &mut Vec<PackedBoid>,
) {
    let first = out.len();
    out.extend(boids.iter().zip(*positions).zip(*velocities).map(
        |((boid, position), velocity)| {
            PackedBoid::new(position.0, velocity.0, boid.id.min(UNASSIGNED - 1), 0, 0.0)
        },
    ));
    if hash.is_some() || memories.is_some() {
        for (at, (packed, boid)) in out[first..].iter_mut().zip(*boids).enumerate() {
            let turn = memories.map_or(0.0, |memories| memories[at].turn);
            packed.extras = PackedBoid::extras(hash.map_or(0, |hash| hash.neighbors(boid)), turn);
        }
    }
}

fn pack_earlier(
    (boids, (positions, velocities, _, tints)): &Piece,
    hash: Option<&FlockHash>,
    out: &mut Vec<PackedBoid>,
) {
    out.extend(boids.iter().enumerate().map(|(at, boid)| {
        let was = hash.and_then(|hash| hash.before(boid));
        let (position, velocity) = was.map_or((positions[at].0, velocities[at].0), |was| {
            (was.position, was.velocity)
        });
        let tint = tints.map_or(0, |tints| {
            u32::from_le_bytes(tints[at].to_srgba().to_u8_array())
        });
        PackedBoid::new(position, velocity, tint, 0, 0.0)
    }));
}

/// Keeps the buffers from frame to frame while they suit.
fn fit<'a>(
    uploaded: &'a mut Option<Instances>,
    count: usize,
    blends: bool,
    device: &RenderDevice,
) -> Option<&'a Instances> {
    let most = device.limits().max_buffer_size / STRIDE;
    if count as u64 > most {
        warn_once!(
            "only {most} of {count} boids are drawn: no more fit in a buffer on this device"
        );
    }
    let count = (count as u64).min(most);
    let suits = |old: &Instances| {
        old.blends() == blends
            && (count..=count * 4 + 1024).contains(&(old.buffers[0].size() / STRIDE))
    };
    uploaded.take_if(|old| count == 0 || !suits(old));
    if count == 0 {
        return None;
    }
    let instances = uploaded.get_or_insert_with(|| {
        let descriptor = BufferDescriptor {
            label: Some("drawn boids"),
            size: count.next_power_of_two().min(most) * STRIDE,
            usage: BufferUsages::VERTEX | BufferUsages::COPY_DST,
            mapped_at_creation: false,
        };
        let later = device.create_buffer(&descriptor);
        Instances {
            buffers: [
                if blends {
                    device.create_buffer(&descriptor)
                } else {
                    later.clone()
                },
                later,
            ],
            count: 0,
        }
    });
    instances.count = count as u32;
    Some(instances)
}
