//! Has a flock on the GPU checked as `simulation/check_flight.rs` says, from a sample.

use bevy::prelude::*;

use super::jobs::{Job, Mailbox};
use crate::{
    flock::{boid_state::BoidState, state::FlockState},
    simulation::{
        check_flight::{fault_among, is_due},
        residence::Residence,
        running::{CheckedFlock, RunningFlock},
    },
};

pub(super) fn ask_for_samples(flocks: Query<RunningFlock>, mailbox: Res<Mailbox>) {
    for flock in &flocks {
        let step = flock.state.step;
        if matches!(flock.residence, Residence::Gpu { .. }) && is_due(flock.settings, step) {
            mailbox.send(Job::CheckFlight(flock.entity, step));
        }
    }
}

pub(super) fn take_sample(world: &mut World, flock: Entity, step: u64, sample: &[BoidState]) {
    let mut flocks = world.query::<(&CheckedFlock, &mut FlockState)>();
    // A sample from a later step is from before a restart.
    if let Ok((flock, mut state)) = flocks.get_mut(world, flock)
        && step < state.step
    {
        let boids = sample.iter().map(|boid| (boid.position, boid.velocity));
        state.note_flight(&flock.name, step, fault_among(flock, boids));
    }
}
