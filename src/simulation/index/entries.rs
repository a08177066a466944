//! Copies positions and velocities to the index's entries, and repairs those that are not sane.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use bevy::prelude::*;
use fearless_simd::{Level, dispatch};

use crate::{
    flock::Flock,
    model::math::is_sane,
    parallel::{CHUNK, Columns, Threads},
    simulation::boid::{Position, Velocity},
    spatial::Entry,
};

/// [`copy_entries`] on all threads.
pub(super) fn copy_run(
    flock: &Flock,
    columns: (&[Position], &[Velocity]),
    out: &mut [Entry],
    threads: Threads,
) -> u32 {
    let broken = AtomicU32::new(0);
    let pieces = (columns, out).pieces(columns.0.len(), CHUNK);
    threads.each(pieces, |(_, ((positions, velocities), out))| {
        broken.fetch_add(copy_entries(flock, positions, velocities, out), Relaxed);
    });
    broken.into_inner()
}

/// [`Entry::new`] for each boid, arranged so that the usual case is a copy.
///
/// Returns how many were not numbers.
pub(super) fn copy_entries(
    flock: &Flock,
    positions: &[Position],
    velocities: &[Velocity],
    out: &mut [Entry],
) -> u32 {
    const VAST: Vec3 = Vec3::splat(1e14);
    // In 2D, only zero is below the limit on z.
    let limit = |sides: Vec3| (sides * flock.axes()).max(Vec3::splat(f32::from_bits(1)));
    let farthest = limit(flock.world.period().map_or(VAST, |size| size / 2.0));
    let fastest = limit(VAST);
    let within = |v: Vec3, limit: Vec3| {
        (v.x.abs() < limit.x) & (v.y.abs() < limit.y) & (v.z.abs() < limit.z)
    };
    let boids = positions.iter().zip(velocities);
    let are_usual = dispatch!(Level::new(), _ => boids.fold(true, |usual, (position, velocity)| {
        usual & within(position.0, farthest) & within(velocity.0, fastest)
    }));
    for (entry, (position, velocity)) in out.iter_mut().zip(positions.iter().zip(velocities)) {
        // A whole `Entry` would be put together on the stack, which stalls for each boid.
        entry.position = position.0;
        entry.velocity = velocity.0;
    }
    if are_usual {
        return 0;
    }
    let mut broken = 0;
    for entry in out {
        broken += u32::from(!is_sane(entry.position) || !is_sane(entry.velocity));
        *entry = Entry::new(flock, entry.position, entry.velocity);
    }
    broken
}
