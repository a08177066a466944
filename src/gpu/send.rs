//! Turns the state of flocks into jobs.

use std::time::Duration;

use bevy::{ecs::entity_disabling::Disabled, prelude::*};

use super::{
    jobs::{FlockJob, Job, Mailbox, Role},
    params::{Grid, Params, ReactionParams, pack_surroundings},
    pipelines::Variant,
};
use crate::{
    model::flock::{Engine, Flock},
    render::packed_boid::PackedBoid,
    simulation::{
        boid::Boid,
        clock::FlockClock,
        hash::SpatialHash,
        population::{send_to_gpu, with_state},
        residence::{OnGpu, Order},
        state::FlockState,
        statistics::Statistics,
    },
    surroundings::compile::Surroundings,
};

/// After a frame this slow, the next gets one step only. The CPU cannot see what a step costs the GPU.
const SLOW_FRAME: Duration = Duration::from_millis(45);

/// Boids that a game spawns into a flock on the GPU move there.
pub(super) fn absorb_new_boids(
    boids: Query<&Boid, Added<Boid>>,
    flocks: Query<(Entity, &FlockState)>,
    mut commands: Commands,
) {
    for (flock, state) in &flocks {
        if state.engine.is_gpu() && !state.returning && boids.iter().any(|boid| boid.flock == flock)
        {
            commands.queue(move |world: &mut World| {
                with_state(world, flock, |world, state| {
                    send_to_gpu(world, flock, state)
                })
            });
        }
    }
}

/// A disabled flock is included, so that its boids wait for it.
pub(super) fn orders(
    mut flocks: Query<(Entity, &mut FlockState), Allow<Disabled>>,
    mailbox: Res<Mailbox>,
) {
    for (flock, mut state) in flocks
        .iter_mut()
        .filter(|(_, state)| !state.orders.is_empty())
    {
        let state = &mut *state;
        for order in state.orders.drain(..) {
            if matches!(order, Order::Clear) {
                state.on_gpu = OnGpu {
                    era: state.on_gpu.era + 1,
                    ..default()
                };
            }
            mailbox.send(Job::Order(flock, order));
        }
    }
    let is_wanted = |state: &FlockState| {
        state.engine.is_gpu()
            || watched_within(state, true, flocks.iter().map(|(_, state)| state)).is_some()
    };
    mailbox.keep(
        flocks
            .iter()
            .filter(|(_, state)| is_wanted(state))
            .map(|(flock, _)| flock)
            .collect(),
    );
}

fn flying(state: &FlockState) -> Option<&Flock> {
    state
        .settings
        .as_ref()
        .filter(|_| state.engine.is_gpu() && !state.returning)
}

/// The widest radius at which flocks on the GPU, or else on the CPU, react to this one.
fn watched_within<'a>(
    watched: &FlockState,
    by_gpu: bool,
    flocks: impl Iterator<Item = &'a FlockState>,
) -> Option<f32> {
    let watchers = flocks.filter_map(|state| {
        if by_gpu {
            flying(state)
        } else {
            state.on_cpu()
        }
    });
    let reactions = watchers
        .flat_map(|flock| &flock.reactions)
        .filter(|reaction| watched.is_named(&reaction.flock));
    reactions.map(|reaction| reaction.radius).reduce(f32::max)
}

pub(super) fn step(
    mut flocks: Query<(Entity, &mut FlockState)>,
    (hash, surroundings, mailbox): (Res<SpatialHash>, Res<Surroundings>, Res<Mailbox>),
    time: Option<Res<Time<Real>>>,
    mut clock: ResMut<FlockClock>,
) {
    if !flocks.iter().any(|(_, state)| flying(state).is_some()) {
        return;
    }
    let states = || flocks.iter().map(|(_, state)| state);
    let job =
        |(entity, state): (Entity, &FlockState)| {
            let (flock, nearby) = (
                state.settings.as_ref().filter(|_| !state.returning)?,
                surroundings.get(&entity)?,
            );
            let (role, reach) =
                match state.engine {
                    Engine::Gpu => (Role::Grid, (flock.nearest == 0).then(|| flock.reach())),
                    Engine::GpuBrute => (Role::AllPairs, None),
                    _ => {
                        let reach = watched_within(state, true, states())?;
                        let boids =
                            hash.flocks.get(&entity)?.index.entries.iter().map(|boid| {
                                PackedBoid::new(boid.position, boid.velocity, 0, 0, 0.0)
                            });
                        // A few predators get cells as wide as their prey can see, and a crowd finer ones.
                        (
                            Role::Mirror(boids.collect()),
                            (state.boids < 256).then_some(reach),
                        )
                    }
                };
            let params = Params::new(
                flock,
                state.step,
                state.boids,
                Grid::new(flock, state.boids, reach),
                nearby,
            );
            let mut job = FlockJob {
                flock: entity,
                era: state.on_gpu.era,
                params,
                variant: default(),
                role,
                surroundings: None,
                zones: Vec::new(),
                reactions: Vec::new(),
                wants_sample: false,
            };
            if state.engine.is_gpu() {
                job.variant = Variant::new(flock, !nearby.props.is_empty());
                job.surroundings = (state.on_gpu.surroundings != nearby.revision)
                    .then(|| pack_surroundings(nearby));
                job.zones.clone_from(&nearby.zones);
                job.wants_sample = watched_within(state, false, states()).is_some();
                for reaction in &flock.reactions {
                    for (other, theirs) in flocks.iter().filter(|(other, theirs)| {
                        *other != entity && theirs.is_named(&reaction.flock)
                    }) {
                        let found = surroundings.get(&other).zip(theirs.settings.as_ref());
                        job.reactions.extend(found.map(|(there, theirs)| {
                            (other, ReactionParams::new(reaction, nearby, there, theirs))
                        }));
                    }
                }
            }
            job.reactions.retain(|(_, reaction)| reaction.is_sound());
            Some(job)
        };
    mailbox.send(Job::Step(flocks.iter().filter_map(job).collect()));
    for (entity, mut state) in flocks
        .iter_mut()
        .filter(|(_, state)| flying(state).is_some())
    {
        if let Some(nearby) = surroundings.get(&entity) {
            state.on_gpu.surroundings = nearby.revision;
            state.on_gpu.has_met_zones |= !nearby.zones.is_empty();
        }
    }
    if time.is_some_and(|time| time.delta() > SLOW_FRAME) {
        clock.use_up_frame();
    }
}

pub(super) fn requests(
    mut flocks: Query<(Entity, &mut FlockState, Option<&Statistics>)>,
    mailbox: Res<Mailbox>,
) {
    for (flock, mut state, statistics) in flocks
        .iter_mut()
        .filter(|(_, state, _)| flying(state).is_some())
    {
        if statistics.is_some_and(|statistics| statistics.is_stale(&state)) {
            mailbox.send(Job::Measure(flock, state.step));
        }
        if state.wants_snapshot {
            state.wants_snapshot = false;
            mailbox.send(Job::Snapshot(flock, state.step));
        }
    }
}
