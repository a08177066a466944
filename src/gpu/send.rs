//! Turns the state of flocks into jobs.

use std::time::Duration;

use bevy::{
    ecs::{entity_disabling::Disabled, system::SystemParam},
    prelude::*,
};

use super::{
    grid::Grid,
    jobs::{FlockJob, Job, Mailbox, Role},
    params::{Params, ReactionParams},
    props::pack_surroundings,
    record::BufferRecord,
    variant::Variant,
    whereabouts::StepLimit,
};
use crate::{
    flock::state::FlockState,
    model::engine::Engine,
    render::packed_boid::PackedBoid,
    simulation::{
        boid::Boid,
        clock::FlockClock,
        handover,
        hash::SpatialHash,
        residence::{Order, Orders, Residence},
        running::{Census, RunningFlock, RunningFlockItem},
        statistics::Statistics,
    },
    surroundings::nearby::{Nearby, Surroundings},
};

/// After a frame this slow, the next gets one step only. The CPU cannot see what a step costs here.
const SLOW_FRAME: Duration = Duration::from_millis(45);

/// Up to this many, a flock that is only reacted to gets cells as wide as the others can see.
const FEW_PREDATORS: u32 = 256;

fn flies_on_gpu(residence: &Residence) -> bool {
    matches!(residence, Residence::Gpu { .. })
}

/// Boids that a game spawns into a flock on the GPU move there.
pub(super) fn absorb_new_boids(
    flocks: Query<(Entity, &Residence)>,
    enabled: Query<(), With<Boid>>,
    hash: Res<SpatialHash>,
    mut commands: Commands,
) {
    for (flock, residence) in &flocks {
        if flies_on_gpu(residence) && hash.members(flock).any(|boid| enabled.contains(boid)) {
            commands.queue(move |world: &mut World| {
                handover::send_entities(world, flock);
            });
        }
    }
}

/// A disabled flock is included, so that its boids wait for it.
pub(super) fn orders(
    mut ordering: Query<(Entity, &mut Orders, &mut BufferRecord), Allow<Disabled>>,
    flocks: Query<RunningFlock, Allow<Disabled>>,
    mailbox: Res<Mailbox>,
) {
    for (flock, mut orders, mut record) in &mut ordering {
        for order in orders.drain(..) {
            if matches!(order, Order::Clear) {
                *record = BufferRecord {
                    epoch: record.epoch + 1,
                    ..default()
                };
            }
            mailbox.send(Job::Order(flock, order));
        }
    }
    let needs_buffers = |flock: &RunningFlockItem| {
        let on_gpu = flocks.iter().filter(|flock| flies_on_gpu(flock.residence));
        !flock.is_on_cpu() || watched_within(flock, on_gpu).is_some()
    };
    mailbox.keep(
        flocks
            .iter()
            .filter(needs_buffers)
            .map(|flock| flock.entity)
            .collect(),
    );
}

/// The widest radius at which any of the watchers reacts to a flock.
fn watched_within<'w, 's>(
    watched: &RunningFlockItem,
    watchers: impl Iterator<Item = RunningFlockItem<'w, 's>>,
) -> Option<f32> {
    watchers
        .flat_map(|watcher| &watcher.settings.reactions)
        .filter(|reaction| reaction.flock == watched.settings.name)
        .map(|reaction| reaction.radius)
        .reduce(f32::max)
}

/// What the jobs of a step are made from.
#[derive(SystemParam)]
pub(super) struct StepInputs<'w, 's> {
    flocks: Query<'w, 's, RunningFlock>,
    censuses: Query<'w, 's, &'static Census>,
    hash: Res<'w, SpatialHash>,
    surroundings: Res<'w, Surroundings>,
}

pub(super) fn step(
    inputs: StepInputs,
    mut records: Query<&mut BufferRecord>,
    mailbox: Res<Mailbox>,
    time: Option<Res<Time<Real>>>,
    mut clock: ResMut<FlockClock>,
) {
    if !inputs
        .flocks
        .iter()
        .any(|flock| flies_on_gpu(flock.residence))
    {
        return;
    }
    let jobs = inputs.flocks.iter().filter_map(|flock| {
        let nearby = inputs.surroundings.get(&flock.entity)?;
        let mut record = records.get_mut(flock.entity).ok()?;
        match flock.residence {
            Residence::Gpu { .. } => Some(inputs.flight(&flock, nearby, &mut record)),
            Residence::Entities => inputs.mirror(&flock, nearby),
            Residence::Returning => None,
        }
    });
    mailbox.send(Job::Step(jobs.collect()));
    if time.is_some_and(|time| time.delta() > SLOW_FRAME) {
        clock.use_up_frame();
    }
}

impl StepInputs<'_, '_> {
    /// The job for a flock that lives on the GPU.
    fn flight(
        &self,
        flock: &RunningFlockItem,
        nearby: &Nearby,
        record: &mut BufferRecord,
    ) -> FlockJob {
        let settings = flock.settings;
        let mut job = if flock.state.engine == Engine::GpuBrute {
            plain_job(flock, nearby, Role::AllPairs, None)
        } else {
            plain_job(
                flock,
                nearby,
                Role::Grid,
                (settings.nearest == 0).then(|| settings.reach()),
            )
        };
        job.params.first_new_id = record.next_id;
        record.next_id = self
            .censuses
            .get(flock.entity)
            .map_or(0, |census| census.next_id);
        let is_outdated = record.surroundings != nearby.revision;
        record.surroundings = nearby.revision;
        let on_cpu = self.flocks.iter().filter(|flock| flock.is_on_cpu());
        FlockJob {
            epoch: record.epoch,
            variant: Variant::new(settings, nearby.has),
            limit: StepLimit::new(
                settings,
                nearby.has.walls || nearby.has.perches,
                is_outdated,
            ),
            surroundings: is_outdated.then(|| pack_surroundings(nearby)),
            zones: nearby.zones.clone(),
            reactions: self.reactions(flock, nearby),
            wants_sample: watched_within(flock, on_cpu).is_some(),
            ..job
        }
    }

    /// The job for a flock on the CPU, if one on the GPU reacts to it.
    fn mirror(&self, flock: &RunningFlockItem, nearby: &Nearby) -> Option<FlockJob> {
        let on_gpu = self
            .flocks
            .iter()
            .filter(|flock| flies_on_gpu(flock.residence));
        let reach = watched_within(flock, on_gpu)?;
        let entries = &self.hash.flocks.get(&flock.entity)?.index.entries;
        let boids = entries
            .iter()
            .map(|boid| PackedBoid::new(boid.position, boid.velocity, 0, 0, 0.0));
        let cell_side = (flock.state.boids < FEW_PREDATORS).then_some(reach);
        Some(plain_job(
            flock,
            nearby,
            Role::Mirror(boids.collect()),
            cell_side,
        ))
    }

    fn reactions(&self, flock: &RunningFlockItem, ours: &Nearby) -> Vec<(Entity, ReactionParams)> {
        let mut reactions = Vec::new();
        for reaction in &flock.settings.reactions {
            for other in self
                .flocks
                .iter()
                .filter(|other| other.entity != flock.entity)
            {
                if other.settings.name == reaction.flock
                    && let Some(theirs) = self.surroundings.get(&other.entity)
                {
                    let params = ReactionParams::new(reaction, ours, theirs, other.settings);
                    reactions.push((other.entity, params));
                }
            }
        }
        reactions.retain(|(_, reaction)| reaction.is_sound());
        reactions
    }
}

/// A job with no surroundings and no reactions.
fn plain_job(
    flock: &RunningFlockItem,
    nearby: &Nearby,
    role: Role,
    cell_side: Option<f32>,
) -> FlockJob {
    let FlockState { step, boids, .. } = *flock.state;
    let grid = Grid::new(flock.settings, boids, cell_side);
    FlockJob {
        flock: flock.entity,
        epoch: 0,
        params: Params::new(flock.settings, step, grid, nearby),
        variant: default(),
        role,
        limit: default(),
        surroundings: None,
        zones: Vec::new(),
        reactions: Vec::new(),
        wants_sample: false,
    }
}

/// A zone may remove boids on the GPU, and the main world hears of that only later.
pub(super) fn note_zones(
    mut flocks: Query<(Entity, &mut Residence)>,
    surroundings: Res<Surroundings>,
) {
    for (flock, mut residence) in &mut flocks {
        let has_zones = surroundings
            .get(&flock)
            .is_some_and(|nearby| !nearby.zones.is_empty());
        if has_zones && flies_on_gpu(&residence) {
            *residence = Residence::Gpu {
                may_have_gaps: true,
            };
        }
    }
}

/// Asks for the statistics and snapshots that are due.
pub(super) fn requests(
    mut flocks: Query<(Entity, &Residence, &mut FlockState, Option<&Statistics>)>,
    mailbox: Res<Mailbox>,
) {
    for (flock, residence, mut state, statistics) in &mut flocks {
        if !flies_on_gpu(residence) {
            continue;
        }
        if statistics.is_some_and(|statistics| statistics.is_stale(&state)) {
            mailbox.send(Job::Measure(flock, state.step));
        }
        if state.wants_snapshot {
            state.wants_snapshot = false;
            mailbox.send(Job::Snapshot(flock, state.step));
        }
    }
}
