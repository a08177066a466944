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

#[inline(always)]
fn integrate_run(run: &Run, mut rest: Rows) -> u32 {
    let flock = run.flock;
    let mut new_velocities = [Vec3::ZERO; BATCH];
    let mut broken = 0;
    for boids in run.boids.chunks(BATCH) {
        let mut rows = rest.take_front(boids.len());
        let new_velocities = &mut new_velocities[..boids.len()];
        broken += rows.repair(flock);
        if flock.integrator == Integrator::Verlet {
            rows.blend_accelerations(flock);
        }
        rows.accelerate(run.motion, boids, new_velocities);
        if flock.follows_turns() {
            rows.follow_turns(flock, new_velocities);
        }
        if flock.model.has_clips() {
            rows.follow_gaits(flock, new_velocities);
        }
        rows.advance(flock, new_velocities);
    }
    broken
}

impl Rows<'_> {
    /// Makes whatever a game wrote safe. Returns how many accelerations were not numbers.
    #[inline(always)]
    fn repair(&mut self, flock: &Flock) -> u32 {
        let axes = flock.axes();
        let mut broken = 0;
        for (velocity, acceleration) in self.velocities.iter_mut().zip(&mut *self.accelerations) {
            // A bad velocity has been counted, and is what made the acceleration bad.
            broken += u32::from(!is_sane(acceleration.0) & is_sane(velocity.0));
            velocity.0 = sane(velocity.0 * axes);
            acceleration.0 = sane(acceleration.0 * axes);
        }
        broken
    }

    /// Velocity Verlet: the last acceleration moves a boid, and its mean with this one speeds it
    /// up.
    #[inline(always)]
    fn blend_accelerations(&mut self, flock: &Flock) {
        let Flock { dt, .. } = *flock;
        let axes = flock.axes();
        let boids = self.positions.iter_mut().zip(&mut *self.accelerations);
        for ((position, acceleration), last) in boids.zip(&mut *self.last_accelerations) {
            let last = std::mem::replace(&mut last.0, acceleration.0) * axes;
            position.0 += last * (dt * dt / 2.0);
            acceleration.0 = (acceleration.0 + last) / 2.0;
        }
    }

    /// Works out the new velocities: within the speed limits, with noise, and within the turn rate.
    #[inline(always)]
    fn accelerate(&self, motion: Motion, boids: &[Boid], new_velocities: &mut [Vec3]) {
        let pace = |at: usize| motion.pace(boids[at].id, self.limits.get(at));
        if self.limits.is_empty() && !motion.is_spread() {
            let pace = motion.shared_pace();
            let old = self.velocities.iter().zip(&*self.accelerations);
            for (new, (velocity, acceleration)) in new_velocities.iter_mut().zip(old) {
                *new = motion.accelerated(velocity.0, acceleration.0, &pace);
            }
        } else {
            for (at, new) in new_velocities.iter_mut().enumerate() {
                *new =
                    motion.accelerated(self.velocities[at].0, self.accelerations[at].0, &pace(at));
            }
        }
        if motion.flock.speed.min > 0.0 {
            for (at, new) in new_velocities
                .iter_mut()
                .enumerate()
                .filter(|(_, new)| **new == Vec3::ZERO)
            {
                *new = motion.restarted(boids[at].id, self.velocities[at].0, &pace(at));
            }
        }
        if motion.flock.noise > 0.0 {
            for (new, boid) in new_velocities.iter_mut().zip(boids) {
                *new = motion.with_noise(boid.id, *new);
            }
        }
        if let Some(widest) = motion.widest_turn() {
            for (new, old) in new_velocities.iter_mut().zip(&*self.velocities) {
                *new = within_turn(widest, old.0, *new);
            }
        }
    }

    #[inline(always)]
    fn follow_turns(&mut self, flock: &Flock, new_velocities: &[Vec3]) {
        let up = flock.up();
        let usual_steps = flock.usual_steps();
        let smoothing = flock.smoothing(TURN_SMOOTHING);
        for ((turn, old), new) in self
            .turns
            .iter_mut()
            .zip(&*self.velocities)
            .zip(new_velocities)
        {
            turn.0 += (turn_between(old.0, *new, up) / usual_steps - turn.0) * smoothing;
        }
    }

    #[inline(always)]
    fn follow_gaits(&mut self, flock: &Flock, new_velocities: &[Vec3]) {
        for (stride, new) in self.strides.iter_mut().zip(new_velocities) {
            stride.0 = flock.next_stride(stride.0, *new);
        }
        let velocities = self.velocities.iter().zip(new_velocities);
        for (effort, (old, new)) in self.efforts.iter_mut().zip(velocities) {
            effort.0 = flock.next_effort(effort.0, old.0, *new);
        }
    }

    /// Moves the boids, and spends their accelerations.
    #[inline(always)]
    fn advance(&mut self, flock: &Flock, new_velocities: &[Vec3]) {
        let axes = flock.axes();
        let (by_new, by_old) = match flock.integrator {
            Integrator::SemiImplicit => (flock.dt, 0.0),
            Integrator::Explicit | Integrator::Verlet => (0.0, flock.dt),
        };
        let boids = self.positions.iter_mut().zip(&mut *self.velocities);
        for ((position, velocity), new) in boids.zip(new_velocities) {
            position.0 = sane(position.0 * axes) + (*new * by_new + velocity.0 * by_old);
            velocity.0 = *new;
        }
        self.accelerations.fill(default());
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
