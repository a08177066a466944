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
    model::{batch::Batch, speed::Pace},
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

const BATCH: usize = 128;

/// For each rule.
type Sensed = [Batch<BATCH>; RuleKind::COUNT];

/// A batch of boids, and what they sensed.
struct Responders {
    count: usize,
    velocities: Batch<BATCH>,
    accelerations: Batch<BATCH>,
    sensed: Sensed,
}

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
    let mut batch = Responders {
        count: 0,
        velocities: Batch::ZERO,
        accelerations: Batch::ZERO,
        sensed: [Batch::ZERO; RuleKind::COUNT],
    };
    let mut warm_chunk = None;
    let batches = run.boids.chunks(BATCH).zip(velocities.chunks(BATCH));
    for ((boids, velocities), out) in batches.zip(accelerations.chunks_mut(BATCH)) {
        let slots = run.slots_in_one_chunk(boids);
        if let Some((chunk, _)) = slots
            && run.hash.index.count() > 8 * CHUNK
            && warm_chunk.replace(chunk) != Some(chunk)
        {
            senses.warm(chunk..chunk + CHUNK);
        }
        batch.load(velocities, out);
        match slots {
            Some((chunk, slots)) => senses.get_many(chunk, slots, &mut batch.sensed),
            None => fetch_each(rules, run, boids, &mut batch.sensed),
        }
        for &(kind, rule) in rules {
            // Each arm is a loop of its own, with no branch in it.
            match rule.response {
                Direct => batch.add(kind, rule.with_response(Direct), pace),
                Steer => batch.add(kind, rule.with_response(Steer), pace),
                Full => batch.add(kind, rule.with_response(Full), pace),
                Unit => batch.add(kind, rule.with_response(Unit), pace),
                Match => batch.add(kind, rule.with_response(Match), pace),
            }
        }
        for at in 0..out.len().min(BATCH) {
            out[at].0 = batch.accelerations.get(at);
        }
    }
}

fn fetch_each(rules: &[(RuleKind, Rule)], run: &Run, boids: &[Boid], sensed: &mut Sensed) {
    for &(kind, _) in rules {
        for (at, boid) in boids.iter().enumerate() {
            sensed[kind as usize].set(at, run.hash.sensed(kind, boid.row));
        }
    }
}

impl Responders {
    #[inline(always)]
    fn load(&mut self, velocities: &[Velocity], accelerations: &[Acceleration]) {
        self.count = velocities.len().min(accelerations.len()).min(BATCH);
        for at in 0..self.count {
            self.velocities.set(at, velocities[at].0);
            self.accelerations.set(at, accelerations[at].0);
        }
    }

    #[inline(always)]
    fn add(&mut self, kind: RuleKind, rule: Rule, pace: Pace) {
        let sensed = &self.sensed[kind as usize];
        for at in 0..self.count.min(BATCH) {
            let force = rule.force(sensed.get(at), self.velocities.get(at), &pace);
            self.accelerations
                .set(at, self.accelerations.get(at) + force);
        }
    }
}
