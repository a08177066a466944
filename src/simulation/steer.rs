//! The Steer stage: a system for each rule, which adds to `Acceleration`.

use bevy::prelude::*;
use fearless_simd::{Level, dispatch};

use super::{
    boid::{Acceleration, Boid, Position, Velocity},
    tables::{Run, Runs, unmarked},
};
use crate::{
    flock::Flock,
    model::{
        bounds::Edges,
        speed::{BoidLimits, Pace},
    },
    parallel::CHUNK,
    rules::{Response, Rule, RuleKind, turn_back, wander},
    spatial::Entry,
};

pub(crate) type SteeredBoids<'w, 's> = Query<
    'w,
    's,
    (
        &'static Boid,
        &'static Position,
        &'static Velocity,
        Option<&'static BoidLimits>,
        &'static mut Acceleration,
    ),
>;

/// The columns of a [`Run`] that steering reads and writes.
pub(crate) struct Steered<'a> {
    pub positions: &'a [Position],
    pub velocities: &'a [Velocity],
    limits: Option<&'a [BoidLimits]>,
    pub accelerations: &'a mut [Acceleration],
}

impl Steered<'_> {
    /// Adds to each boid what `force` gives for it.
    #[inline(always)]
    pub fn add_forces(&mut self, run: &Run, force: impl Fn(&Boid, Vec3, Vec3, &Pace) -> Vec3) {
        for (at, boid) in run.boids.iter().enumerate() {
            let pace = self.pace(run, at);
            self.accelerations[at].0 +=
                force(boid, self.positions[at].0, self.velocities[at].0, &pace);
        }
    }

    #[inline(always)]
    pub fn pace(&self, run: &Run, at: usize) -> Pace {
        run.motion
            .pace(run.boids[at].id, self.limits.map(|limits| &limits[at]))
    }
}

/// Calls `work` with each run of boids whose flock a rule applies to.
pub(crate) fn steer(
    mut boids: SteeredBoids,
    runs: &Runs,
    applies: impl Fn(&Flock) -> bool + Sync,
    work: impl Fn(Run, Steered) + Sync,
) {
    if !runs.any(|flock, _| applies(flock)) {
        return;
    }
    for (boids, positions, velocities, limits, accelerations) in
        boids.contiguous_iter_mut().into_iter().flatten()
    {
        let columns = (positions, velocities, limits, unmarked(accelerations));
        runs.each(
            boids,
            columns,
            |run, (positions, velocities, limits, accelerations)| {
                if applies(run.flock) {
                    work(
                        run,
                        Steered {
                            positions,
                            velocities,
                            limits,
                            accelerations,
                        },
                    );
                }
            },
        );
    }
}

pub(super) fn wander(boids: SteeredBoids, runs: Runs) {
    let applies = |flock: &Flock| flock.wander != 0.0;
    steer(boids, &runs, applies, |run, mut boids| {
        boids.add_forces(&run, |boid, _, _, pace| wander_force(&run, boid, pace));
    });
}

#[inline(always)]
pub(crate) fn wander_force(run: &Run, boid: &Boid, pace: &Pace) -> Vec3 {
    let flock = run.flock;
    let whim = wander::whim(
        run.motion.random,
        boid.id,
        flock.whim_steps(),
        flock.is_3d(),
    );
    whim * pace.force * flock.wander
}

pub(super) fn keep_altitude(boids: SteeredBoids, runs: Runs) {
    let applies = |flock: &Flock| flock.altitude.is_on();
    steer(boids, &runs, applies, |run, mut boids| {
        let swell = run.flock.swell(run.step);
        boids.add_forces(&run, |_, position, velocity, _| {
            let boid = Entry::new(run.flock, position, velocity);
            swell.force(boid.position, boid.velocity)
        });
    });
}

pub(super) fn turn_to_roost(boids: SteeredBoids, runs: Runs) {
    let applies = |flock: &Flock| flock.roost.is_on();
    steer(boids, &runs, applies, |run, mut boids| {
        let roost = run.flock.sized_roost();
        let up = run.flock.up();
        boids.add_forces(&run, |_, position, velocity, pace| {
            let boid = Entry::new(run.flock, position, velocity);
            roost.force(boid.position, boid.velocity, up, pace.force)
        });
    });
}

pub(super) fn regroup(boids: SteeredBoids, runs: Runs) {
    steer(boids, &runs, Flock::regroups, |run, mut boids| {
        let regroup = run.flock.sized_regroup();
        boids.add_forces(&run, |_, position, velocity, _| {
            let boid = Entry::new(run.flock, position, velocity);
            regroup.pull(run.hash.index.centre - boid.position)
        });
    });
}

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

pub(crate) fn turn_back(boids: SteeredBoids, runs: Runs) {
    let applies = |flock: &Flock| flock.world.edges == Edges::Steer;
    steer(boids, &runs, applies, |run, mut boids| {
        boids.add_forces(&run, |_, position, velocity, pace| {
            turn_back::force(&run.flock.world, position, velocity, pace)
        });
    });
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
