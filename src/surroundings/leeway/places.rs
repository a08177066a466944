//! Picks out the few boids of a run that props have anything to do with.

use std::hint::black_box;

use bevy::prelude::*;
use fearless_simd::{Level, dispatch};

use super::findings::Leeway;
use crate::{
    flock::Flock,
    model::{batch::Batch, bounds::Edges},
    parallel::CHUNK,
    simulation::{
        boid::{Boid, Position},
        tables::Run,
    },
    surroundings::collision::{least_skin, skin_at},
};

/// The most boids that are tested at once: a bit each.
const BATCH: usize = u64::BITS as usize;

/// In place of the slot of a boid that is newer than the index.
const NO_SLOT: u32 = u32::MAX;

impl Leeway {
    /// The places in a run of the boids that a prop may steer.
    pub fn steered(&self, run: &Run) -> impl Iterator<Item = usize> + use<> {
        let bits = dispatch!(Level::new(), _ => pick(
            run,
            #[inline(always)]
            |_, slots| {
                let mut are_steered = [false; BATCH];
                for (is_steered, slot) in are_steered.iter_mut().zip(slots) {
                    *is_steered = self.finding(*slot as usize).is_steered();
                }
                are_steered
            }
        ));
        places(bits, run.boids.len())
    }

    /// Those of the boids whose step may have met a wall, a zone or the world's edge.
    pub fn unclear(&self, run: &Run, ends: &[Position]) -> impl Iterator<Item = usize> + use<> {
        let entries = run.hash.index.entries.as_slice();
        if ends.len() == CHUNK {
            // Reading a chunk in order is far quicker than missing each cache line by itself.
            let chunk = entries.iter().skip(run.boids[0].row as usize).take(CHUNK);
            let lines = chunk.step_by(2);
            black_box(lines.fold(0, |any, it| any | it.position.x.to_bits()));
        }
        let mut steps = Steps {
            from: Batch::ZERO,
            rooms: [0.0; BATCH],
        };
        let bits = dispatch!(Level::new(), _ => pick(
            run,
            #[inline(always)]
            |first, slots| {
                // A loop of its own, so that its cache misses overlap.
                for (at, &slot) in slots.iter().enumerate().take(BATCH) {
                    if let Some(before) = entries.get(slot as usize) {
                        steps.from.set(at, before.position);
                    }
                    steps.rooms[at] = self.finding(slot as usize).room();
                }
                steps.unclear(run.flock, &ends[first..])
            }
        ));
        places(bits, run.boids.len())
    }
}

/// A bit for each boid of a run, from a test that gets the place and the slots of each batch.
#[inline(always)]
fn pick(run: &Run, mut test: impl FnMut(usize, &[u32]) -> [bool; BATCH]) -> [u64; CHUNK / BATCH] {
    let mut bits = [0; CHUNK / BATCH];
    let mut slots = [NO_SLOT; BATCH];
    for (number, (boids, bits)) in run.boids.chunks(BATCH).zip(&mut bits).enumerate() {
        let slots = &mut slots[..boids.len()];
        find_slots(run, boids, slots);
        let passed = test(number * BATCH, slots);
        if passed.iter().fold(false, |any, passed| any | passed) {
            for (at, passed) in passed.into_iter().enumerate() {
                *bits |= u64::from(passed) << at;
            }
        }
    }
    bits
}

#[inline(always)]
fn find_slots(run: &Run, boids: &[Boid], slots: &mut [u32]) {
    if let Some((chunk, in_chunk)) = run.slots_in_one_chunk(boids) {
        for (slot, in_chunk) in slots.iter_mut().zip(in_chunk) {
            *slot = chunk as u32 + u32::from(*in_chunk);
        }
    } else {
        for (slot, boid) in slots.iter_mut().zip(boids) {
            let found = run.hash.index.slot(boid.row);
            *slot = found.map_or(NO_SLOT, |it| it as u32);
        }
    }
}

/// Where a batch of boids began the step, and their rooms there.
struct Steps {
    from: Batch<BATCH>,
    rooms: [f32; BATCH],
}

impl Steps {
    #[inline(always)]
    fn unclear(&self, flock: &Flock, ends: &[Position]) -> [bool; BATCH] {
        let least_skin = least_skin(flock);
        let half = match flock.world.edges {
            Edges::Wrap | Edges::Bounce => {
                (flock.world.size / 2.0).max(Vec3::splat(f32::MIN_POSITIVE))
            }
            Edges::Steer | Edges::Open => Vec3::INFINITY,
        };
        let mut are_unclear = [false; BATCH];
        for at in 0..ends.len().min(BATCH) {
            let Position(to) = ends[at];
            let length = to.distance(self.from.get(at)) + skin_at(to, least_skin);
            let is_inside = (to.x.abs() < half.x) & (to.y.abs() < half.y) & (to.z.abs() < half.z);
            let is_clear = is_inside & (self.rooms[at] > length);
            are_unclear[at] = !is_clear;
        }
        are_unclear
    }
}

/// Those of the first `count` bits that are set.
fn places(bits: [u64; CHUNK / BATCH], count: usize) -> impl Iterator<Item = usize> {
    let batches = bits.into_iter().take(count.div_ceil(BATCH)).enumerate();
    batches.flat_map(|(number, mut bits)| {
        std::iter::from_fn(move || {
            let place = (bits != 0).then(|| number * BATCH + bits.trailing_zeros() as usize);
            bits &= bits.wrapping_sub(1);
            place
        })
    })
}
