//! Turns acceleration into movement.

use std::sync::Mutex;

use bevy::{ecs::change_detection::ContiguousMut, prelude::*};
use fearless_simd::{Level, dispatch};

use super::{
    boid::{Acceleration, Boid, Memory, Position, Velocity},
    running::{CheckedFlock, RunningFlock},
    runs::{Run, Runs, for_each_run, unmarked},
};
use crate::{
    flock::{motion::smoothed_turn, state::FlockState},
    model::{
        integrator::Integrator,
        math::{is_sane, sane},
        speed::BoidLimits,
    },
    parallel::{Columns, Threads, locked},
};

type Moved<'a> = (
    &'a Boid,
    &'a mut Position,
    &'a mut Velocity,
    &'a mut Acceleration,
    Option<&'a mut Memory>,
    Option<&'a BoidLimits>,
);
type Rows<'a> = (
    &'a mut [Position],
    &'a mut [Velocity],
    &'a mut [Acceleration],
    Option<&'a mut [Memory]>,
    Option<&'a [BoidLimits]>,
);

const BATCH: usize = 256;

pub(super) fn give_memories(
    boids: Query<(Entity, &Boid), Without<Memory>>,
    flocks: Query<RunningFlock>,
    threads: Res<Threads>,
    mut commands: Commands,
) {
    let needs_memory = |flock: super::running::RunningFlockItem| {
        flock.is_on_cpu() && flock.settings.needs_memory()
    };
    if boids.is_empty() || !flocks.iter().any(needs_memory) {
        return;
    }
    let mut lacking = Vec::new();
    for (entities, boids) in boids.contiguous_iter().into_iter().flatten() {
        for_each_run(boids, entities, *threads, |flock, _, entities| {
            if flocks.get(flock).is_ok_and(needs_memory) {
                lacking.extend(entities.iter().map(|boid| (*boid, Memory::default())));
            }
        });
    }
    if !lacking.is_empty() {
        commands.try_insert_batch(lacking);
    }
}

/// Returns the flocks that had accelerations that were not numbers, and how many.
pub(super) fn integrate(mut boids: Query<Moved>, runs: Runs) -> Vec<(Entity, u32)> {
    let repairs = Mutex::new(Vec::new());
    for (boids, positions, velocities, accelerations, memories, limits) in
        boids.contiguous_iter_mut().into_iter().flatten()
    {
        let (positions, velocities) = (
            ContiguousMut::split(positions).0,
            ContiguousMut::split(velocities).0,
        );
        runs.each(
            boids,
            (
                positions,
                velocities,
                unmarked(accelerations),
                memories.map(unmarked),
                limits,
            ),
            |run, rows| {
                let broken = dispatch!(Level::new(), _ => integrate_run(&run, rows));
                if broken > 0 {
                    locked(&repairs).push((run.entity(), broken));
                }
            },
        );
    }
    std::mem::take(&mut locked(&repairs))
}

pub(super) fn count_repairs(
    In(repairs): In<Vec<(Entity, u32)>>,
    mut flocks: Query<(&CheckedFlock, &mut FlockState)>,
) {
    for (entity, broken) in repairs {
        if let Ok((flock, mut state)) = flocks.get_mut(entity) {
            state.count_repairs(&flock.name, broken);
        }
    }
}

/// Each part of the model is a loop of its own over a batch, so that the usual ones vectorise and the rest cost nothing.
#[inline(always)]
fn integrate_run(run: &Run, mut rows: Rows) -> u32 {
    let (flock, motion, axes, dt) = (run.flock, run.motion, run.flock.axes(), run.flock.dt);
    let (mut new, mut broken) = ([Vec3::ZERO; BATCH], 0);
    for boids in run.boids.chunks(BATCH) {
        let (positions, velocities, accelerations, memories, limits) = rows.take_front(boids.len());
        let (new, memories) = (&mut new[..boids.len()], memories.unwrap_or_default());
        let pace = |at: usize| motion.pace(boids[at].id, limits.map(|limits| &limits[at]));
        for (velocity, acceleration) in velocities.iter_mut().zip(&mut *accelerations) {
            // A bad velocity has been counted, and is what made the acceleration bad.
            broken += u32::from(!is_sane(acceleration.0) & is_sane(velocity.0));
            (velocity.0, acceleration.0) = (sane(velocity.0 * axes), sane(acceleration.0 * axes));
        }
        if flock.integrator == Integrator::Verlet {
            for ((position, acceleration), memory) in positions
                .iter_mut()
                .zip(&mut *accelerations)
                .zip(&mut *memories)
            {
                let last = std::mem::replace(&mut memory.acceleration, acceleration.0) * axes;
                position.0 += last * (dt * dt / 2.0);
                acceleration.0 = (acceleration.0 + last) / 2.0;
            }
        }
        if limits.is_none() && !motion.is_spread() {
            let pace = motion.shared_pace();
            for ((new, velocity), acceleration) in
                new.iter_mut().zip(&*velocities).zip(&*accelerations)
            {
                *new = motion.accelerated(velocity.0, acceleration.0, &pace);
            }
        } else {
            for (at, new) in new.iter_mut().enumerate() {
                *new = motion.accelerated(velocities[at].0, accelerations[at].0, &pace(at));
            }
        }
        if flock.speed.min > 0.0 {
            for (at, new) in new
                .iter_mut()
                .enumerate()
                .filter(|(_, new)| **new == Vec3::ZERO)
            {
                *new = motion.restarted(boids[at].id, velocities[at].0, &pace(at));
            }
        }
        if flock.noise > 0.0 {
            new.iter_mut()
                .zip(boids)
                .for_each(|(new, boid)| *new = motion.with_noise(boid.id, *new));
        }
        if flock.look.follows_turns() {
            for ((memory, velocity), new) in memories.iter_mut().zip(&*velocities).zip(&*new) {
                memory.turn = smoothed_turn(memory.turn, velocity.0, *new, flock.up());
            }
        }
        let (by_new, by_old) = if flock.integrator == Integrator::SemiImplicit {
            (dt, 0.0)
        } else {
            (0.0, dt)
        };
        for ((position, velocity), new) in positions.iter_mut().zip(velocities).zip(&*new) {
            position.0 = sane(position.0 * axes) + (*new * by_new + velocity.0 * by_old);
            velocity.0 = *new;
        }
        accelerations.fill(default());
    }
    broken
}

pub(super) fn part_boids_on_one_spot(mut boids: Query<(&Boid, &mut Position)>, runs: Runs) {
    if !runs.any(|_, hash| hash.senses.tally.any_share_a_spot) {
        return;
    }
    for (boids, positions) in boids.contiguous_iter_mut().into_iter().flatten() {
        runs.each(boids, unmarked(positions), |run, positions| {
            for (boid, position) in run.boids.iter().zip(positions) {
                if run
                    .hash
                    .index
                    .slot(boid.row)
                    .is_some_and(|slot| run.hash.senses.shares_a_spot(slot))
                {
                    position.0 += run.motion.nudge(boid.id, position.0);
                }
            }
        });
    }
}
