//! How a flock is doing.

use bevy::prelude::*;

use super::residence::{OnGpu, Order};
use crate::model::{
    flock::{Engine, Flock},
    motion::Motion,
    start::BoidState,
};

/// The running state of a [`Flock`], on the same entity.
#[derive(Component, Clone, Debug, Default, Reflect)]
#[reflect(Component, Default)]
#[component(clone_behavior = Ignore)]
pub struct FlockState {
    /// The last settings that were valid. Everything runs on these.
    pub(crate) settings: Option<Flock>,
    pub(crate) step: u64,
    pub(crate) boids: u32,
    pub(crate) next_id: u32,
    pub(crate) engine: Engine,
    pub(crate) mean_neighbors: f32,
    pub(crate) problem: Option<String>,
    pub(crate) wants_restart: bool,
    pub(crate) wants_snapshot: bool,
    /// Its boids are on their way back from the GPU.
    pub(crate) returning: bool,
    /// Its engine is to be chosen again.
    pub(crate) unsettled: bool,
    pub(crate) on_gpu: OnGpu,
    /// For the GPU plugin to carry out.
    #[reflect(ignore)]
    pub(crate) orders: Vec<Order>,
}

impl FlockState {
    /// Steps taken since the flock started.
    pub fn step(&self) -> u64 {
        self.step
    }

    /// The number of boids, as of the last step.
    pub fn boids(&self) -> u32 {
        self.boids
    }

    /// How many neighbours a boid saw in the last step, on average. A flock on the GPU
    /// reports this only along with its [`Statistics`](crate::Statistics).
    pub fn mean_neighbors(&self) -> f32 {
        self.mean_neighbors
    }

    /// The engine that is in use, or [`Engine::Auto`] before the flock has started.
    pub fn engine(&self) -> Engine {
        self.engine
    }

    /// Why the flock is not running as its [`Flock`] asks, if it is not.
    pub fn problem(&self) -> Option<&str> {
        self.problem.as_deref()
    }

    /// Replaces all boids with the ones that the flock starts with, also while paused.
    pub fn restart(&mut self) {
        self.wants_restart = true;
    }

    /// Asks for a [`Snapshot`](crate::Snapshot) message. From the GPU it arrives a few frames later.
    pub fn request_snapshot(&mut self) {
        self.wants_snapshot = true;
    }

    /// The settings, if the flock's boids are entities.
    pub(crate) fn on_cpu(&self) -> Option<&Flock> {
        self.settings.as_ref().filter(|_| !self.engine.is_gpu())
    }

    pub(crate) fn is_named(&self, name: &str) -> bool {
        self.settings.as_ref().is_some_and(|flock| flock.name == name)
    }

    pub(crate) fn motion(&self) -> Option<Motion<'_>> {
        self.on_cpu().map(|flock| Motion::new(flock, self.step))
    }

    /// Logs a problem once, however long it lasts.
    pub(crate) fn set_problem(&mut self, name: &str, problem: Option<String>) {
        if let Some(problem) = problem.as_ref().filter(|_| problem != self.problem) {
            warn!("flock \"{name}\": {problem}");
        }
        self.problem = problem;
    }
}

/// The boids that a [`Flock`] on the same entity starts and restarts with, in place of random ones.
#[derive(Component, Clone, Debug, Default, PartialEq, Reflect)]
#[reflect(Component, Default)]
pub struct StartingBoids(pub Vec<BoidState>);

pub(super) fn count_step(mut flocks: Query<&mut FlockState>) {
    for mut state in &mut flocks {
        if state.settings.is_some() && !state.returning {
            state.step += 1;
        }
    }
}
