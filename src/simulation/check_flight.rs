//! Looks at a sample of a flock for steps that are lost to rounding, and for speeds that run away.

use bevy::prelude::*;

use super::{hash::SpatialHash, residence::Residence, running::CheckedFlock};
use crate::flock::{
    Flock,
    state::{FlockState, flight::FlightFault},
};

const STEPS_BETWEEN_CHECKS: u64 = 16;

/// The boids that are looked at on the CPU.
const SAMPLE: usize = 64;

/// Beyond every speed that a setting can ask for.
const ABSURD_SPEED: f32 = 1e7;

/// Whether a flock is checked in the step that it takes after this many.
pub(crate) fn is_due(flock: &Flock, step: u64) -> bool {
    // Speeds can run away, overflow and be back at zero within a few steps.
    (step + 1).is_multiple_of(STEPS_BETWEEN_CHECKS) || flock.speed.max > runaway_speed(flock)
}

/// Ten times what the settings ask for, and across the whole world in a step.
fn runaway_speed(flock: &Flock) -> f32 {
    let asked = flock
        .speed
        .cruise
        .max(flock.speed.start)
        .max(flock.speed.min);
    let across_world = flock.world.size.max_element() / flock.dt;
    across_world.max(asked * 10.0).min(ABSURD_SPEED)
}

/// The worst fault among boids with these positions and velocities.
pub(crate) fn fault_among(
    flock: &Flock,
    boids: impl Iterator<Item = (Vec3, Vec3)>,
) -> Option<FlightFault> {
    let runaway = runaway_speed(flock);
    // A boid that comes to rest loses its last steps anywhere, so it is judged at this speed.
    let usual = match flock.speed.cruise {
        0.0 => 1.0,
        cruise => cruise,
    };
    let usual = usual.min(flock.speed.max);
    let fault_of = |(position, velocity): (Vec3, Vec3)| {
        let speed = velocity.length();
        let farthest = position.abs().max_element();
        let least_move = farthest.next_up() - farthest;
        if speed > runaway {
            Some(FlightFault::Diverged)
        } else if speed > 0.0 && speed.max(usual) * flock.dt < least_move {
            Some(FlightFault::Rounding)
        } else {
            None
        }
    };
    boids.filter_map(fault_of).max()
}

pub(crate) fn check_entities(
    mut flocks: Query<(Entity, &CheckedFlock, &Residence, &mut FlockState)>,
    hash: Res<SpatialHash>,
) {
    for (entity, flock, residence, mut state) in &mut flocks {
        let step = state.step;
        if *residence != Residence::Entities || !is_due(flock, step) {
            continue;
        }
        let entries = hash.flocks.get(&entity).map(|hash| &hash.index.entries[..]);
        let entries = entries.unwrap_or_default();
        let stride = entries.len().div_ceil(SAMPLE).max(1);
        let sample = entries.iter().step_by(stride);
        let found = fault_among(flock, sample.map(|boid| (boid.position, boid.velocity)));
        state.note_flight(&flock.name, step, found);
    }
}
