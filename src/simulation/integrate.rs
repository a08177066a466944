//! The Integrate stage: turns acceleration into movement, and updates what boids carry.
//!
//! Each part of the model is a loop of its own over a batch of boids, so that the usual ones
//! vectorise and the rest cost nothing. `shaders/simulation/integrate.wgsl` is its twin.

use std::sync::Mutex;

use bevy::{
    ecs::{change_detection::ContiguousMut, schedule::ScheduleConfigs, system::ScheduleSystem},
    prelude::*,
};
use fearless_simd::{Level, dispatch};

use super::{
    boid::{Acceleration, Boid, Piloted, Position, Velocity},
    running::CheckedFlock,
    tables::{Run, Runs, unmarked},
};
use crate::{
    flock::{
        Flock,
        boid_state::{Effort, LastAcceleration, Stride, Turn},
        motion::{Motion, TURN_SMOOTHING, turn_between, within_turn},
        state::FlockState,
    },
    model::{
        batch::Batch,
        integrator::Integrator,
        math::{is_sane, sane},
        speed::BoidLimits,
    },
    parallel::{Columns, locked},
};

const BATCH: usize = 256;

pub(super) fn systems() -> ScheduleConfigs<ScheduleSystem> {
    (integrate.pipe(count_repairs), part_boids_on_one_spot).chain()
}

type MovedBoid<'a> = (
    &'a Boid,
    &'a mut Position,
    &'a mut Velocity,
    &'a mut Acceleration,
    Option<&'a BoidLimits>,
    (
        Option<&'a mut LastAcceleration>,
        Option<&'a mut Turn>,
        Option<&'a mut Stride>,
        Option<&'a mut Effort>,
    ),
);

/// Some rows of a table. A component that the table lacks is an empty column.
struct Rows<'a> {
    positions: &'a mut [Position],
    velocities: &'a mut [Velocity],
    accelerations: &'a mut [Acceleration],
    limits: &'a [BoidLimits],
    last_accelerations: &'a mut [LastAcceleration],
    turns: &'a mut [Turn],
    strides: &'a mut [Stride],
    efforts: &'a mut [Effort],
}

impl Columns for Rows<'_> {
    #[inline(always)]
    fn take_front(&mut self, count: usize) -> Self {
        Self {
            positions: self.positions.take_front(count),
            velocities: self.velocities.take_front(count),
            accelerations: self.accelerations.take_front(count),
            limits: self.limits.take_front(count),
            last_accelerations: self.last_accelerations.take_front(count),
            turns: self.turns.take_front(count),
            strides: self.strides.take_front(count),
            efforts: self.efforts.take_front(count),
        }
    }
}

/// Returns the flocks that had accelerations that were not numbers, and how many.
fn integrate(mut boids: Query<MovedBoid, Without<Piloted>>, runs: Runs) -> Vec<(Entity, u32)> {
    let repairs = Mutex::new(Vec::new());
    for table in boids.contiguous_iter_mut().into_iter().flatten() {
        let (boids, positions, velocities, accelerations, limits, carried) = table;
        let (last_accelerations, turns, strides, efforts) = carried;
        let rows = Rows {
            // These two are marked as changed, once in a step.
            positions: ContiguousMut::split(positions).0,
            velocities: ContiguousMut::split(velocities).0,
            accelerations: unmarked(accelerations),
            limits: limits.unwrap_or_default(),
            last_accelerations: last_accelerations.map(unmarked).unwrap_or_default(),
            turns: turns.map(unmarked).unwrap_or_default(),
            strides: strides.map(unmarked).unwrap_or_default(),
            efforts: efforts.map(unmarked).unwrap_or_default(),
        };
        runs.each(boids, rows, |run, rows| {
            let broken = dispatch!(Level::new(), _ => integrate_run(&run, rows));
            if broken > 0 {
                locked(&repairs).push((run.entity(), broken));
            }
        });
    }
    std::mem::take(&mut locked(&repairs))
}

fn count_repairs(
    In(repairs): In<Vec<(Entity, u32)>>,
    mut flocks: Query<(&CheckedFlock, &mut FlockState)>,
) {
    for (entity, broken) in repairs {
        if let Ok((flock, mut state)) = flocks.get_mut(entity) {
            state.count_repairs(&flock.name, broken);
        }
    }
}

/// What is worked out for a batch of rows, before it is written to them.
struct Moves {
    old_velocities: Batch<BATCH>,
    accelerations: Batch<BATCH>,
    new_velocities: Batch<BATCH>,
}

#[inline(always)]
fn integrate_run(run: &Run, mut rest: Rows) -> u32 {
    let flock = run.flock;
    let mut moves = Moves {
        old_velocities: Batch::ZERO,
        accelerations: Batch::ZERO,
        new_velocities: Batch::ZERO,
    };
    let mut broken = 0;
    for boids in run.boids.chunks(BATCH) {
        let mut rows = rest.take_front(boids.len());
        broken += rows.read(flock, &mut moves);
        if flock.integrator == Integrator::Verlet {
            rows.blend_accelerations(flock, &mut moves);
        }
        rows.accelerate(run.motion, boids, &mut moves);
        if flock.follows_turns() {
            rows.follow_turns(flock, &moves);
        }
        if flock.model.has_clips() {
            rows.follow_gaits(flock, &moves);
        }
        rows.advance(flock, &moves);
    }
    broken
}

impl Rows<'_> {
    /// In a form that spares loops their bounds checks.
    #[inline(always)]
    fn count(&self) -> usize {
        let columns = self.velocities.len().min(self.accelerations.len());
        columns.min(self.positions.len()).min(BATCH)
    }

    /// Makes whatever a game wrote safe. Returns how many accelerations were not numbers.
    #[inline(always)]
    fn read(&self, flock: &Flock, moves: &mut Moves) -> u32 {
        let axes = flock.axes();
        let mut broken = 0;
        for at in 0..self.count() {
            let velocity = self.velocities[at].0;
            let acceleration = self.accelerations[at].0;
            // A bad velocity has been counted, and is what made the acceleration bad.
            broken += u32::from(!is_sane(acceleration) & is_sane(velocity));
            moves.old_velocities.set(at, sane(velocity * axes));
            moves.accelerations.set(at, sane(acceleration * axes));
        }
        broken
    }

    /// Velocity Verlet: the last acceleration moves a boid, and its mean with this one speeds it
    /// up.
    #[inline(always)]
    fn blend_accelerations(&mut self, flock: &Flock, moves: &mut Moves) {
        let Flock { dt, .. } = *flock;
        let axes = flock.axes();
        for at in 0..self.count().min(self.last_accelerations.len()) {
            let now = moves.accelerations.get(at);
            let last = std::mem::replace(&mut self.last_accelerations[at].0, now) * axes;
            self.positions[at].0 += last * (dt * dt / 2.0);
            moves.accelerations.set(at, (now + last) / 2.0);
        }
    }

    /// Works out the new velocities: within the speed limits, with noise, and within the turn rate.
    #[inline(always)]
    fn accelerate(&self, motion: Motion, boids: &[Boid], moves: &mut Moves) {
        let Moves {
            old_velocities: old,
            accelerations,
            new_velocities: new,
        } = moves;
        let count = self.count().min(boids.len());
        let pace = |at: usize| motion.pace(boids[at].id, self.limits.get(at));
        if self.limits.is_empty() && !motion.is_spread() {
            let pace = motion.shared_pace();
            for at in 0..count {
                let velocity = motion.accelerated(old.get(at), accelerations.get(at), &pace);
                new.set(at, velocity);
            }
        } else {
            for at in 0..count {
                let velocity = motion.accelerated(old.get(at), accelerations.get(at), &pace(at));
                new.set(at, velocity);
            }
        }
        let is_zero = |v: Vec3| (v.x == 0.0) & (v.y == 0.0) & (v.z == 0.0);
        if motion.flock.speed.min > 0.0
            && (0..count).fold(false, |any, at| any | is_zero(new.get(at)))
        {
            for (at, boid) in boids.iter().enumerate() {
                if is_zero(new.get(at)) {
                    new.set(at, motion.restarted(boid.id, old.get(at), &pace(at)));
                }
            }
        }
        if motion.flock.noise > 0.0 {
            for (at, boid) in boids.iter().enumerate() {
                new.set(at, motion.with_noise(boid.id, new.get(at)));
            }
        }
        if let Some(widest) = motion.widest_turn() {
            for at in 0..count {
                new.set(at, within_turn(widest, old.get(at), new.get(at)));
            }
        }
    }

    #[inline(always)]
    fn follow_turns(&mut self, flock: &Flock, moves: &Moves) {
        let up = flock.up();
        let usual_steps = flock.usual_steps();
        let smoothing = flock.smoothing(TURN_SMOOTHING);
        for at in 0..self.turns.len().min(BATCH) {
            let [old, new] = moves.velocities(at);
            let turn = &mut self.turns[at].0;
            *turn += (turn_between(old, new, up) / usual_steps - *turn) * smoothing;
        }
    }

    #[inline(always)]
    fn follow_gaits(&mut self, flock: &Flock, moves: &Moves) {
        for (at, stride) in self.strides.iter_mut().enumerate() {
            stride.0 = flock.next_stride(stride.0, moves.new_velocities.get(at));
        }
        for (at, effort) in self.efforts.iter_mut().enumerate() {
            let [old, new] = moves.velocities(at);
            effort.0 = flock.next_effort(effort.0, old, new);
        }
    }

    /// Moves the boids, and spends their accelerations.
    #[inline(always)]
    fn advance(&mut self, flock: &Flock, moves: &Moves) {
        let axes = flock.axes();
        let (by_new, by_old) = match flock.integrator {
            Integrator::SemiImplicit => (flock.dt, 0.0),
            Integrator::Explicit | Integrator::Verlet => (0.0, flock.dt),
        };
        for at in 0..self.count() {
            let [old, new] = moves.velocities(at);
            let position = &mut self.positions[at].0;
            *position = sane(*position * axes) + (new * by_new + old * by_old);
            self.velocities[at].0 = new;
        }
        self.accelerations.fill(default());
    }
}

impl Moves {
    /// The old one and the new.
    #[inline(always)]
    fn velocities(&self, at: usize) -> [Vec3; 2] {
        [self.old_velocities.get(at), self.new_velocities.get(at)]
    }
}

fn part_boids_on_one_spot(mut boids: Query<(&Boid, &mut Position), Without<Piloted>>, runs: Runs) {
    if !runs.any(|_, hash| hash.senses.tally.any_share_a_spot) {
        return;
    }
    for (boids, positions) in boids.contiguous_iter_mut().into_iter().flatten() {
        runs.each(boids, unmarked(positions), |run, positions| {
            for (boid, position) in run.boids.iter().zip(positions) {
                let slot = run.hash.index.slot(boid.row);
                if slot.is_some_and(|slot| run.hash.senses.shares_a_spot(slot)) {
                    position.0 += run.motion.nudge(boid.id, position.0);
                }
            }
        });
    }
}
