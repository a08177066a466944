//! The `gpu` and `gpu-brute` engines.
//!
//! The main world only writes jobs (`send.rs`) and reads reports (`receive.rs`). An executor does
//! the work: in the render world, just before drawing, or with no renderer on a device of its own.

mod buffers;
mod carried;
mod check_flight;
#[cfg(test)]
mod compile_tests;
mod context;
mod decode;
mod device;
mod events;
mod executor;
mod grid;
mod jobs;
mod links;
mod log;
mod loss;
mod params;
mod passes;
mod pipelines;
mod props;
mod readback;
mod receive;
mod record;
mod rule;
mod send;
mod shader;
mod specialize;
mod step;
mod tables;
mod timer;
mod touch;
mod usage;
mod variant;
mod whereabouts;
#[cfg(test)]
mod work_tests;

use bevy::{
    prelude::*,
    render::{
        Extract, Render, RenderApp, RenderPlugin, RenderStartup, RenderSystems,
        renderer::{RenderAdapter, RenderDevice, RenderQueue},
    },
};

pub use self::{device::NoGpu, rule::GpuRule, usage::GpuUsage};

use self::{
    device::Gpu,
    executor::Executor,
    jobs::{Batch, Mailbox, Report},
};
use crate::{
    background::Worker,
    parallel::Threads,
    render::DrawnFlocks,
    simulation::{
        check_flight::check_entities,
        schedule::{AfterSteps, Bookkeeping, FlockStep, FlockSystems, SettleFlocks},
    },
    surroundings::hiding::hide_neighbors,
};

const COMPILE_AT_ONCE: Worker = Worker::Waiting(Threads(1));

/// Adds the [`Engine::Gpu`](crate::Engine::Gpu) and [`Engine::GpuBrute`](crate::Engine::GpuBrute)
/// engines to [`MurmurPlugin`](crate::MurmurPlugin). By default they run on the renderer's device.
///
/// ```no_run
/// # use bevy::prelude::*;
/// # use bevy_murmur::prelude::*;
/// let mut app = App::new();
/// app.add_plugins((DefaultPlugins, MurmurPlugin::default(), MurmurGpuPlugin::default()));
/// app.world_mut().spawn(Flock::new_2d(16e3, 9e3).with_boids(1 << 20).with_engine(Engine::Gpu));
/// ```
///
/// Shaders are compiled in the background, unless Bevy's [`RenderPlugin`] is set to compile its own
/// synchronously. The first time that a combination of rules is used, all flocks pause for that and
/// the game goes on.
#[derive(Default)]
pub struct MurmurGpuPlugin {
    own: Option<Gpu>,
}

impl MurmurGpuPlugin {
    /// For an app with no renderer: opens a device of its own, and waits for it in each frame.
    pub fn headless() -> Result<Self, NoGpu> {
        Gpu::open().map(|gpu| Self { own: Some(gpu) })
    }
}

impl Plugin for MurmurGpuPlugin {
    fn build(&self, app: &mut App) {
        app.init_resource::<Mailbox>()
            .init_resource::<GpuUsage>()
            .init_resource::<links::Links>()
            .register_type::<GpuUsage>()
            .add_systems(
                SettleFlocks,
                receive::reports
                    .before(Bookkeeping::Prepare)
                    .after(crate::scene::spawn::follow_scenes),
            )
            .add_systems(
                SettleFlocks,
                (
                    record::add_records,
                    rule::compile_rules,
                    send::absorb_new_boids,
                    send::hold_clock,
                )
                    .chain()
                    .after(Bookkeeping::Settle),
            )
            .add_systems(
                FlockStep,
                (links::list, send::orders, send::step, send::note_gaps)
                    .chain()
                    .after(hide_neighbors)
                    .in_set(FlockSystems::Sense),
            )
            .add_systems(
                FlockStep,
                check_flight::ask_for_samples
                    .after(check_entities)
                    .in_set(Bookkeeping::Observe),
            )
            .add_systems(
                AfterSteps,
                (send::orders, send::requests)
                    .chain()
                    .in_set(Bookkeeping::Prepare),
            );
        if let Some(gpu) = &self.own {
            let mailbox = app.world().resource::<Mailbox>().clone();
            let executor = Executor::new(gpu.clone(), mailbox, COMPILE_AT_ONCE);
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
        if self.own.is_some() {
            return;
        }
        let mailbox = app.world().resource::<Mailbox>().clone();
        let compiler = match app.get_added_plugins::<RenderPlugin>().first() {
            Some(renderer) if renderer.synchronous_pipeline_compilation => COMPILE_AT_ONCE,
            _ => Worker::Background,
        };
        let Some(render_app) = app.get_sub_app_mut(RenderApp) else {
            return;
        };
        render_app
            .insert_resource(mailbox)
            .insert_resource(compiler)
            .init_resource::<Batch>()
            .add_systems(RenderStartup, start_on_renderer)
            .add_systems(ExtractSchedule, take_jobs)
            .add_systems(
                Render,
                // Before draws are queued, which takes the boids' buffers.
                run_before_drawing.in_set(RenderSystems::PrepareMeshes),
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
    let compiler = *world.resource::<Worker>();
    world.insert_resource(Executor::new(gpu, mailbox, compiler));
}

/// Taken with the rest of the frame, so that what is drawn matches its blend between steps.
fn take_jobs(mailbox: Extract<Res<Mailbox>>, mut batch: ResMut<Batch>) {
    *batch = mailbox.take_batch();
}

fn run_before_drawing(
    mut executor: ResMut<Executor>,
    mut batch: ResMut<Batch>,
    drawn: Option<ResMut<DrawnFlocks>>,
) {
    executor.run(std::mem::take(&mut *batch));
    executor.poll();
    let Some(mut drawn) = drawn else { return };
    for (entity, flock) in &mut drawn.0 {
        flock.resident = executor.drawable(*entity);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Engine, Flock, FlockScene, Headless, Statistics};

    #[test]
    fn a_flock_whose_device_is_destroyed_starts_again_on_the_grid_and_says_why() {
        for depth in [0.0, 300.0] {
            let gpu = Gpu::open().unwrap();
            let device = gpu.device.clone();
            let flock = Flock::new_3d(300.0, 300.0, depth).with_boids(20);
            let scene = FlockScene::default().with_flock(flock.with_engine(Engine::Gpu));
            let mut run = Headless::with(scene, None, |app| {
                app.add_plugins(MurmurGpuPlugin { own: Some(gpu) });
            });
            let flock = run.flocks()[0];
            run.world_mut()
                .entity_mut(flock)
                .insert(Statistics::default());
            run.advance(3);
            device.destroy();
            run.advance(3);
            assert_eq!(run.boids(0).len(), 20);
            let state = run.state(0).unwrap();
            assert_eq!(state.engine(), Engine::Grid);
            assert!(state.problem().unwrap().contains("the device failed"));
        }
    }
}
