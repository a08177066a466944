//! Frames and steps while pipelines are being compiled in the background.

use std::{
    sync::{Arc, Mutex, RwLock, mpsc},
    time::{Duration, Instant},
};

use bevy::{tasks::AsyncComputeTaskPool, time::TimeUpdateStrategy};

use super::{GpuUsage, MurmurGpuPlugin, executor::Executor, jobs::Mailbox, pipelines::Pipelines};
use crate::{
    Engine, Flock, FlockClock, FlockScene, Headless, Integrator, background::Worker,
    parallel::locked,
};

fn start(scene: FlockScene, compiler: Worker) -> Headless {
    Headless::with(scene, None, |app| {
        app.add_plugins(MurmurGpuPlugin::headless().unwrap());
        let executor = app.world_mut().resource_mut::<Executor>().into_inner();
        let context = &mut executor.context;
        context.pipelines = Pipelines::new(&context.device.gpu.device, compiler);
    })
}

/// Keeps every background thread busy meanwhile, so that nothing is compiled there.
fn with_no_compiler(work: impl FnOnce()) {
    // Two callers could each get some of the threads, and wait for the rest.
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = locked(&TURN);
    let gate = Arc::new(RwLock::new(()));
    let _shut = gate.write();
    let pool = AsyncComputeTaskPool::get();
    let (sender, busy) = mpsc::channel();
    for _ in 0..pool.thread_num() {
        let gate = gate.clone();
        let sender = sender.clone();
        let wait = async move {
            sender.send(()).unwrap();
            drop(gate.read());
        };
        pool.spawn(wait).detach();
    }
    assert!(busy.iter().nth(pool.thread_num() - 1).is_some());
    work();
}

fn is_held_up(run: &Headless) -> bool {
    run.world().resource::<Mailbox>().is_held_up()
}

fn frames(run: &mut Headless, count: u32) {
    for _ in 0..count {
        run.edit(|_| {});
    }
}

fn wait_for_pipelines(run: &mut Headless) {
    let started = Instant::now();
    while is_held_up(run) {
        assert!(started.elapsed() < Duration::from_secs(300));
        std::thread::sleep(Duration::from_millis(10));
        frames(run, 1);
    }
}

fn on_gpu(preset: &str) -> FlockScene {
    let mut scene = FlockScene::preset(preset).unwrap();
    for flock in scene.other_flocks.iter_mut().chain([&mut scene.flock]) {
        flock.engine = Engine::Gpu;
        flock.boids = flock.boids.min(50);
    }
    scene
}

#[test]
fn steps_that_were_asked_for_wait_for_their_pipelines_and_frames_do_not() {
    for preset in ["ecosystem", "starlings"] {
        let mut waiting = start(on_gpu(preset), super::COMPILE_AT_ONCE);
        let mut run = start(on_gpu(preset), Worker::Background);
        // The second changes what boids carry.
        for integrator in [Integrator::SemiImplicit, Integrator::Verlet] {
            let fly = |run: &mut Headless| {
                run.edit(|scene| scene.flock.integrator = integrator);
                run.advance(2);
            };
            fly(&mut waiting);
            with_no_compiler(|| {
                fly(&mut run);
                frames(&mut run, 5);
                assert!(is_held_up(&run), "{preset}");
            });
            wait_for_pipelines(&mut run);
            let [expected, found] = [&mut waiting, &mut run].map(|run| run.boids(0));
            assert!(!expected.is_empty() && found.len() == expected.len());
            for (found, expected) in found.iter().zip(&expected) {
                let error = found.position.distance(expected.position);
                assert!(error < 1e-3, "{preset}: {error}");
            }
        }
    }
}

#[test]
fn steps_that_fall_due_meanwhile_do_not_pile_up() {
    let flock = Flock::new_2d(300.0, 300.0).with_engine(Engine::Gpu);
    let mut run = start(FlockScene::default().with_flock(flock), Worker::Background);
    let frame = Duration::from_secs(1) / 60;
    run.world_mut()
        .insert_resource(TimeUpdateStrategy::ManualDuration(frame));
    let steps = |run: &Headless| run.world().resource::<FlockClock>().steps();
    with_no_compiler(|| {
        frames(&mut run, 30);
        assert_eq!(steps(&run), 1);
        assert_eq!(run.world().resource::<GpuUsage>().step_dispatches, 0);
    });
    wait_for_pipelines(&mut run);
    frames(&mut run, 30);
    assert!((30..=31).contains(&steps(&run)), "{}", steps(&run));
    assert!(run.world().resource::<GpuUsage>().step_dispatches > 0);
}
