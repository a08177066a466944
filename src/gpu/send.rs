//! Turns the state of flocks into jobs.

use std::time::Duration;

use bevy::{
    ecs::{entity_disabling::Disabled, system::SystemParam},
    prelude::*,
};

use super::{
    grid::Grid,
    jobs::{FlockJob, Job, Mailbox, Role},
    links::Links,
    params::Params,
    props::pack_surroundings,
    record::BufferRecord,
    rule::{Compiled, GpuRule},
    variant::Variant,
    whereabouts::StepLimit,
};
use crate::{
    flock::{Flock, boid_state::BoidState, state::FlockState},
    model::engine::Engine,
    render::packed_boid::PackedBoid,
    simulation::{
        boid::{Boid, Piloted, Position, Velocity},
        clock::FlockClock,
        handover,
        hash::SpatialHash,
        residence::{Order, Orders, Residence},
        running::{Census, RunningFlock, RunningFlockItem},
        statistics::Statistics,
    },
    spatial::{Entry, Index},
    surroundings::nearby::{Nearby, Surroundings},
};

/// After a frame this slow, the next gets one step only. The CPU cannot see what a step costs here.
const SLOW_FRAME: Duration = Duration::from_millis(45);

/// As in `shaders/common.wgsl`.
const GHOST: u32 = u32::MAX - 1;

/// Up to this many, a flock that is only reacted to gets cells as wide as the others can see.
const FEW_PREDATORS: u32 = 256;

fn flies_on_gpu(residence: &Residence) -> bool {
    matches!(residence, Residence::Gpu { .. })
}

/// Steps would pile up behind one that waits for a pipeline, and then all come in one frame.
pub(super) fn hold_clock(mailbox: Res<Mailbox>, mut clock: ResMut<FlockClock>) {
    if mailbox.is_held_up() {
        clock.use_up_frame();
    }
}

/// Boids that a game spawns into a flock on the GPU move there.
pub(super) fn absorb_new_boids(
    flocks: Query<(Entity, &Residence)>,
    enabled: Query<(), (With<Boid>, Without<Piloted>)>,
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
    links: Res<Links>,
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
            mailbox.send(Job::Order(flock, record.epoch, order));
        }
    }
    let on_gpu = flocks.iter().filter(|flock| !flock.is_on_cpu());
    let mirrors = links
        .iter()
        .filter(|link| link.is_from_gpu)
        .map(|link| link.to);
    mailbox.keep(on_gpu.map(|flock| flock.entity).chain(mirrors).collect());
}

type PilotedBoid = (&'static Boid, &'static Position, &'static Velocity);

/// What the jobs of a step are made from.
#[derive(SystemParam)]
pub(super) struct StepInputs<'w, 's> {
    flocks: Query<'w, 's, RunningFlock>,
    censuses: Query<'w, 's, &'static Census>,
    hash: Res<'w, SpatialHash>,
    surroundings: Res<'w, Surroundings>,
    links: Res<'w, Links>,
    piloted: Query<'w, 's, PilotedBoid, With<Piloted>>,
    rules: Query<'w, 's, (&'static GpuRule, &'static Compiled)>,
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
            Residence::Entities => inputs.mirror(&flock),
            Residence::Returning => None,
        }
    });
    mailbox.send(Job::Step(jobs.chain(inputs.creatures()).collect()));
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
        let (role, cell_side) = if flock.state.engine == Engine::GpuBrute {
            (Role::AllPairs, None)
        } else {
            (
                Role::Grid,
                (settings.nearest == 0).then(|| settings.reach()),
            )
        };
        let grid = Grid::new(settings, flock.state.boids, cell_side);
        let params = Params::new(settings, flock.state.step, grid, nearby);
        let mut job = FlockJob::plain(flock.entity, params, role);
        job.hunters = self.links.of(flock.entity, true);
        if nearby.has.zones || nearby.has.perches || !job.hunters.is_empty() {
            job.params.log_room = settings.gpu_events;
        }
        job.params.first_new_id = record.next_id;
        record.next_id = self
            .censuses
            .get(flock.entity)
            .map_or(0, |census| census.next_id);
        let is_outdated = record.surroundings != nearby.revision;
        record.surroundings = nearby.revision;
        let rule = self.rules.get(flock.entity).ok();
        let rule = rule.and_then(|(rule, compiled)| compiled.for_step(rule));
        FlockJob {
            epoch: record.epoch,
            hopped: flock.state.hopped,
            variant: Variant::new(settings, nearby.has, rule.as_ref().map(|it| &*it.program)),
            rule,
            limit: StepLimit::new(
                settings,
                nearby.has.walls || nearby.has.perches,
                is_outdated,
            ),
            surroundings: is_outdated.then(|| pack_surroundings(nearby)),
            zones: nearby.zones.clone(),
            ghosts: self.ghosts(flock.entity),
            reactions: self.links.of(flock.entity, false),
            wants_sample: self.links.widest_to(flock.entity, false).is_some(),
            ..job
        }
    }

    fn ghosts(&self, flock: Entity) -> Vec<BoidState> {
        let own = self.piloted.iter().filter(|(boid, ..)| boid.flock == flock);
        own.map(|(_, position, velocity)| BoidState {
            id: GHOST,
            ..BoidState::new(position.0, velocity.0)
        })
        .collect()
    }

    /// The job for a flock on the CPU, if one on the GPU reacts to it.
    fn mirror(&self, flock: &RunningFlockItem) -> Option<FlockJob> {
        let reach = self.links.widest_to(flock.entity, true)?;
        let hash = self.hash.flocks.get(&flock.entity)?;
        // So that a catch can name its hunter.
        let id = |slot| {
            let boid = hash.members.in_index(hash.index.row_at(slot));
            boid.map_or(GHOST, Entity::index_u32)
        };
        Some(mirror_job(
            (flock.entity, flock.settings),
            &hash.index,
            reach,
            id,
        ))
    }

    /// The jobs for the creatures that flocks on the GPU react to.
    fn creatures(&self) -> impl Iterator<Item = FlockJob> {
        self.links.iter().filter_map(|link| {
            let targets = &self.surroundings.get(&link.from)?.targets;
            let creatures = targets.creatures.get(link.creatures?)?;
            let seen = (link.to, &creatures.flock);
            Some(mirror_job(seen, &creatures.index, link.radius, |_| 0))
        })
    }
}

fn mirror_job(
    (entity, flock): (Entity, &Flock),
    index: &Index,
    reach: f32,
    id: impl Fn(usize) -> u32,
) -> FlockJob {
    let pack = |(slot, boid): (usize, &Entry)| {
        PackedBoid::new(boid.position, boid.velocity, id(slot), 0, 0.0)
    };
    let boids: Vec<_> = index.entries.iter().enumerate().map(pack).collect();
    let count = boids.len() as u32;
    let grid = Grid::new(flock, count, (count < FEW_PREDATORS).then_some(reach));
    FlockJob::plain(entity, Params::sorting(grid), Role::Mirror(boids))
}

/// A zone or a hunter may remove boids on the GPU, and the main world hears of that only later.
pub(super) fn note_gaps(
    mut flocks: Query<(Entity, &mut Residence)>,
    surroundings: Res<Surroundings>,
    links: Res<Links>,
) {
    for (flock, mut residence) in &mut flocks {
        let has_zones = surroundings
            .get(&flock)
            .is_some_and(|nearby| !nearby.zones.is_empty());
        if flies_on_gpu(&residence) && (has_zones || !links.of(flock, true).is_empty()) {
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
