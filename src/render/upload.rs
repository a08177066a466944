//! Packs boid entities and hands them to the device, on all threads.
//!
//! Boid tables are cut into pieces that each hold boids of one flock, and a flock's pieces are
//! grouped into batches of about a chunk. A thread packs one batch at a time into a buffer of its
//! own, and writes that to the batch's place in the flock's vertex buffer.

use std::{cell::RefCell, sync::Mutex};

use bevy::{
    ecs::entity::EntityHashMap,
    prelude::*,
    render::{
        Extract,
        render_resource::Buffer,
        renderer::{RenderDevice, RenderQueue},
    },
};

use super::{
    drawn::{DrawnFlocks, Gaits, SMALL_FLOCK},
    inputs::Abilities,
    packed_boid::PackedBoid,
    upload_buffers::{BOID_BYTES, Wanted, fit_buffers},
};
use crate::{
    flock::boid_state::{Bank, Effort, Stride, Turn, lean},
    parallel::{CHUNK, Columns, Threads, locked},
    simulation::{
        boid::{Boid, Piloted, Position, Tint, UNASSIGNED, Velocity},
        hash::{FlockHash, SpatialHash},
        tables::for_each_run,
    },
    spatial::Extent,
};

type DrawnBoid<'a> = (
    &'a Boid,
    &'a Position,
    &'a Velocity,
    Option<&'a Turn>,
    Option<&'a Bank>,
    Option<&'a Tint>,
    Option<&'a Stride>,
    Option<&'a Effort>,
);

/// At most a chunk of one flock's boids, which lie side by side in a table.
struct Piece<'a> {
    boids: &'a [Boid],
    positions: &'a [Position],
    velocities: &'a [Velocity],
    turns: Option<&'a [Turn]>,
    banks: Option<&'a [Bank]>,
    tints: Option<&'a [Tint]>,
    strides: Option<&'a [Stride]>,
    efforts: Option<&'a [Effort]>,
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
    boids: Extract<Query<DrawnBoid, Without<Piloted>>>,
    hash: Extract<Res<SpatialHash>>,
    threads: Extract<Res<Threads>>,
    device: Res<RenderDevice>,
    queue: Res<RenderQueue>,
    abilities: Option<Res<Abilities>>,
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
        let wanted = Wanted {
            earlier: with_earlier,
            gaits: flock.appearance.figure.plays_clips(),
            storage: abilities.as_ref().is_some_and(|it| it.has_lists),
        };
        // The world's box is as good for a large flock that cannot leave it.
        let measures = count <= SMALL_FLOCK as usize || !flock.reach.has_hard_edges;
        let measured = Mutex::new((Extent::EMPTY, 0.0_f32));
        let uploaded = &mut flock.prepared.uploaded;
        let Some(instances) = fit_buffers(uploaded, count, wanted, &device) else {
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
            if let Some(gaits) = &instances.gaits {
                batch.write_gaits(&queue, gaits, instances.count);
            }
            if measures {
                let (extent, speed) = batch.measure();
                let mut all = locked(&measured);
                *all = (all.0.joined(extent), all.1.max(speed));
            }
        });
        instances.measured = measures.then(|| *locked(&measured));
    }
}

/// The boids of each flock that is to be uploaded in this frame.
fn outdated_pieces<'a>(
    drawn: &DrawnFlocks,
    boids: &'a Query<DrawnBoid, Without<Piloted>>,
    threads: Threads,
) -> EntityHashMap<Vec<Piece<'a>>> {
    let outdated = drawn.0.iter().filter(|(_, flock)| flock.is_outdated);
    let mut by_flock: EntityHashMap<Vec<Piece>> =
        outdated.map(|(entity, _)| (*entity, Vec::new())).collect();
    if by_flock.is_empty() {
        return by_flock;
    }
    let tables = boids.contiguous_iter().into_iter().flatten();
    for (boids, positions, velocities, turns, banks, tints, strides, efforts) in tables {
        let columns = (
            (positions, velocities, turns, banks, tints),
            (strides, efforts),
        );
        for_each_run(boids, columns, None, threads, |flock, boids, columns| {
            let Some(pieces) = by_flock.get_mut(&flock) else {
                return;
            };
            for (_, (boids, columns)) in (boids, columns).pieces(boids.len(), CHUNK) {
                let ((positions, velocities, turns, banks, tints), (strides, efforts)) = columns;
                pieces.push(Piece {
                    boids,
                    positions,
                    velocities,
                    turns,
                    banks,
                    tints,
                    strides,
                    efforts,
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
            let offset = self.first as u64 * BOID_BYTES;
            queue.write_buffer(buffer, offset, bytemuck::cast_slice(packed));
        });
    }

    /// A boid that has not been given its stride and effort yet has zeros.
    fn write_gaits(&self, queue: &RenderQueue, gaits: &Gaits, most: u32) {
        let mut columns = [Vec::new(), Vec::new()];
        for piece in self.pieces {
            let [strides, efforts] = &mut columns;
            let end = strides.len() + piece.boids.len();
            strides.extend(piece.strides.unwrap_or_default().iter().map(|it| it.0));
            efforts.extend(piece.efforts.unwrap_or_default().iter().map(|it| it.0));
            strides.resize(end, 0.0);
            efforts.resize(end, 0.0);
        }
        for (mut column, start) in columns.into_iter().zip(gaits.columns) {
            column.truncate((most as usize).saturating_sub(self.first));
            if !column.is_empty() {
                let offset = start + self.first as u64 * 4;
                queue.write_buffer(&gaits.buffer, offset, bytemuck::cast_slice(&column));
            }
        }
    }

    /// The box around the boids, and a speed that none exceeds.
    fn measure(&self) -> (Extent, f32) {
        let pieces = self.pieces.iter();
        let places = Extent::around(pieces.clone().flat_map(|it| it.positions).map(|it| it.0));
        let motion = Extent::around(pieces.flat_map(|it| it.velocities).map(|it| it.0));
        (places, motion.high.max(-motion.low).length())
    }
}

/// Boids as they are now. Their neighbours are counted only if there is a hash.
fn pack_later(piece: &Piece, hash: Option<&FlockHash>, out: &mut Vec<PackedBoid>) {
    let Piece {
        boids,
        positions,
        velocities,
        turns,
        banks,
        ..
    } = *piece;
    let first = out.len();
    let rows = boids.iter().zip(positions).zip(velocities);
    out.extend(rows.map(|((boid, position), velocity)| {
        // The shader takes the highest id for a boid that has gone.
        let id = boid.id.min(UNASSIGNED - 1);
        PackedBoid::new(position.0, velocity.0, id, 0, 0.0)
    }));
    if hash.is_none() && turns.is_none() && banks.is_none() {
        return;
    }
    for (at, (packed, boid)) in out[first..].iter_mut().zip(boids).enumerate() {
        let neighbors = hash.map_or(0, |hash| hash.neighbors(boid.row));
        let turn = turns.map_or(0.0, |turns| turns[at].0);
        let bank = banks.map_or(0.0, |banks| banks[at].0);
        packed.extras = PackedBoid::extras(neighbors, lean(turn, bank));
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
