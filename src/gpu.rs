//! The `gpu` and `gpu-brute` engines.
//!
//! The main world only writes [`jobs::Job`]s and reads [`jobs::Report`]s. An [`executor::Executor`] does
//! the work: in the render world, just before drawing, or with no renderer on a device of its own.

mod buffers;
mod device;
mod executor;
mod jobs;
mod params;
mod passes;
mod pipelines;
mod readback;
mod receive;
mod record;
mod send;
mod shader;
mod stages;
mod variant;

use std::time::Duration;

use bevy::{
    prelude::*,
    render::{
        Extract, Render, RenderApp, RenderStartup, RenderSystems,
        renderer::{RenderAdapter, RenderDevice, RenderQueue},
    },
};

pub use self::device::NoGpu;
use self::{
    device::Gpu,
    executor::Executor,
    jobs::{Batch, Mailbox, Report},
    record::BufferRecord,
};
use crate::{
    render::{DrawnFlocks, Instances},
    simulation::{
        residence::Residence,
        schedule::{AfterSteps, Bookkeeping, FlockStep, FlockSystems, SettleFlocks},
        sense::sense_neighbors,
    },
};

/// Adds the [`Engine::Gpu`](crate::Engine::Gpu) and [`Engine::GpuBrute`](crate::Engine::GpuBrute) engines to
/// [`MurmurPlugin`](crate::MurmurPlugin). By default they run on the renderer's device.
#[derive(Default)]
pub struct MurmurGpuPlugin {
    own: Option<Gpu>,
}

impl MurmurGpuPlugin {
    /// For an app with no renderer: opens a device of its own, and waits for it at the end of each frame.
    pub fn headless() -> Result<Self, NoGpu> {
        Gpu::open().map(|gpu| Self { own: Some(gpu) })
    }
}

/// What the GPU engines have used.
#[derive(Resource, Clone, Debug, Default, Reflect)]
#[reflect(Resource, Default)]
#[non_exhaustive]
pub struct GpuUsage {
    /// The size of all flocks' buffers now.
    pub memory_bytes: u64,
    /// Buffers made so far.
    pub buffers_made: u64,
    /// Bytes sent to the GPU so far.
    pub bytes_uploaded: u64,
    /// Bytes read back so far.
    pub bytes_read: u64,
    /// The bytes that the last step read and wrote, counting each boid once however many look at it.
    pub step_bytes: u64,
    /// The dispatches of the last step.
    pub step_dispatches: u32,
    /// How long each pass of the last step took. Only a headless device with timestamp queries measures this.
    pub passes: Vec<(String, Duration)>,
}

impl Plugin for MurmurGpuPlugin {
    fn build(&self, app: &mut App) {
        // This fails only if flocks have been stepped before the plugins are built.
        if let Err(error) = app.try_register_required_components::<Residence, BufferRecord>() {
            error!("MurmurGpuPlugin must be added before any flock starts: {error}");
        }
        app.init_resource::<Mailbox>()
            .init_resource::<GpuUsage>()
            .register_type::<GpuUsage>()
            .add_systems(
                SettleFlocks,
                receive::reports
                    .before(Bookkeeping::Settle)
                    .after(crate::scene::spawn::follow_scenes),
            )
            .add_systems(
                SettleFlocks,
                send::absorb_new_boids.after(Bookkeeping::Settle),
            )
            .add_systems(
                FlockStep,
                (send::orders, send::step, send::note_zones)
                    .chain()
                    .after(sense_neighbors)
                    .in_set(FlockSystems::Sense),
            )
            .add_systems(
                AfterSteps,
                (send::orders, send::requests)
                    .chain()
                    .in_set(Bookkeeping::Prepare),
            );
        if let Some(gpu) = &self.own {
            let executor = Executor::new(gpu.clone(), app.world().resource::<Mailbox>().clone());
            let run_here = (run_and_wait, receive::reports)
                .chain()
                .after(Bookkeeping::Prepare)
                .before(Bookkeeping::Observe);
            app.insert_resource(gpu.support())
                .insert_resource(executor)
                .add_systems(AfterSteps, run_here);
        }
    }

    fn finish(&self, app: &mut App) {
        let mailbox = app.world().resource::<Mailbox>().clone();
        let Some(render_app) = app
            .get_sub_app_mut(RenderApp)
            .filter(|_| self.own.is_none())
        else {
            return;
        };
        render_app
            .insert_resource(mailbox)
            .init_resource::<Batch>()
            .add_systems(RenderStartup, start_on_renderer)
            .add_systems(ExtractSchedule, take_jobs)
            .add_systems(
                Render,
                run_before_drawing.in_set(RenderSystems::PrepareResources),
            );
        app.add_systems(
            First,
            describe_renderer.run_if(resource_exists_and_changed::<RenderDevice>),
        );
    }
}

fn run_and_wait(mut executor: ResMut<Executor>, mailbox: Res<Mailbox>) {
    executor.run(mailbox.take_batch());
    executor.wait();
}

fn describe_renderer(
    device: Res<RenderDevice>,
    queue: Res<RenderQueue>,
    adapter: Res<RenderAdapter>,
    mut commands: Commands,
) {
    commands.insert_resource(Gpu::of_renderer(&device, &queue, &adapter).support());
}

/// Runs again for a new device, after the old one was lost.
fn start_on_renderer(world: &mut World) {
    let mailbox = world.resource::<Mailbox>().clone();
    if world.remove_resource::<Executor>().is_some() {
        mailbox.report(Report::BoidsLost);
    }
    let gpu = Gpu::of_renderer(world.resource(), world.resource(), world.resource());
    world.insert_resource(Executor::new(gpu, mailbox));
}

/// Taken with the rest of the frame, so that what is drawn matches the frame's blend between steps.
fn take_jobs(mailbox: Extract<Res<Mailbox>>, mut batch: ResMut<Batch>) {
    *batch = mailbox.take_batch();
}

fn run_before_drawing(
    mut executor: ResMut<Executor>,
    mut batch: ResMut<Batch>,
    drawn: Option<ResMut<DrawnFlocks>>,
) {
    executor.run(std::mem::take(&mut *batch));
    for (entity, flock) in drawn
        .into_iter()
        .flat_map(|drawn| &mut drawn.into_inner().0)
    {
        flock.resident = executor
            .drawable(*entity)
            .map(|(buffers, count)| Instances {
                buffers: buffers.map(Into::into),
                count,
            });
    }
}
