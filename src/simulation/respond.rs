//! The systems of the neighbour rules, which respond to what the Sense stage found.

use bevy::prelude::*;
use fearless_simd::{Level, dispatch};

use super::{
    boid::{Acceleration, Boid, Velocity},
    steer::{Steered, SteeredBoids, steer},
    tables::{Run, Runs},
};
use crate::{
    flock::Flock,
    model::speed::Pace,
    parallel::CHUNK,
    rules::{Response, Rule, RuleKind},
};

/// The neighbour rules whose systems have run in this step. A game may have turned some off.
#[derive(Resource, Default)]
pub(crate) struct RulesThatRan([bool; RuleKind::COUNT]);

impl RulesThatRan {
    pub fn includes(&self, kind: RuleKind) -> bool {
        self.0[kind as usize]
    }
}

pub(super) fn forget_rules(mut rules: ResMut<RulesThatRan>) {
    *rules = default();
}

/// The system of one neighbour rule, which responds to what the Sense stage found for it.
pub(super) fn neighbor_rule(kind: RuleKind) -> impl Fn(SteeredBoids, Runs, ResMut<RulesThatRan>) {
    move |boids, runs, mut rules| {
        rules.0[kind as usize] = true;
        let applies = |flock: &Flock| flock.rule(kind).reach() > 0.0;
        steer(boids, &runs, applies, |run, mut boids| {
            let are_alike = boids.limits.is_none() && !run.motion.is_spread();
            if are_alike && run.boids.len() >= 16 {
                let Steered {
                    velocities,
                    accelerations,
                    ..
                } = boids;
                dispatch!(Level::new(), _ => steer_alike(kind, &run, velocities, accelerations));
            } else {
                let rule = run.flock.rule(kind);
                boids.add_forces(&run, |boid, _, velocity, pace| {
                    rule.force(run.hash.sensed(kind, boid.row), velocity, pace)
                });
            }
        });
    }
}

const BATCH: usize = 256;

/// What a batch of boids sensed: a column for each axis.
type Batch = [[f32; BATCH]; 3];

/// For boids with the same limits. Fetching a batch first leaves a loop that vectorises.
#[inline(always)]
fn steer_alike(
    kind: RuleKind,
    run: &Run,
    velocities: &[Velocity],
    accelerations: &mut [Acceleration],
) {
    use Response::*;

    let rule = run.flock.rule(kind);
    let pace = run.motion.shared_pace();
    let mut sensed = [[0.0; BATCH]; 3];
    let mut warm_chunk = None;
    let batches = run.boids.chunks(BATCH).zip(velocities.chunks(BATCH));
    for ((boids, velocities), out) in batches.zip(accelerations.chunks_mut(BATCH)) {
        fetch(kind, run, boids, &mut warm_chunk, &mut sensed);
        // Each arm is a loop of its own, with no branch in it.
        let with = |response| rule.with_response(response);
        match rule.response {
            Direct => add_batch(with(Direct), pace, &sensed, velocities, out),
            Steer => add_batch(with(Steer), pace, &sensed, velocities, out),
            Full => add_batch(with(Full), pace, &sensed, velocities, out),
            Unit => add_batch(with(Unit), pace, &sensed, velocities, out),
            Match => add_batch(with(Match), pace, &sensed, velocities, out),
        }
    }
}

/// Usually a batch is rows in a row, whose slots all lie in one chunk.
#[inline(always)]
fn fetch(
    kind: RuleKind,
    run: &Run,
    boids: &[Boid],
    warm_chunk: &mut Option<usize>,
    sensed: &mut Batch,
) {
    let first_row = boids[0].row as usize;
    let strays = boids.iter().enumerate().fold(0, |strays, (at, boid)| {
        strays | (boid.row ^ (first_row + at) as u32)
    });
    if strays == 0
        && first_row % CHUNK + boids.len() <= CHUNK
        && let Some((chunk, slots)) = run.hash.index.slots_of(first_row..first_row + boids.len())
    {
        let senses = &run.hash.senses;
        if run.hash.index.count() > 8 * CHUNK && warm_chunk.replace(chunk) != Some(chunk) {
            senses.warm(chunk..chunk + CHUNK);
        }
        if senses.is_3d {
            senses.get_many::<3, BATCH>(kind, chunk, slots, sensed);
        } else {
            senses.get_many::<2, BATCH>(kind, chunk, slots, sensed);
        }
    } else {
        for (at, boid) in boids.iter().enumerate() {
            (sensed[0][at], sensed[1][at], sensed[2][at]) = run.hash.sensed(kind, boid.row).into();
        }
    }
}

#[inline(always)]
fn add_batch(
    rule: Rule,
    pace: Pace,
    [x, y, z]: &Batch,
    velocities: &[Velocity],
    out: &mut [Acceleration],
) {
    for at in 0..out.len().min(velocities.len()).min(BATCH) {
        out[at].0 += rule.force(Vec3::new(x[at], y[at], z[at]), velocities[at].0, &pace);
    }
}
