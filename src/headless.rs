//! Steps a scene with no window.

use bevy::{
    app::TaskPoolThreadAssignmentPolicy,
    ecs::{
        message::{MessageRegistry, ShouldUpdateMessages},
        schedule::SingleThreadedExecutor,
    },
    prelude::*,
    time::TimeUpdateStrategy,
};

use crate::{
    background::Worker,
    flock::{boid_state::BoidState, state::FlockState, timing::USUAL_RATE},
    parallel::Threads,
    plugin::MurmurPlugin,
    scene::{
        FlockScene, SceneParts,
        saved_state::{SavedFlock, SavedState},
    },
    simulation::{clock::FlockClock, running::Census, snapshot::Snapshot},
};

/// A scene in an app of its own that steps when told to: for experiments, tests and export.
///
/// It waits for files, bakes and routes, so a run can be repeated. Its clock has the main flock's
/// [rate](crate::Flock::steps_per_second).
///
/// ```
/// # use bevy_murmur::{Headless, prelude::*};
/// let mut run = Headless::new(FlockScene::preset("vicsek").expect("a built-in preset"));
/// run.advance(500);
/// let boids = run.boids(0);
/// assert!(Statistics::of(&run.scene().flock, &boids).polarization > 0.5);
/// ```
pub struct Headless {
    app: App,
    root: Entity,
}

/// Sizes Bevy's compute pool so that, with the calling thread, flocks get this many threads.
///
/// `None` is every core, which is also what flocks get under Bevy's default pools.
pub fn task_pools(threads: Option<usize>) -> TaskPoolPlugin {
    let exactly = |count: usize| TaskPoolThreadAssignmentPolicy {
        min_threads: count,
        max_threads: count,
        percent: 1.0,
        on_thread_spawn: None,
        on_thread_destroy: None,
    };
    let threads = threads.unwrap_or_else(bevy::tasks::available_parallelism);
    let helpers = threads.saturating_sub(1).clamp(1, 1024);
    TaskPoolPlugin {
        task_pool_options: TaskPoolOptions {
            compute: exactly(helpers),
            ..default()
        },
    }
}

impl Headless {
    /// Starts a scene on every core.
    pub fn new(scene: FlockScene) -> Self {
        Self::with(scene, None, |_| {})
    }

    /// Starts a [`FlockScene`], bundled with anything else such as
    /// [`StartingBoids`](crate::StartingBoids), on at most this many threads. `setup` can first add
    /// plugins and systems, such as a rule or the GPU.
    pub fn with(scene: impl Bundle, threads: Option<usize>, setup: impl FnOnce(&mut App)) -> Self {
        let mut app = App::new();
        app.add_plugins((
            MinimalPlugins.set(task_pools(threads)),
            MurmurPlugin::default().with_threads(threads.unwrap_or(usize::MAX)),
        ))
        .insert_resource(TimeUpdateStrategy::ManualDuration(default()));
        // Messages are otherwise kept until a `FixedUpdate`, which never comes here.
        let mut registry = app.world_mut().resource_mut::<MessageRegistry>();
        registry.should_update = ShouldUpdateMessages::Always;
        let threads = *app.world().resource::<Threads>();
        app.insert_resource(Worker::Waiting(threads));
        setup(&mut app);
        app.finish();
        app.cleanup();
        // Waking threads for a frame's few small systems would take longer than a small
        // flock's step.
        for (_, schedule) in app.world_mut().resource_mut::<Schedules>().iter_mut() {
            schedule.set_executor(SingleThreadedExecutor::new());
        }
        let root = app
            .world_mut()
            .spawn(scene)
            .insert_if_new(FlockScene::default())
            .id();
        let mut run = Self { app, root };
        run.update_after_edit(USUAL_RATE);
        run
    }

    /// The clock follows the main flock, unless that still asks for the same rate.
    fn update_after_edit(&mut self, rate_before: f32) {
        let scene = self.world().get::<FlockScene>(self.root);
        let rate = scene.map_or(rate_before, |scene| scene.flock.steps_per_second());
        if rate != rate_before {
            let mut clock = self.world_mut().resource_mut::<FlockClock>();
            clock.steps_per_second = rate;
        }
        self.app.update();
    }

    /// Takes this many steps, each a whole frame of the app.
    pub fn advance(&mut self, steps: u64) {
        for _ in 0..steps {
            self.world_mut().resource_mut::<FlockClock>().step_once();
            self.app.update();
        }
    }

    /// The boids of the scene's flock with this number, oldest first. The main flock is 0.
    pub fn boids(&mut self, flock: usize) -> Vec<BoidState> {
        // Changes take effect first, including a move from the GPU, which takes two frames.
        self.app.update();
        let Some(&entity) = self.flocks().get(flock) else {
            return Vec::new();
        };
        self.snapshot(entity)
            .map_or_else(Vec::new, |snapshot| snapshot.boids)
    }

    /// Asks a flock for a snapshot, and runs the frame that brings it.
    fn snapshot(&mut self, flock: Entity) -> Option<Snapshot> {
        let messages = self.world().resource::<Messages<Snapshot>>();
        let mut unread = messages.get_cursor_current();
        if let Some(mut state) = self.world_mut().get_mut::<FlockState>(flock) {
            state.request_snapshot();
        }
        self.app.update();
        let mut messages = self.world_mut().resource_mut::<Messages<Snapshot>>();
        let arrived = unread
            .read(&messages)
            .find(|snapshot| snapshot.flock == flock)?;
        if messages.len() > 1 {
            // Someone else is waiting for the others.
            return Some(arrived.clone());
        }
        // Draining gives the boids without a copy.
        messages.drain().next()
    }

    /// All that it takes to go on from here in another run.
    pub fn saved_state(&mut self) -> SavedState {
        let count = self.flocks().len();
        let flocks = (0..count).map(|flock| self.saved_flock(flock)).collect();
        let step = self.state(0).map_or(0, FlockState::step);
        SavedState { step, flocks }
    }

    fn saved_flock(&mut self, flock: usize) -> Option<SavedFlock> {
        let boids = self.boids(flock);
        // A flock whose settings have never been valid has no census.
        let census = self.world().get::<Census>(*self.flocks().get(flock)?);
        let next_id = census.map_or(0, |census| census.next_id);
        Some(SavedFlock { boids, next_id })
    }

    /// The entities of the scene's flocks, the main one first.
    pub fn flocks(&self) -> &[Entity] {
        self.world().get(self.root).map_or(&[], SceneParts::flocks)
    }

    /// The state of the scene's flock with this number.
    pub fn state(&self, flock: usize) -> Option<&FlockState> {
        let entity = *self.flocks().get(flock)?;
        self.world().get(entity)
    }

    /// A copy of the scene.
    pub fn scene(&self) -> FlockScene {
        self.world()
            .get::<FlockScene>(self.root)
            .cloned()
            .unwrap_or_default()
    }

    /// Changes the scene. The boids fly on.
    pub fn edit(&mut self, change: impl FnOnce(&mut FlockScene)) {
        let mut rate_before = USUAL_RATE;
        if let Some(mut scene) = self.app.world_mut().get_mut::<FlockScene>(self.root) {
            rate_before = scene.flock.steps_per_second();
            change(&mut scene);
        }
        self.update_after_edit(rate_before);
    }

    /// How many threads the flocks run on.
    pub fn threads(&self) -> usize {
        self.world().resource::<Threads>().count()
    }

    /// The app's world.
    pub fn world(&self) -> &World {
        self.app.world()
    }

    /// The app's world.
    pub fn world_mut(&mut self) -> &mut World {
        self.app.world_mut()
    }
}
