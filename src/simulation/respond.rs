//! The systems of the neighbour rules, which respond to what the Sense stage found.

use bevy::prelude::*;
use fearless_simd::{Level, dispatch};
use smallvec::SmallVec;

use super::{
    boid::{Acceleration, Boid, Velocity},
    rule_order::SharesPass,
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
pub(crate) struct RulesThatRan(SmallVec<[RuleKind; RuleKind::COUNT]>);

impl RulesThatRan {
    pub fn includes(&self, kind: RuleKind) -> bool {
        self.0.contains(&kind)
    }
}

pub(super) fn forget_rules(mut rules: ResMut<RulesThatRan>) {
    rules.0.clear();
}

/// The system of one neighbour rule.
pub(super) fn neighbor_rule(
    kind: RuleKind,
) -> impl Fn(SteeredBoids, Runs, ResMut<RulesThatRan>, Res<SharesPass>) {
    move |boids, runs, mut rules, shares_pass| {
        rules.0.push(kind);
        if !shares_pass.0 {
            respond(boids, &runs, &[kind]);
        }
    }
}

/// Does the work that the rules' own systems have left.
pub(super) fn shared_pass(
    boids: SteeredBoids,
    runs: Runs,
    rules: Res<RulesThatRan>,
    shares_pass: Res<SharesPass>,
) {
    if shares_pass.0 {
        respond(boids, &runs, &rules.0);
    }
}

/// Adds the forces of some rules in turn, so that the sum is that of a pass for each.
fn respond(boids: SteeredBoids, runs: &Runs, kinds: &[RuleKind]) {
    let applies = |flock: &Flock| rules_on(flock, kinds).next().is_some();
    steer(boids, runs, applies, |run, boids| {
        let rules: SmallVec<[_; RuleKind::COUNT]> = rules_on(run.flock, kinds).collect();
        if boids.are_alike(&run) && run.boids.len() >= 16 {
            let Steered {
                velocities,
                accelerations,
                ..
            } = boids;
            dispatch!(Level::new(), _ => steer_alike(&rules, &run, velocities, accelerations));
            return;
        }
        for (at, boid) in run.boids.iter().enumerate() {
            let pace = boids.pace(&run, at);
            for (kind, rule) in &rules {
                let sensed = run.hash.sensed(*kind, boid.row);
                boids.accelerations[at].0 += rule.force(sensed, boids.velocities[at].0, &pace);
            }
        }
    });
}

fn rules_on(flock: &Flock, kinds: &[RuleKind]) -> impl Iterator<Item = (RuleKind, Rule)> {
    let rules = kinds.iter().map(|kind| (*kind, flock.rule(*kind)));
    rules.filter(|(_, rule)| rule.reach() > 0.0)
}

const BATCH: usize = 256;

/// What a batch of boids sensed: a column for each axis.
type Batch = [[f32; BATCH]; 3];

/// For boids with the same limits. Fetching a batch first leaves a loop that vectorises.
#[inline(always)]
fn steer_alike(
    rules: &[(RuleKind, Rule)],
    run: &Run,
    velocities: &[Velocity],
    accelerations: &mut [Acceleration],
) {
    use Response::*;

    let pace = run.motion.shared_pace();
    let senses = &run.hash.senses;
    let mut sensed = [[0.0; BATCH]; 3];
    let mut warm_chunk = None;
    let batches = run.boids.chunks(BATCH).zip(velocities.chunks(BATCH));
    for ((boids, velocities), out) in batches.zip(accelerations.chunks_mut(BATCH)) {
        let slots = slots_in_one_chunk(run, boids);
        if let Some((chunk, _)) = slots
            && run.hash.index.count() > 8 * CHUNK
            && warm_chunk.replace(chunk) != Some(chunk)
        {
            senses.warm(chunk..chunk + CHUNK);
        }
        for &(kind, rule) in rules {
            match slots {
                Some((chunk, slots)) if senses.is_3d => {
                    senses.get_many::<3, BATCH>(kind, chunk, slots, &mut sensed)
                }
                Some((chunk, slots)) => {
                    senses.get_many::<2, BATCH>(kind, chunk, slots, &mut sensed)
                }
                None => fetch_each(kind, run, boids, &mut sensed),
            }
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
}

/// Usually a batch is rows in a row, whose slots all lie in one chunk.
#[inline(always)]
fn slots_in_one_chunk<'a>(run: &Run<'a>, boids: &[Boid]) -> Option<(usize, &'a [u16])> {
    let first_row = boids[0].row as usize;
    let strays = boids.iter().enumerate().fold(0, |strays, (at, boid)| {
        strays | (boid.row ^ first_row.wrapping_add(at) as u32)
    });
    if strays != 0 || first_row % CHUNK + boids.len() > CHUNK {
        return None;
    }
    run.hash.index.slots_of(first_row..first_row + boids.len())
}

fn fetch_each(kind: RuleKind, run: &Run, boids: &[Boid], sensed: &mut Batch) {
    for (at, boid) in boids.iter().enumerate() {
        (sensed[0][at], sensed[1][at], sensed[2][at]) = run.hash.sensed(kind, boid.row).into();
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
