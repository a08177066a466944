//! How a flock is doing.

use bevy::prelude::*;

use crate::{
    flock::{Flock, boid_state::BoidState, motion::Motion},
    model::engine::Engine,
    simulation::residence::{OnGpu, Order},
};

/// The running state of a [`Flock`], on the same entity.
#[derive(Component, Clone, Debug, Default, Reflect)]
#[reflect(Component, Default)]
#[component(clone_behavior = Ignore)]
#[type_path = "bevy_murmur::simulation::state"]
pub struct FlockState {
    /// The last settings that were valid. Everything runs on these.
    pub(crate) settings: Option<Flock>,
    pub(crate) step: u64,
    pub(crate) boids: u32,
    pub(crate) next_id: u32,
    pub(crate) engine: Engine,
    pub(crate) mean_neighbors: f32,
    pub(crate) problem: Option<String>,
    pub(crate) repairs: u64,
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

    /// How many times a boid's position, velocity or acceleration was not a number, or beyond 1e15, and was set
    /// to zero. The first time is logged. On the GPU this counts only the boids that were sent there.
    pub fn repairs(&self) -> u64 {
        self.repairs
    }

    pub(crate) fn count_repairs(&mut self, boids: u32) {
        if boids > 0 && self.repairs == 0 {
            let name = self.settings.as_ref().map_or("", |flock| &flock.name);
            warn!(
                "flock \"{name}\": a boid's position, velocity or acceleration is not a number, or is vast; such values are set to zero"
            );
        }
        self.repairs += u64::from(boids);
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
        self.settings
            .as_ref()
            .is_some_and(|flock| flock.name == name)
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
#[type_path = "bevy_murmur::simulation::state"]
pub struct StartingBoids(pub Vec<BoidState>);

/// Beside [`StartingBoids`] that come from a saved state: they keep their ids, and the flock goes on from here.
#[derive(Component, Clone, Copy, Debug, PartialEq)]
pub(crate) struct Resumed {
    pub step: u64,
    pub next_id: u32,
}

pub(crate) fn count_step(mut flocks: Query<&mut FlockState>) {
    for mut state in &mut flocks {
        if state.settings.is_some() && !state.returning {
            state.step += 1;
        }
    }
}
