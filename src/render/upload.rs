//! Packs boid entities and hands them to the device, on all threads.
//!
//! Boid tables are cut into pieces that each hold boids of one flock, and a flock's pieces are
//! grouped into batches of about a chunk. A thread packs one batch at a time into a buffer of its
//! own, and writes that to the batch's place in the flock's vertex buffer.

use std::cell::RefCell;

use bevy::{
    ecs::entity::EntityHashMap,
    prelude::*,
    render::{
        Extract,
        render_resource::{Buffer, BufferDescriptor, BufferUsages},
        renderer::{RenderDevice, RenderQueue},
    },
};

use super::{
    drawn::{DrawnFlocks, Instances, SMALL_FLOCK},
    packed_boid::PackedBoid,
};
use crate::{
    flock::boid_state::Turn,
    parallel::{CHUNK, Columns, Threads},
    simulation::{
        boid::{Boid, Position, Tint, UNASSIGNED, Velocity},
        hash::{FlockHash, SpatialHash},
        tables::for_each_run,
    },
};

const STRIDE: u64 = size_of::<PackedBoid>() as u64;

type DrawnBoid<'a> = (
    &'a Boid,
    &'a Position,
    &'a Velocity,
    Option<&'a Turn>,
    Option<&'a Tint>,
);

/// At most a chunk of one flock's boids, which lie side by side in a table.
struct Piece<'a> {
    boids: &'a [Boid],
    positions: &'a [Position],
    velocities: &'a [Velocity],
    turns: Option<&'a [Turn]>,
    tints: Option<&'a [Tint]>,
}

/// Pieces that together are about a chunk.
struct Batch<'a> {
    /// How many of the flock's boids come before these.
    first: usize,
    pieces: &'a [Piece<'a>],
}

thread_local! {
    /// Small enough to stay in cache until the device has copied it.
    static PACKED: RefCell<Vec<PackedBoid>> = const { RefCell::new(Vec::new()) };
}

pub(super) fn boids(
    mut drawn: ResMut<DrawnFlocks>,
    boids: Extract<Query<DrawnBoid>>,
    hash: Extract<Res<SpatialHash>>,
    threads: Extract<Res<Threads>>,
    device: Res<RenderDevice>,
    queue: Res<RenderQueue>,
) {
    let threads = **threads;
    let pieces = outdated_pieces(&drawn, &boids, threads);
    for (entity, flock) in &mut drawn.0 {
        let Some(pieces) = pieces.get(entity) else {
            continue;
        };
        let count: usize = pieces.iter().map(|piece| piece.boids.len()).sum();
        // In a large flock nobody sees a boid swerve between two steps, and one state is half the
        // work. But tints travel in the earlier state.
        let has_tints = pieces.iter().any(|piece| piece.tints.is_some());
        let with_earlier = count <= SMALL_FLOCK as usize || has_tints;
        let uploaded = &mut flock.prepared.uploaded;
        let Some(instances) = fit_buffers(uploaded, count, with_earlier, &device) else {
            continue;
        };
        let [earlier, later] = &instances.buffers;
        let hash = hash.flocks.get(entity);
        let neighbors = if flock.shows_neighbors { hash } else { None };
        threads.for_boids(count).each(batches(pieces), |batch| {
            batch.write(&queue, later, instances.count, |piece, out| {
                pack_later(piece, neighbors, out)
            });
            if with_earlier {
                batch.write(&queue, earlier, instances.count, |piece, out| {
                    pack_earlier(piece, hash, out)
                });
            }
        });
    }
}

/// The boids of each flock that is to be uploaded in this frame.
fn outdated_pieces<'a>(
    drawn: &DrawnFlocks,
    boids: &'a Query<DrawnBoid>,
    threads: Threads,
) -> EntityHashMap<Vec<Piece<'a>>> {
    let outdated = drawn.0.iter().filter(|(_, flock)| flock.is_outdated);
    let mut by_flock: EntityHashMap<Vec<Piece>> =
        outdated.map(|(entity, _)| (*entity, Vec::new())).collect();
    if by_flock.is_empty() {
        return by_flock;
    }
    let tables = boids.contiguous_iter().into_iter().flatten();
    for (boids, positions, velocities, turns, tints) in tables {
        let columns = (positions, velocities, turns, tints);
        for_each_run(boids, columns, threads, |flock, boids, columns| {
            let Some(pieces) = by_flock.get_mut(&flock) else {
                return;
            };
            for (_, (boids, columns)) in (boids, columns).pieces(boids.len(), CHUNK) {
                let (positions, velocities, turns, tints) = columns;
                pieces.push(Piece {
                    boids,
                    positions,
                    velocities,
                    turns,
                    tints,
                });
            }
        });
    }
    by_flock
}

fn batches<'a>(mut pieces: &'a [Piece<'a>]) -> impl Iterator<Item = Batch<'a>> {
    let mut boids_taken = 0;
    std::iter::from_fn(move || {
        if pieces.is_empty() {
            return None;
        }
        let first = boids_taken;
        let mut count = 0;
        while count < pieces.len() && boids_taken < first + CHUNK {
            boids_taken += pieces[count].boids.len();
            count += 1;
        }
        Some(Batch {
            first,
            pieces: pieces.take_front(count),
        })
    })
}

impl Batch<'_> {
    /// Packs the boids and writes them to a buffer, leaving out any beyond its first `most`.
    fn write(
        &self,
        queue: &RenderQueue,
        buffer: &Buffer,
        most: u32,
        pack: impl Fn(&Piece, &mut Vec<PackedBoid>),
    ) {
        let Some(room) = (most as usize).checked_sub(self.first) else {
            return;
        };
        PACKED.with_borrow_mut(|packed| {
            packed.clear();
            for piece in self.pieces {
                pack(piece, packed);
            }
            packed.truncate(room);
            let offset = self.first as u64 * STRIDE;
            queue.write_buffer(buffer, offset, bytemuck::cast_slice(packed));
        });
    }
}

/// Boids as they are now. Their neighbours are counted only if there is a hash.
fn pack_later(piece: &Piece, hash: Option<&FlockHash>, out: &mut Vec<PackedBoid>) {
    let Piece {
        boids,
        positions,
        velocities,
        turns,
        ..
    } = *piece;
    let first = out.len();
    let rows = boids.iter().zip(positions).zip(velocities);
    out.extend(rows.map(|((boid, position), velocity)| {
        // The shader takes the highest id for a boid that has gone.
        let id = boid.id.min(UNASSIGNED - 1);
        PackedBoid::new(position.0, velocity.0, id, 0, 0.0)
    }));
    if hash.is_none() && turns.is_none() {
        return;
    }
    for (at, (packed, boid)) in out[first..].iter_mut().zip(boids).enumerate() {
        let neighbors = hash.map_or(0, |hash| hash.neighbors(boid.row));
        let turn = turns.map_or(0.0, |turns| turns[at].0);
        packed.extras = PackedBoid::extras(neighbors, turn);
    }
}

/// Boids as they began the last step, with their tints in place of their ids.
fn pack_earlier(piece: &Piece, hash: Option<&FlockHash>, out: &mut Vec<PackedBoid>) {
    let Piece {
        boids,
        positions,
        velocities,
        tints,
        ..
    } = *piece;
    out.extend(boids.iter().enumerate().map(|(at, boid)| {
        let tint = tints.map_or(0, |tints| {
            u32::from_le_bytes(tints[at].to_srgba().to_u8_array())
        });
        match hash.and_then(|hash| hash.before(boid.row)) {
            Some(before) => PackedBoid::new(before.position, before.velocity, tint, 0, 0.0),
            None => PackedBoid::new(positions[at].0, velocities[at].0, tint, 0, 0.0),
        }
    }));
}

/// Buffers for this many boids. They are kept from frame to frame while they suit.
fn fit_buffers<'a>(
    uploaded: &'a mut Option<Instances>,
    count: usize,
    with_earlier: bool,
    device: &RenderDevice,
) -> Option<&'a Instances> {
    let most = device.limits().max_buffer_size / STRIDE;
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
    if let Some(old) = uploaded {
        let capacity = old.buffers[0].size() / STRIDE;
        let fits = (count..=count * 4 + 1024).contains(&capacity);
        if !fits || old.has_earlier_state() != with_earlier {
            *uploaded = None;
        }
    }
    let capacity = count.next_power_of_two().min(most);
    let instances = uploaded.get_or_insert_with(|| new_buffers(capacity, with_earlier, device));
    instances.count = count as u32;
    Some(instances)
}

fn new_buffers(capacity: u64, with_earlier: bool, device: &RenderDevice) -> Instances {
    let descriptor = BufferDescriptor {
        label: Some("drawn boids"),
        size: capacity * STRIDE,
        usage: BufferUsages::VERTEX | BufferUsages::COPY_DST,
        mapped_at_creation: false,
    };
    let later = device.create_buffer(&descriptor);
    let earlier = if with_earlier {
        device.create_buffer(&descriptor)
    } else {
        later.clone()
    };
    Instances {
        buffers: [earlier, later],
        count: 0,
    }
}
