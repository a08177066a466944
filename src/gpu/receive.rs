//! Takes in what the GPU has reported.

use bevy::prelude::*;

use super::jobs::{Mailbox, Report};
use crate::{
    flock::{boid_state::BoidState, state::FlockState},
    model::engine::Engine,
    parallel::Threads,
    simulation::{
        hash::SpatialHash,
        population::{house, with_state},
        residence::GpuSupport,
        snapshot::Snapshot,
        statistics::Statistics,
    },
    spatial::Entry,
    surroundings::{
        components::{Zone, ZoneAction},
        zones::ZoneCount,
    },
};

pub(super) fn reports(world: &mut World) {
    for report in world.resource::<Mailbox>().take_reports() {
        match report {
            Report::Usage(usage) => world.insert_resource(usage),
            Report::Counts {
                flock,
                era,
                removed,
                zones,
            } => take_counts(world, flock, era, removed, zones),
            Report::Statistics(flock, measured) => {
                if let Ok((mut state, mut statistics)) = world
                    .query::<(&mut FlockState, &mut Statistics)>()
                    .get_mut(world, flock)
                {
                    (state.mean_neighbors, *statistics) = (measured.mean_neighbors, measured);
                }
            }
            Report::Sample(flock, boids) => index_sample(world, flock, &boids),
            Report::Snapshot(flock, step, boids) => {
                world.write_message(Snapshot { flock, step, boids });
            }
            Report::Returned(flock, boids) => with_state(world, flock, |world, state| {
                if std::mem::take(&mut state.returning) {
                    (state.engine, state.boids, state.unsettled) = (Engine::Grid, 0, true);
                    house(world, flock, state, boids.into_iter());
                }
            }),
            Report::BoidsLost => restart_gpu_flocks(world),
            Report::Failed(why) => {
                if let Some(mut support) = world
                    .get_resource_mut::<GpuSupport>()
                    .filter(|support| support.most_boids > 0)
                {
                    (support.most_boids, support.limit) = (0, format!("the device failed ({why})"));
                    restart_gpu_flocks(world);
                }
            }
        }
    }
}

fn take_counts(
    world: &mut World,
    flock: Entity,
    era: u32,
    removed: u32,
    zones: Vec<(Entity, u32, u32)>,
) {
    let Some(mut state) = world
        .get_mut::<FlockState>(flock)
        .filter(|state| state.engine.is_gpu() && state.on_gpu.era == era)
    else {
        return;
    };
    state.boids = state.boids.saturating_sub(removed);
    for (zone, inside, entered) in zones {
        let removes = world
            .get::<Zone>(zone)
            .is_some_and(|zone| zone.action == ZoneAction::Remove);
        if let Some(mut count) = world.get_mut::<ZoneCount>(zone) {
            count.report_from_gpu(flock, inside, entered, removes);
        }
    }
}

/// Lets flocks on the CPU find boids of this one. They have no entities, so a game's queries do not.
fn index_sample(world: &mut World, entity: Entity, boids: &[BoidState]) {
    let on_gpu = world
        .get::<FlockState>(entity)
        .filter(|state| state.engine.is_gpu());
    if let Some(flock) = on_gpu.and_then(|state| state.settings.clone()) {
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

/// Their boids went with the device, but their settings are safe in the main world.
fn restart_gpu_flocks(world: &mut World) {
    for mut state in world
        .query::<&mut FlockState>()
        .iter_mut(world)
        .filter(|state| state.engine.is_gpu())
    {
        warn!("a flock's boids were lost with the GPU, so it starts again");
        (state.returning, state.wants_restart) = (false, true);
    }
}
