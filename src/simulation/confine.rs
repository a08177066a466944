//! The Confine stage: keeps boids in their world.

use bevy::prelude::*;
use fearless_simd::{Level, dispatch};

use super::{
    boid::{Boid, Piloted, Position, Velocity},
    tables::{Runs, unmarked},
};
use crate::model::{
    bounds::{Bounds, Edges},
    random::Purpose,
};

pub(crate) fn wraparound(mut boids: Query<(&Boid, &mut Position), Without<Piloted>>, runs: Runs) {
    if !runs.any(|flock, _| flock.world.edges == Edges::Wrap) {
        return;
    }
    for (boids, positions) in boids.contiguous_iter_mut().into_iter().flatten() {
        runs.each(boids, unmarked(positions), |run, positions| {
            let world = run.flock.world;
            if world.edges == Edges::Wrap {
                dispatch!(Level::new(), _ => wrap(&world, positions));
            }
        });
    }
}

/// Few boids are outside, so whole blocks are tried first, without a branch.
#[inline(always)]
fn wrap(world: &Bounds, positions: &mut [Position]) {
    let half = (world.size / 2.0).max(Vec3::splat(f32::MIN_POSITIVE));
    let is_inside =
        |at: &Position| (at.x.abs() < half.x) & (at.y.abs() < half.y) & (at.z.abs() < half.z);
    let (blocks, rest) = positions.as_chunks_mut::<16>();
    for block in blocks {
        if !block
            .iter()
            .fold(true, |all, position| all & is_inside(position))
        {
            wrap_each(world, block);
        }
    }
    wrap_each(world, rest);
}

#[inline(always)]
fn wrap_each(world: &Bounds, positions: &mut [Position]) {
    for position in positions {
        position.0 = world.wrapped(position.0);
    }
}

pub(crate) fn bounce(
    mut boids: Query<(&Boid, &mut Position, &mut Velocity), Without<Piloted>>,
    runs: Runs,
) {
    if !runs.any(|flock, _| flock.world.edges == Edges::Bounce) {
        return;
    }
    for (boids, positions, velocities) in boids.contiguous_iter_mut().into_iter().flatten() {
        runs.each(
            boids,
            (unmarked(positions), unmarked(velocities)),
            |run, (positions, velocities)| {
                if run.flock.world.edges == Edges::Bounce {
                    for ((boid, position), velocity) in
                        run.boids.iter().zip(positions).zip(velocities)
                    {
                        run.flock.world.bounce(position, velocity, || {
                            run.motion.random.stream(boid.id, Purpose::Bounce)
                        });
                    }
                }
            },
        );
    }
}
