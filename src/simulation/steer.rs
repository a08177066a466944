//! The rules: each is a system that adds to `Acceleration`.

use std::{
    hint::black_box,
    sync::atomic::{AtomicU32, Ordering::Relaxed},
};

use bevy::prelude::*;
use fearless_simd::{Level, dispatch};

use super::{
    boid::{Acceleration, Boid, Position, Velocity},
    runs::{Run, Runs, unmarked},
};
use crate::{
    flock::{
        Flock,
        motion::{BoidLimits, Pace},
    },
    model::bounds::Edges,
    parallel::CHUNK,
    rules::rule::Response,
};

type Steered<'w, 's> = Query<
    'w,
    's,
    (
        &'static Boid,
        &'static Velocity,
        Option<&'static BoidLimits>,
        &'static mut Acceleration,
    ),
>;

pub(super) fn separation(boids: Steered, runs: Runs) {
    apply_rule(0, boids, &runs);
}

pub(super) fn alignment(boids: Steered, runs: Runs) {
    apply_rule(1, boids, &runs);
}

pub(super) fn cohesion(boids: Steered, runs: Runs) {
    apply_rule(2, boids, &runs);
}

pub(super) fn clear_view(boids: Steered, runs: Runs) {
    apply_rule(3, boids, &runs);
}

impl Flock {
    /// The weight and response of separation, alignment, cohesion or view.
    pub(crate) fn answer(&self, rule: usize) -> (f32, Response) {
        self.rules()
            .get(rule)
            .map_or((self.view.weight, Response::Steer), |rule| {
                (rule.weight, rule.response)
            })
    }
}

fn apply_rule(rule: usize, mut boids: Steered, runs: &Runs) {
    if !runs.any(|flock, _| flock.radii()[rule] > 0.0) {
        return;
    }
    for (boids, velocities, limits, accelerations) in
        boids.contiguous_iter_mut().into_iter().flatten()
    {
        runs.each(boids, (velocities, limits, unmarked(accelerations)), |run, (velocities, limits, accelerations)| {
            if run.flock.radii()[rule] == 0.0 {
                return;
            }
            if limits.is_none() && !run.motion.is_spread() && run.boids.len() >= 16 {
                return dispatch!(Level::new(), _ => apply_alike(rule, &run, velocities, accelerations));
            }
            let (weight, response) = run.flock.answer(rule);
            for (at, boid) in run.boids.iter().enumerate() {
                let pace = run.motion.pace(boid.id, limits.map(|limits| &limits[at]));
                accelerations[at].0 += response.to(run.hash.sensed(rule, boid), velocities[at].0, &pace) * weight;
            }
        });
    }
}

/// For boids with the same limits. Fetching a batch first leaves a loop that vectorises.
#[inline(always)]
fn apply_alike(
    rule: usize,
    run: &Run,
    velocities: &[Velocity],
    accelerations: &mut [Acceleration],
) {
    let ((weight, response), pace) = (run.flock.answer(rule), run.motion.shared_pace());
    let (mut sensed, mut warm_chunk) = ([[0.0; BATCH]; 3], None);
    for ((boids, velocities), out) in run
        .boids
        .chunks(BATCH)
        .zip(velocities.chunks(BATCH))
        .zip(accelerations.chunks_mut(BATCH))
    {
        let first_row = boids[0].row as usize;
        let in_step = boids.iter().enumerate().fold(0, |odd, (at, boid)| {
            odd | (boid.row ^ (first_row + at) as u32)
        }) == 0;
        let in_one_chunk = first_row % CHUNK + boids.len() <= CHUNK;
        let slots = (in_step && in_one_chunk)
            .then(|| run.hash.index.slots_of(first_row..first_row + boids.len()))
            .flatten();
        match slots {
            Some((chunk, slots)) => {
                let column = run.hash.senses.sensed[rule]
                    .get(chunk * run.hash.senses.dimensions()..)
                    .unwrap_or_default();
                if run.hash.index.count() > 8 * CHUNK && warm_chunk.replace(chunk) != Some(chunk) {
                    // Reading it through in order is far quicker than missing each cache line by itself.
                    let lines = column
                        .iter()
                        .take(CHUNK * run.hash.senses.dimensions())
                        .step_by(16);
                    black_box(lines.fold(0, |any, bits| any | bits.load(Relaxed)));
                }
                if run.hash.senses.is_3d {
                    fetch::<3>(column, slots, &mut sensed)
                } else {
                    fetch::<2>(column, slots, &mut sensed)
                }
            }
            None => {
                for (at, boid) in boids.iter().enumerate() {
                    (sensed[0][at], sensed[1][at], sensed[2][at]) =
                        run.hash.sensed(rule, boid).into();
                }
            }
        }
        match response {
            Response::Direct => {
                add_responses(Response::Direct, weight, pace, &sensed, velocities, out)
            }
            Response::Steer => {
                add_responses(Response::Steer, weight, pace, &sensed, velocities, out)
            }
            Response::Full => add_responses(Response::Full, weight, pace, &sensed, velocities, out),
        }
    }
}

const BATCH: usize = 256;

/// A column for each axis.
type Batch = [[f32; BATCH]; 3];

#[inline(always)]
fn fetch<const AXES: usize>(column: &[AtomicU32], slots: &[u16], sensed: &mut Batch) {
    let column = column.as_chunks::<AXES>().0;
    for (at, slot) in slots.iter().enumerate().take(BATCH) {
        let Some(numbers) = column.get(usize::from(*slot)) else {
            break;
        };
        (0..AXES).for_each(|axis| sensed[axis][at] = f32::from_bits(numbers[axis].load(Relaxed)));
    }
}

#[inline(always)]
fn add_responses(
    response: Response,
    weight: f32,
    pace: Pace,
    [x, y, z]: &Batch,
    velocities: &[Velocity],
    out: &mut [Acceleration],
) {
    for at in 0..out.len().min(velocities.len()).min(BATCH) {
        out[at].0 += response.to(Vec3::new(x[at], y[at], z[at]), velocities[at].0, &pace) * weight;
    }
}

pub(crate) fn wander_and_turn_back(
    mut boids: Query<(
        &Boid,
        &Position,
        &Velocity,
        Option<&BoidLimits>,
        &mut Acceleration,
    )>,
    runs: Runs,
) {
    let applies = |flock: &Flock| flock.wander != 0.0 || flock.world.edges == Edges::Steer;
    if !runs.any(|flock, _| applies(flock)) {
        return;
    }
    for (boids, positions, velocities, limits, accelerations) in
        boids.contiguous_iter_mut().into_iter().flatten()
    {
        runs.each(
            boids,
            (positions, velocities, limits, unmarked(accelerations)),
            |run, (positions, velocities, limits, out)| {
                for (at, boid) in run
                    .boids
                    .iter()
                    .enumerate()
                    .take_while(|_| applies(run.flock))
                {
                    let pace = run.motion.pace(boid.id, limits.map(|limits| &limits[at]));
                    if run.flock.wander != 0.0 {
                        out[at].0 += run.motion.whim(boid.id) * pace.force * run.flock.wander;
                    }
                    if run.flock.world.edges == Edges::Steer {
                        out[at].0 +=
                            run.flock
                                .world
                                .turn_back(positions[at].0, velocities[at].0, &pace);
                    }
                }
            },
        );
    }
}
