//! Takes in what the GPU has reported.

use bevy::prelude::*;

use super::{
    check_flight,
    jobs::{Mailbox, Report, ZoneTally},
    record::BufferRecord,
};
use crate::{
    flock::{boid_state::BoidState, state::FlockState},
    model::engine::Engine,
    parallel::Threads,
    simulation::{
        choose_engine::GpuSupport, handover, hash::SpatialHash, residence::Residence,
        running::CheckedFlock, snapshot::Snapshot, statistics::Statistics,
    },
    spatial::Entry,
    surroundings::zone::{Zone, ZoneAction, count::ZoneCount},
};

pub(super) fn reports(world: &mut World) {
    for report in world.resource::<Mailbox>().take_reports() {
        match report {
            Report::Usage(usage) => world.insert_resource(usage),
            Report::Counts {
                flock,
                epoch,
                removed,
                zones,
                events,
            } => {
                if is_current(world, flock, epoch) {
                    take_counts(world, flock, removed, zones);
                    events.announce(world, flock);
                }
            }
            Report::Touched {
                epoch,
                probe,
                answer,
            } => {
                if probe.effect.removes() && is_current(world, answer.flock, epoch) {
                    take_counts(world, answer.flock, answer.count, Vec::new());
                }
                probe.answers.add(answer);
            }
            Report::Statistics(flock, measured) => take_statistics(world, flock, measured),
            Report::Sample(flock, boids) => index_sample(world, flock, &boids),
            Report::FlightSample(flock, step, boids) => {
                check_flight::take_sample(world, flock, step, &boids);
            }
            Report::Snapshot(flock, step, boids) => {
                world.write_message(Snapshot { flock, step, boids });
            }
            Report::Returned(flock, boids) => {
                handover::take_back(world, flock, boids);
            }
            Report::BoidsLost => restart_gpu_flocks(world),
            Report::Failed(why) => give_up_device(world, &why),
        }
    }
}

fn has_boids_on_gpu(world: &World, flock: Entity) -> bool {
    world
        .get::<Residence>(flock)
        .is_some_and(|residence| *residence != Residence::Entities)
}

/// Whether a report is about the boids that a flock has now.
fn is_current(world: &World, flock: Entity, epoch: u32) -> bool {
    let record = world.get::<BufferRecord>(flock);
    record.is_some_and(|record| record.epoch == epoch) && has_boids_on_gpu(world, flock)
}

fn take_counts(world: &mut World, flock: Entity, removed: u32, zones: Vec<ZoneTally>) {
    if let Some(mut state) = world.get_mut::<FlockState>(flock) {
        state.boids = state.boids.saturating_sub(removed);
    }
    for ZoneTally {
        zone,
        inside,
        entered,
    } in zones
    {
        let removes = world
            .get::<Zone>(zone)
            .is_some_and(|zone| zone.action == ZoneAction::Remove);
        if let Some(mut count) = world.get_mut::<ZoneCount>(zone) {
            count.report_from_gpu(flock, inside, entered, removes);
        }
    }
}

fn take_statistics(world: &mut World, flock: Entity, measured: Statistics) {
    let mut flocks = world.query::<(&mut FlockState, &mut Statistics)>();
    if let Ok((mut state, mut statistics)) = flocks.get_mut(world, flock) {
        state.mean_neighbors = measured.mean_neighbors;
        *statistics = measured;
    }
}

/// Lets flocks on the CPU find boids of this one. They have no entities, so a game's queries don't.
fn index_sample(world: &mut World, entity: Entity, boids: &[BoidState]) {
    if has_boids_on_gpu(world, entity)
        && let Some(flock) = world.get::<CheckedFlock>(entity).cloned()
    {
        let mut hash = world.resource_mut::<SpatialHash>();
        let index = &mut hash.flocks.entry(entity).or_default().index;
        index.entries.clear();
        index.entries.extend(
            boids
                .iter()
                .map(|boid| Entry::new(&flock, boid.position, boid.velocity)),
        );
        index.rebuild(&flock, Engine::Tree, Threads(1));
    }
}

fn give_up_device(world: &mut World, why: &str) {
    if let Some(mut support) = world.get_resource_mut::<GpuSupport>()
        && support.most_boids > 0
    {
        support.most_boids = 0;
        support.limit = format!("the device failed ({why})");
        restart_gpu_flocks(world);
    }
}

/// Their boids went with the device, but their settings are safe in the main world.
fn restart_gpu_flocks(world: &mut World) {
    let mut flocks = world.query::<(&mut Residence, &mut FlockState)>();
    for (mut residence, mut state) in flocks.iter_mut(world) {
        if *residence != Residence::Entities {
            warn!("a flock's boids were lost with the GPU, so it starts again");
            handover::lose(&mut residence, &mut state);
        }
    }
}
