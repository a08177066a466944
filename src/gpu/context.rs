//! What jobs are carried out with: the device, every flock's buffers, the pipelines, and the reads
//! that are on their way.

use std::sync::Arc;

use bevy::{ecs::entity::EntityHashMap, math::DVec3, prelude::*};

use super::{
    buffers::{FlockBuffers, Target},
    carried::Layout,
    device::{Device, Gpu},
    passes::{GROUP, Pass},
    pipelines::Pipelines,
    readback::Readbacks,
    variant::Variant,
};
use crate::{
    background::Worker,
    simulation::{probe::Probe, residence::Promise},
};

/// The workgroups in one row of a dispatch. A dimension holds at most 65,535.
const WIDEST: u32 = 1 << 15;

pub(super) struct Context {
    pub device: Device,
    pub flocks: EntityHashMap<FlockBuffers>,
    pub readbacks: Readbacks<Request>,
    pub pipelines: Pipelines,
}

/// What a readback is.
pub(super) enum Request {
    Timestamps,
    Flock {
        flock: Entity,
        /// Of the buffers that it is from.
        generation: u64,
        contents: Contents,
    },
}

pub(super) enum Contents {
    /// The number of boids at the start of a step, then the step's tallies.
    Counts {
        epoch: u32,
        added: u64,
        zones: Vec<Entity>,
        hunters: Vec<Entity>,
        hopped: DVec3,
    },
    Statistics {
        step: u64,
    },
    Touched {
        epoch: u32,
        probe: Box<Probe>,
    },
    /// The box around the boids.
    Extent,
    /// For a flock on the CPU to react to.
    Sample,
    FlightSample {
        step: u64,
    },
    /// Boids and what they carry.
    Boids {
        layout: Layout,
        purpose: BoidsFor,
    },
}

pub(super) enum BoidsFor {
    /// Of this step.
    Snapshot(u64),
    Checkpoint(Arc<Promise>),
    Entities,
}

impl Request {
    pub fn new(flock: Entity, buffers: &FlockBuffers, contents: Contents) -> Self {
        Self::Flock {
            flock,
            generation: buffers.generation,
            contents,
        }
    }
}

/// One dispatch for one flock.
pub(super) struct Dispatch<'a> {
    pub flock: Entity,
    pub pass: Pass,
    pub variant: Variant,
    /// Workgroups; with none given, enough for the flock's slots.
    pub groups: Option<u32>,
    pub target: Option<&'a Target>,
}

impl Dispatch<'_> {
    pub fn new(flock: Entity, pass: Pass, groups: Option<u32>) -> Self {
        Self {
            flock,
            pass,
            variant: default(),
            groups,
            target: None,
        }
    }
}

impl Context {
    pub fn new(gpu: Gpu, compiler: Worker) -> Self {
        Self {
            pipelines: Pipelines::new(&gpu.device, compiler),
            readbacks: Readbacks::new(&gpu),
            device: Device {
                gpu,
                usage: default(),
            },
            flocks: default(),
        }
    }

    /// A flock's buffers, new if it has none in this role.
    pub fn buffers(&mut self, flock: Entity, is_mirror: bool) -> (&mut FlockBuffers, &mut Device) {
        if self
            .flocks
            .get(&flock)
            .is_some_and(|buffers| buffers.is_mirror != is_mirror)
        {
            self.flocks.remove(&flock);
        }
        let buffers = self
            .flocks
            .entry(flock)
            .or_insert_with(|| FlockBuffers::new(&mut self.device));
        (buffers, &mut self.device)
    }

    pub fn dispatch(&mut self, commands: &mut wgpu::ComputePass, dispatch: Dispatch) {
        let Dispatch {
            flock,
            pass,
            variant,
            groups,
            target,
        } = dispatch;
        let Some(buffers) = self.flocks.get_mut(&flock) else {
            return;
        };
        let Some((pipeline, layout)) = self.pipelines.get(pass, variant) else {
            error_once!("{} ran before its pipeline was ready", pass.entry_point());
            return;
        };
        let groups = groups.unwrap_or(buffers.slots.div_ceil(GROUP));
        let rows = groups.div_ceil(WIDEST).max(1);
        commands.set_pipeline(pipeline);
        commands.set_bind_group(
            0,
            &buffers.bind_group(&self.device, pass, layout, target),
            &[],
        );
        commands.dispatch_workgroups(groups.div_ceil(rows), rows, 1);
    }

    /// The same in a compute pass of its own.
    pub fn dispatch_alone(&mut self, encoder: &mut wgpu::CommandEncoder, dispatch: Dispatch) {
        self.dispatch(&mut encoder.begin_compute_pass(&default()), dispatch);
    }

    /// Whether a read of this flock is on its way whose contents pass a test.
    pub fn is_reading(&self, wanted: Entity, test: impl Fn(&Contents) -> bool) -> bool {
        self.readbacks.pending().any(|request| match request {
            Request::Flock {
                flock, contents, ..
            } => *flock == wanted && test(contents),
            Request::Timestamps => false,
        })
    }
}
