//! What the main world and the executor tell each other.

use std::sync::{
    Arc, Mutex,
    atomic::{AtomicBool, Ordering::Relaxed},
};

use bevy::{math::DVec3, prelude::*};

use super::{
    events::Events,
    params::{Params, ReactionParams},
    props::Packed,
    rule::OwnRule,
    usage::GpuUsage,
    variant::Variant,
    whereabouts::StepLimit,
};
use crate::{
    flock::boid_state::BoidState,
    parallel::locked,
    render::packed_boid::PackedBoid,
    simulation::{
        probe::{Answer, Probe},
        residence::Order,
        statistics::Statistics,
    },
};

pub(super) enum Job {
    /// With the epoch of the buffers that it is for.
    Order(Entity, u32, Order),
    /// One step of every flock that the GPU holds.
    Step(Vec<FlockJob>),
    Measure(Entity, u64),
    CheckFlight(Entity, u64),
    Snapshot(Entity, u64),
}

pub(super) struct FlockJob {
    pub flock: Entity,
    pub epoch: u32,
    /// That of its state.
    pub hopped: DVec3,
    pub params: Params,
    pub variant: Variant,
    pub role: Role,
    pub rule: Option<OwnRule>,
    pub limit: StepLimit,
    /// Given when they have changed.
    pub surroundings: Option<Packed>,
    pub zones: Vec<Entity>,
    /// Copies of its piloted boids, which are there for this step only.
    pub ghosts: Vec<BoidState>,
    pub reactions: Vec<(Entity, ReactionParams)>,
    pub hunters: Vec<(Entity, ReactionParams)>,
    /// A flock on the CPU reacts to this one.
    pub wants_sample: bool,
}

impl FlockJob {
    /// Whether the step has tallies or a log to read back.
    pub fn reports(&self) -> bool {
        !self.zones.is_empty() || !self.hunters.is_empty() || self.params.log_room > 0
    }

    pub fn is_mirror(&self) -> bool {
        matches!(self.role, Role::Mirror(_))
    }

    /// With no surroundings and no reactions.
    pub fn plain(flock: Entity, params: Params, role: Role) -> Self {
        Self {
            flock,
            epoch: 0,
            hopped: DVec3::ZERO,
            params,
            variant: default(),
            role,
            rule: None,
            limit: default(),
            surroundings: None,
            zones: Vec::new(),
            ghosts: Vec::new(),
            reactions: Vec::new(),
            hunters: Vec::new(),
            wants_sample: false,
        }
    }
}

pub(super) enum Role {
    Grid,
    AllPairs,
    /// A copy of a flock on the CPU, or of creatures, which is only sorted, for others to react to.
    Mirror(Vec<PackedBoid>),
}

pub(super) enum Report {
    /// How many boids a step removed, and what it counted in each zone.
    Counts {
        flock: Entity,
        epoch: u32,
        removed: u32,
        zones: Vec<ZoneTally>,
        events: Events,
    },
    Touched {
        epoch: u32,
        probe: Box<Probe>,
        answer: Answer,
    },
    Statistics(Entity, Statistics),
    Sample(Entity, Vec<BoidState>),
    FlightSample(Entity, u64, Vec<BoidState>),
    Snapshot(Entity, u64, Vec<BoidState>),
    Returned(Entity, Vec<BoidState>),
    Usage(GpuUsage),
    /// There is a new device, without the old one's buffers.
    BoidsLost,
    Failed(String),
}

pub(super) struct ZoneTally {
    pub zone: Entity,
    pub inside: u32,
    pub entered: u32,
}

/// A frame's work.
#[derive(Resource, Default)]
pub(super) struct Batch {
    pub jobs: Vec<Job>,
    /// The flocks whose buffers are still wanted.
    pub keep: Vec<Entity>,
}

/// Shared by the main world and the executor.
#[derive(Resource, Clone, Default)]
pub(super) struct Mailbox {
    batch: Arc<Mutex<Batch>>,
    reports: Arc<Mutex<Vec<Report>>>,
    is_held_up: Arc<AtomicBool>,
}

impl Mailbox {
    pub fn send(&self, job: Job) {
        locked(&self.batch).jobs.push(job);
    }

    pub fn keep(&self, flocks: Vec<Entity>) {
        locked(&self.batch).keep = flocks;
    }

    pub fn take_batch(&self) -> Batch {
        let mut batch = locked(&self.batch);
        Batch {
            jobs: std::mem::take(&mut batch.jobs),
            keep: batch.keep.clone(),
        }
    }

    /// Whether the executor has jobs that wait for a pipeline.
    pub fn is_held_up(&self) -> bool {
        self.is_held_up.load(Relaxed)
    }

    pub fn set_held_up(&self, is_held_up: bool) {
        self.is_held_up.store(is_held_up, Relaxed);
    }

    pub fn report(&self, report: Report) {
        locked(&self.reports).push(report);
    }

    pub fn take_reports(&self) -> Vec<Report> {
        std::mem::take(&mut locked(&self.reports))
    }
}
