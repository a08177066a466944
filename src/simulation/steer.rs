//! The rules: each is a system that adds to `Acceleration`.

use bevy::prelude::*;
use fearless_simd::{Level, dispatch};

use super::{
    boid::{Acceleration, Boid, Position, Velocity},
    runs::{Run, Runs, unmarked},
};
use crate::model::{
    bounds::Edges,
    flock::Flock,
    motion::{BoidLimits, Pace},
    rule::Response,
};

type Steered<'w, 's> =
    Query<'w, 's, (&'static Boid, &'static Velocity, Option<&'static BoidLimits>, &'static mut Acceleration)>;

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
        self.rules().get(rule).map_or((self.view.weight, Response::Steer), |rule| (rule.weight, rule.response))
    }
}

fn apply_rule(rule: usize, mut boids: Steered, runs: &Runs) {
    if !runs.any(|flock, _| flock.radii()[rule] > 0.0) {
        return;
    }
    for (boids, velocities, limits, accelerations) in boids.contiguous_iter_mut().into_iter().flatten() {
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

/// For boids with the same limits. Fetching first keeps many cache misses in flight, and leaves a loop that vectorises.
#[inline(always)]
fn apply_alike(rule: usize, run: &Run, velocities: &[Velocity], accelerations: &mut [Acceleration]) {
    const BATCH: usize = 512;
    let ((weight, response), pace) = (run.flock.answer(rule), run.motion.shared_pace());
    let (berths, column) = (run.hash.index.berths(), &run.hash.senses.sensed[rule][..]);
    let mut sensed = [Vec3::ZERO; BATCH];
    for ((boids, velocities), out) in
        run.boids.chunks(BATCH).zip(velocities.chunks(BATCH)).zip(accelerations.chunks_mut(BATCH))
    {
        for (sensed, boid) in sensed.iter_mut().zip(boids) {
            *sensed =
                *berths.get(boid.row as usize).and_then(|berth| column.get(*berth as usize)).unwrap_or(&Vec3::ZERO);
        }
        match response {
            Response::Direct => add_responses(Response::Direct, weight, pace, &sensed, velocities, out),
            Response::Steer => add_responses(Response::Steer, weight, pace, &sensed, velocities, out),
            Response::Full => add_responses(Response::Full, weight, pace, &sensed, velocities, out),
        }
    }
}

#[inline(always)]
fn add_responses(
    response: Response,
    weight: f32,
    pace: Pace,
    sensed: &[Vec3],
    velocities: &[Velocity],
    out: &mut [Acceleration],
) {
    for ((acceleration, sensed), velocity) in out.iter_mut().zip(sensed).zip(velocities) {
        acceleration.0 += response.to(*sensed, velocity.0, &pace) * weight;
    }
}

pub(crate) fn wander_and_turn_back(
    mut boids: Query<(&Boid, &Position, &Velocity, Option<&BoidLimits>, &mut Acceleration)>,
    runs: Runs,
) {
    let applies = |flock: &Flock| flock.wander != 0.0 || flock.world.edges == Edges::Steer;
    if !runs.any(|flock, _| applies(flock)) {
        return;
    }
    for (boids, positions, velocities, limits, accelerations) in boids.contiguous_iter_mut().into_iter().flatten() {
        runs.each(
            boids,
            (positions, velocities, limits, unmarked(accelerations)),
            |run, (positions, velocities, limits, out)| {
                for (at, boid) in run.boids.iter().enumerate().take_while(|_| applies(run.flock)) {
                    let pace = run.motion.pace(boid.id, limits.map(|limits| &limits[at]));
                    if run.flock.wander != 0.0 {
                        out[at].0 += run.motion.whim(boid.id) * pace.force * run.flock.wander;
                    }
                    if run.flock.world.edges == Edges::Steer {
                        out[at].0 += run.flock.world.turn_back(positions[at].0, velocities[at].0, &pace);
                    }
                }
            },
        );
    }
}
