//! Carries out jobs on a device.

use bevy::{ecs::entity::EntityHashMap, prelude::*};

use super::{
    buffers::{BOID_BYTES, CARRIED_BYTES, Device, FlockBuffers, PARTIALS},
    device::Gpu,
    jobs::{Batch, Job, Mailbox, Report},
    params::Params,
    passes::{GROUP, Pass},
    pipelines::Pipelines,
    readback::{self, Purpose, Readbacks},
    stages::{STAGES, Timer},
    variant::Variant,
};
use crate::simulation::residence::Order;

#[derive(Resource)]
pub(super) struct Executor {
    pub(super) device: Device,
    pub(super) flocks: EntityHashMap<FlockBuffers>,
    pub(super) readbacks: Readbacks,
    pub(super) timer: Option<Timer>,
    pipelines: Pipelines,
    mailbox: Mailbox,
}

/// One dispatch for one flock.
pub(super) struct Dispatch<'a> {
    pub flock: Entity,
    pub pass: Pass,
    pub variant: Variant,
    /// Workgroups; with none given, enough for the flock's slots.
    pub groups: Option<u32>,
    pub other: Option<&'a (usize, [wgpu::Buffer; 2])>,
}

impl Dispatch<'_> {
    pub fn new(flock: Entity, pass: Pass, groups: Option<u32>) -> Self {
        Self {
            flock,
            pass,
            variant: default(),
            groups,
            other: None,
        }
    }
}

impl Executor {
    pub fn new(gpu: Gpu, mailbox: Mailbox) -> Self {
        let mut device = Device {
            gpu,
            usage: default(),
        };
        let timer = device.gpu.is_timed.then(|| Timer::new(&mut device));
        Self {
            device,
            flocks: default(),
            readbacks: default(),
            timer,
            pipelines: default(),
            mailbox,
        }
    }

    pub fn run(&mut self, batch: Batch) {
        for job in batch
            .jobs
            .into_iter()
            .take(if self.device.gpu.failure.get().is_some() {
                0
            } else {
                usize::MAX
            })
        {
            match job {
                Job::Order(flock, order) => self.obey(flock, order),
                Job::Step(flocks) => self.step(flocks),
                Job::Measure(flock, step) => self.measure(flock, step),
                Job::Snapshot(flock, step) => self.read_boids(flock, Some(step)),
            }
        }
        self.flocks.retain(|flock, _| batch.keep.contains(flock));
        self.collect(wgpu::PollType::Poll);
    }

    pub fn wait(&mut self) {
        self.collect(wgpu::PollType::wait_indefinitely());
    }

    /// A flock's boids from before and after the last step, and their number.
    pub fn drawable(&self, flock: Entity) -> Option<([wgpu::Buffer; 2], u32)> {
        let buffers = self
            .flocks
            .get(&flock)
            .filter(|buffers| !buffers.is_mirror)?;
        Some((
            [buffers.sorted.clone(), buffers.boids.clone()],
            buffers.slots,
        ))
    }

    /// A flock's buffers, new if it has none in this role.
    pub(super) fn buffers(
        &mut self,
        flock: Entity,
        is_mirror: bool,
    ) -> (&mut FlockBuffers, &mut Device) {
        if self
            .flocks
            .get(&flock)
            .is_some_and(|buffers| buffers.is_mirror != is_mirror)
        {
            self.flocks.remove(&flock);
        }
        (
            self.flocks
                .entry(flock)
                .or_insert_with(|| FlockBuffers::new(&mut self.device)),
            &mut self.device,
        )
    }

    pub(super) fn dispatch(&mut self, commands: &mut wgpu::ComputePass, dispatch: Dispatch) {
        const WIDEST: u32 = 1 << 15;
        let Some(buffers) = self.flocks.get_mut(&dispatch.flock) else {
            return;
        };
        let (pipeline, layout) =
            self.pipelines
                .get(&self.device.gpu.device, dispatch.pass, dispatch.variant);
        let groups = dispatch.groups.unwrap_or(buffers.slots.div_ceil(GROUP));
        let rows = groups.div_ceil(WIDEST).max(1);
        commands.set_pipeline(pipeline);
        commands.set_bind_group(
            0,
            buffers.bind_group(&self.device, dispatch.pass, layout, dispatch.other),
            &[],
        );
        commands.dispatch_workgroups(groups.div_ceil(rows), rows, 1);
    }

    fn obey(&mut self, flock: Entity, order: Order) {
        match order {
            Order::Clear => _ = self.flocks.remove(&flock),
            Order::Add(boids) => {
                let (buffers, device) = self.buffers(flock, false);
                buffers.add(device, &boids);
            }
            Order::RemoveFromId(first_removed_id) => {
                let (buffers, device) = self.buffers(flock, false);
                buffers.set_params(device, Params::removing_from(first_removed_id));
                buffers.bound = buffers.bound.min(first_removed_id);
                let mut encoder = device.encoder();
                self.dispatch(
                    &mut encoder.begin_compute_pass(&default()),
                    Dispatch::new(flock, Pass::RemoveNewest, None),
                );
                self.device.submit(encoder);
            }
            Order::Return => self.read_boids(flock, None),
        }
    }

    fn measure(&mut self, flock: Entity, step: u64) {
        if self.readbacks.is_pending(flock, |purpose| {
            matches!(purpose, Purpose::Statistics { .. })
        }) {
            return;
        }
        let (buffers, device) = self.buffers(flock, false);
        buffers.set_params(device, default());
        let (partials, owner, mut encoder) = (
            buffers.partials.clone(),
            (flock, buffers.generation),
            device.encoder(),
        );
        for pass in [Pass::SumPositions, Pass::SumMotion] {
            self.dispatch(
                &mut encoder.begin_compute_pass(&default()),
                Dispatch::new(flock, pass, Some(PARTIALS)),
            );
        }
        self.readbacks.start(
            &mut self.device,
            &mut encoder,
            owner,
            Purpose::Statistics { step },
            &[(&partials, 0, partials.size())],
        );
        self.device.submit(encoder);
    }

    /// For a snapshot of this step, or with none to return the boids to the CPU.
    fn read_boids(&mut self, flock: Entity, step: Option<u64>) {
        self.buffers(flock, false);
        let (buffers, mut encoder) = (&self.flocks[&flock], self.device.encoder());
        let slots = u64::from(buffers.slots);
        let carried = if buffers.carries() {
            slots * CARRIED_BYTES
        } else {
            0
        };
        let parts = [
            (&buffers.boids, 0, slots * BOID_BYTES),
            (&buffers.carried, 0, carried),
        ];
        // Both parts share one staging buffer, which has the device's size limit too.
        let parts =
            &parts[..if parts[0].2 + carried <= self.device.gpu.device.limits().max_buffer_size {
                2
            } else {
                1
            }];
        let purpose = Purpose::Boids {
            slots: buffers.slots,
            step,
        };
        self.readbacks.start(
            &mut self.device,
            &mut encoder,
            (flock, buffers.generation),
            purpose,
            parts,
        );
        self.device.submit(encoder);
    }

    fn collect(&mut self, how: wgpu::PollType) {
        let Self {
            device,
            flocks,
            mailbox,
            ..
        } = self;
        // A device that has failed says so through its callbacks.
        device.gpu.device.poll(how).ok();
        self.readbacks.finish(|readback, bytes| {
            let (flock, current) = (
                readback.flock,
                flocks
                    .get_mut(&readback.flock)
                    .filter(|buffers| buffers.generation == readback.generation),
            );
            mailbox.report(match (&readback.purpose, current) {
                (Purpose::Boids { slots, step }, _) => {
                    match (readback::boids(bytes, *slots as usize), *step) {
                        (boids, Some(step)) => Report::Snapshot(flock, step, boids),
                        (boids, None) => Report::Returned(flock, boids),
                    }
                }
                (Purpose::Timestamps, _) => {
                    let durations =
                        readback::durations(bytes, device.gpu.queue.get_timestamp_period());
                    return device.usage.passes = STAGES
                        .map(str::to_owned)
                        .into_iter()
                        .zip(durations)
                        .collect();
                }
                (_, None) => return,
                (Purpose::Statistics { step }, _) => {
                    Report::Statistics(flock, readback::statistics(bytes, *step))
                }
                (Purpose::Sample, _) => Report::Sample(flock, readback::boids(bytes, usize::MAX)),
                (
                    Purpose::Counts {
                        epoch,
                        added,
                        zones,
                    },
                    Some(buffers),
                ) => {
                    let (sorted, removed, zones) = readback::counts(bytes, zones);
                    buffers.bound = buffers.bound.min(sorted + (buffers.added - added) as u32);
                    Report::Counts {
                        flock,
                        epoch: *epoch,
                        removed,
                        zones,
                    }
                }
            });
        });
        device.usage.memory_bytes = flocks.values().map(FlockBuffers::bytes).sum();
        mailbox.report(
            device
                .gpu
                .failure
                .get()
                .cloned()
                .map_or_else(|| Report::Usage(device.usage.clone()), Report::Failed),
        );
    }
}
