//! Carries out jobs on a device.
//!
//! In each frame the executor takes a batch of jobs and submits them in order, without waiting for
//! any. A job that has a result copies it to a staging buffer. Some frames later that has been
//! mapped, and its bytes go to the mailbox as a report.
//!
//! A job whose pipelines are still being compiled stays in the queue, and all later ones behind it.
//! The frame goes on, and the flocks' clock drops the steps that fall due meanwhile.
//!
//! So what it knows of a flock is late. Zones remove boids by leaving gaps, which the next sort
//! closes; until the count is back, the executor dispatches for a *bound* on the number of boids.
//! And a flock may have restarted by the time that a result arrives, so each read notes the
//! *generation* of its buffers, and a result from older ones is dropped. Boids themselves are
//! always reported, as someone is waiting for them.

use std::collections::VecDeque;

use bevy::{ecs::entity::EntityHashMap, prelude::*};

use super::{
    buffers::{FlockBuffers, PARTIALS},
    context::{BoidsFor, Contents, Context, Dispatch, Request},
    decode,
    device::Gpu,
    events::Events,
    jobs::{Batch, Job, Mailbox, Report},
    loss::wait_for,
    params::Params,
    passes::{BOID_BYTES, Pass, Stage},
    readback::Span,
    step::{get_ready, read_sample, step},
    timer::Timer,
    touch::touch,
};
use crate::{background::Worker, render::Instances, simulation::residence::Order};

#[derive(Resource)]
pub(super) struct Executor {
    pub context: Context,
    timer: Option<Timer>,
    mailbox: Mailbox,
    queue: VecDeque<Job>,
}

impl Executor {
    pub fn new(gpu: Gpu, mailbox: Mailbox, compiler: Worker) -> Self {
        let mut context = Context::new(gpu, compiler);
        let timer = context
            .device
            .gpu
            .is_timed
            .then(|| Timer::new(&mut context.device));
        Self {
            context,
            timer,
            mailbox,
            queue: default(),
        }
    }

    pub fn run(&mut self, batch: Batch) {
        let context = &mut self.context;
        self.queue.extend(batch.jobs);
        if context.device.gpu.failure.get().is_some() {
            self.queue.clear();
        }
        while let Some(job) = self.queue.pop_front_if(|job| is_ready(context, job)) {
            match job {
                Job::Order(flock, epoch, order) => carry_out(context, flock, epoch, order),
                Job::Step(flocks) => step(context, self.timer.as_ref(), flocks),
                Job::Measure(flock, step) => measure(context, flock, step),
                Job::CheckFlight(flock, step) => sample_flight(context, flock, step),
                Job::Snapshot(flock, step) => read_boids(context, flock, BoidsFor::Snapshot(step)),
            }
        }
        self.mailbox.set_held_up(!self.queue.is_empty());
        if self.queue.is_empty() {
            context.flocks.retain(|flock, _| batch.keep.contains(flock));
        }
    }

    /// Reports what has arrived by now.
    pub fn poll(&mut self) {
        if self.context.readbacks.pending().next().is_some() {
            // Unlike `Device::poll`, this does not panic if the device is lost.
            self.context.device.gpu.queue.submit([]);
        }
        self.collect();
    }

    /// Reports all results, once they have arrived.
    pub fn wait(&mut self) {
        let gpu = &self.context.device.gpu;
        if gpu.failure.get().is_none() {
            wait_for(&gpu.device);
        }
        self.collect();
    }

    /// A flock's boids from before and after the last step, and their number.
    pub fn drawable(&mut self, flock: Entity) -> Option<Instances> {
        measure_extent(&mut self.context, flock);
        let buffers = self
            .context
            .flocks
            .get(&flock)
            .filter(|buffers| !buffers.is_mirror)?;
        Some(Instances {
            buffers: [&buffers.sorted, &buffers.boids].map(|it| it.clone().into()),
            count: buffers.slots,
            gaits: buffers.carried.gaits(),
            measured: buffers.whereabouts.now(),
        })
    }

    /// Reports the results that have arrived, and how the device is doing.
    fn collect(&mut self) {
        let Context {
            device,
            flocks,
            readbacks,
            ..
        } = &mut self.context;
        readbacks.finish(|request, bytes| match request {
            Request::Timestamps => {
                let names = Stage::ALL.map(|stage| stage.name().to_owned());
                let durations = decode::durations(bytes, device.gpu.queue.get_timestamp_period());
                device.usage.passes = names.into_iter().zip(durations).collect();
            }
            Request::Flock {
                flock,
                generation,
                contents,
            } => {
                if let Some(report) = report_of(flocks, flock, generation, contents, bytes) {
                    self.mailbox.report(report);
                }
            }
        });
        device.usage.memory_bytes = flocks.values().map(FlockBuffers::bytes).sum();
        self.mailbox.report(match device.gpu.failure.get() {
            Some(why) => Report::Failed(why.clone()),
            None => Report::Usage(device.usage.clone()),
        });
    }
}

/// Asks for the pipelines that a job needs.
fn is_ready(context: &mut Context, job: &mut Job) -> bool {
    match job {
        // These only copy, so a new flock is drawn at once.
        Job::Order(_, _, Order::Clear | Order::Add(_) | Order::Save(_) | Order::Return)
        | Job::Snapshot(..) => true,
        Job::Step(flocks) => {
            get_ready(context, flocks) & context.pipelines.is_ready_between_steps()
        }
        _ => context.pipelines.is_ready_between_steps(),
    }
}

fn carry_out(context: &mut Context, flock: Entity, epoch: u32, order: Order) {
    match order {
        Order::Clear => {
            context.flocks.remove(&flock);
        }
        Order::Add(boids) => {
            let (buffers, device) = context.buffers(flock, false);
            buffers.add(device, &boids);
        }
        Order::RemoveFromId(first_removed_id) => {
            let (buffers, device) = context.buffers(flock, false);
            buffers.set_params(device, Params::removing_from(first_removed_id));
            buffers.bound = buffers.bound.min(first_removed_id);
            submit_pass(context, flock, Pass::RemoveNewest);
        }
        Order::Shift(by) => {
            let (buffers, device) = context.buffers(flock, false);
            buffers.set_params(device, Params::shifting(by));
            buffers.whereabouts.shift(by.length());
            submit_pass(context, flock, Pass::Shift);
        }
        Order::Touch(probe) => touch(context, flock, epoch, probe),
        Order::Save(promise) => read_boids(context, flock, BoidsFor::Checkpoint(promise)),
        Order::Return => read_boids(context, flock, BoidsFor::Entities),
    }
}

fn submit_pass(context: &mut Context, flock: Entity, pass: Pass) {
    let mut encoder = context.device.encoder();
    context.dispatch_alone(&mut encoder, Dispatch::new(flock, pass, None));
    context.device.submit(encoder);
}

fn measure(context: &mut Context, flock: Entity, step: u64) {
    if context.is_reading(flock, |contents| {
        matches!(contents, Contents::Statistics { .. })
    }) {
        return;
    }
    let passes = [Pass::SumPositions, Pass::SumMotion];
    read_partials(context, flock, &passes, Contents::Statistics { step });
}

/// Does nothing unless that is due.
fn measure_extent(context: &mut Context, flock: Entity) {
    if context.device.gpu.failure.get().is_none()
        && !context.is_reading(flock, |contents| matches!(contents, Contents::Extent))
        && let Some(buffers) = context.flocks.get_mut(&flock)
        && !buffers.is_mirror
        && buffers.whereabouts.needs_measuring()
        && context.pipelines.is_ready_between_steps()
    {
        buffers.whereabouts.start_measuring();
        read_partials(context, flock, &[Pass::FindExtent], Contents::Extent);
    }
}

fn read_partials(context: &mut Context, flock: Entity, passes: &[Pass], contents: Contents) {
    let (buffers, device) = context.buffers(flock, false);
    buffers.set_params(device, default());
    let mut encoder = device.encoder();
    for &pass in passes {
        context.dispatch_alone(&mut encoder, Dispatch::new(flock, pass, Some(PARTIALS)));
    }
    let buffers = &context.flocks[&flock];
    let request = Request::new(flock, buffers, contents);
    let spans = [Span::whole(&buffers.partials)];
    context
        .readbacks
        .start(&mut context.device, &mut encoder, request, &spans);
    context.device.submit(encoder);
}

fn sample_flight(context: &mut Context, flock: Entity, step: u64) {
    let mut encoder = context.device.encoder();
    read_sample(
        context,
        &mut encoder,
        flock,
        Contents::FlightSample { step },
    );
    context.device.submit(encoder);
}

fn read_boids(context: &mut Context, flock: Entity, purpose: BoidsFor) {
    // A flock that has never had a boid has no buffers yet.
    context.buffers(flock, false);
    let Context {
        device,
        flocks,
        readbacks,
        ..
    } = context;
    let buffers = &flocks[&flock];
    let mut layout = buffers.carried.layout;
    let mut spans = vec![Span::first(
        &buffers.boids,
        u64::from(buffers.slots) * BOID_BYTES,
    )];
    spans.extend(buffers.carried.spans(buffers.slots));
    // All share one staging buffer, which has the device's size limit too.
    if spans.iter().map(Span::size).sum::<u64>() > device.gpu.device.limits().max_buffer_size {
        spans.truncate(1);
        layout = default();
    }
    let request = Request::new(flock, buffers, Contents::Boids { layout, purpose });
    let mut encoder = device.encoder();
    readbacks.start(device, &mut encoder, request, &spans);
    device.submit(encoder);
}

/// Nothing if the buffers that it came from have been replaced since.
fn report_of(
    flocks: &mut EntityHashMap<FlockBuffers>,
    flock: Entity,
    generation: u64,
    contents: Contents,
    bytes: &[u8],
) -> Option<Report> {
    let current = flocks
        .get_mut(&flock)
        .filter(|buffers| buffers.generation == generation);
    match contents {
        Contents::Boids { layout, purpose } => {
            let boids = decode::boids(bytes, layout);
            match purpose {
                BoidsFor::Snapshot(step) => Some(Report::Snapshot(flock, step, boids)),
                BoidsFor::Entities => Some(Report::Returned(flock, boids)),
                BoidsFor::Checkpoint(promise) => {
                    promise.0.get_or_init(|| Some(boids));
                    None
                }
            }
        }
        Contents::Statistics { step } => {
            current.map(|_| Report::Statistics(flock, decode::statistics(bytes, step)))
        }
        Contents::Touched { epoch, probe } => {
            let answer = decode::answer(bytes, flock, &probe);
            if let Some(buffers) = current.filter(|_| probe.effect.removes()) {
                buffers.bound = buffers.bound.saturating_sub(answer.count);
            }
            Some(Report::Touched {
                epoch,
                probe,
                answer,
            })
        }
        Contents::Extent => {
            current?.whereabouts.finish_measuring(decode::extent(bytes));
            None
        }
        Contents::Sample => current.map(|_| Report::Sample(flock, decode::boids(bytes, default()))),
        Contents::FlightSample { step } => {
            current.map(|_| Report::FlightSample(flock, step, decode::boids(bytes, default())))
        }
        Contents::Counts {
            epoch,
            added,
            zones,
            hunters,
            hopped,
        } => {
            let buffers = current?;
            let counts = decode::counts(bytes, &zones);
            let added_since = (buffers.added - added) as u32;
            buffers.bound = buffers.bound.min(counts.sorted + added_since);
            Some(Report::Counts {
                flock,
                epoch,
                removed: counts.removed,
                zones: counts.zones,
                events: Events {
                    records: counts.records,
                    zones,
                    hunters,
                    hopped,
                },
            })
        }
    }
}
