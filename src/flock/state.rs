//! What a running flock reports, and what a game asks of it.

pub(crate) mod flight;

use bevy::{ecs::component::component_clone_ignore, math::DVec3, prelude::*};

use self::flight::{FlightFault, FlightRecord};
use crate::model::engine::Engine;

/// The running state of a [`Flock`](crate::Flock), on the same entity.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_murmur::prelude::*;
/// fn restart_when_empty(mut state: Single<&mut FlockState>) {
///     if state.step() > 0 && state.boids() == 0 {
///         state.restart();
///     }
/// }
/// ```
#[derive(Component, Clone, Debug, Default, Reflect)]
#[reflect(Component, Default)]
// A clone starts afresh. With `Ignore`, so would a flock in a scene that is loaded.
#[component(clone_behavior = Custom(component_clone_ignore))]
#[type_path = "bevy_murmur::simulation::state"]
pub struct FlockState {
    pub(crate) step: u64,
    pub(crate) boids: u32,
    pub(crate) engine: Engine,
    pub(crate) mean_neighbors: f32,
    pub(crate) problem: Option<String>,
    #[reflect(ignore, clone)]
    pub(crate) flight: FlightRecord,
    /// Why it is not drawn as its model.
    #[reflect(ignore, clone)]
    pub(crate) model_problem: Option<String>,
    /// Why a solid around it is left out.
    #[reflect(ignore, clone)]
    pub(crate) solid_problem: Option<String>,
    /// Why its rule on the GPU is left out.
    #[reflect(ignore, clone)]
    pub(crate) rule_problem: Option<String>,
    /// How far it has hopped after what it follows, in its own space.
    #[reflect(ignore, clone)]
    pub(crate) hopped: DVec3,
    repairs: u64,
    pub(crate) wants_restart: bool,
    pub(crate) wants_snapshot: bool,
}

impl FlockState {
    /// Steps taken since the flock started.
    pub fn step(&self) -> u64 {
        self.step
    }

    /// False until it has had valid settings, and the solids that touch it have been baked.
    pub fn has_started(&self) -> bool {
        self.engine != Engine::Auto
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

    /// Why the flock is not running, or not drawn, as its settings ask, if it is not.
    ///
    /// With valid settings too, a flight can lose its steps to rounding far from the flock's
    /// origin, or diverge for want of a top speed. A sample of the boids is checked for both at
    /// least every 16 steps. Any other problem comes first.
    pub fn problem(&self) -> Option<&str> {
        let of_flight = self.flight.fault.map(FlightFault::message);
        let of_model = self.model_problem.as_deref();
        let of_solid = self.solid_problem.as_deref();
        self.problem
            .as_deref()
            .or(self.rule_problem.as_deref())
            .or(of_solid)
            .or(of_model)
            .or(of_flight)
    }

    /// How many times a boid's position, velocity or acceleration was not a number, or beyond 1e15,
    /// and was set to zero. The first time is logged. On the GPU this counts only the boids that
    /// were sent there.
    pub fn repairs(&self) -> u64 {
        self.repairs
    }

    /// Replaces all boids with the ones that the flock starts with, also while paused.
    pub fn restart(&mut self) {
        self.wants_restart = true;
    }

    /// Asks for a [`Snapshot`](crate::Snapshot) message. From the GPU it arrives a few frames
    /// later.
    pub fn request_snapshot(&mut self) {
        self.wants_snapshot = true;
    }

    pub(crate) fn count_repairs(&mut self, name: &str, boids: u32) {
        if boids > 0 && self.repairs == 0 {
            warn!(
                "flock \"{name}\": a boid's position, velocity or acceleration is not a number, \
                 or is vast; such values are set to zero"
            );
        }
        self.repairs += u64::from(boids);
    }

    /// Takes in the check of a step. Each kind of fault is logged once.
    pub(crate) fn note_flight(&mut self, name: &str, step: u64, found: Option<FlightFault>) {
        if let Some(new) = self.flight.note(step, found) {
            warn!("flock \"{name}\": {}", new.message());
        }
    }

    /// Logs a problem once, however long it lasts.
    pub(crate) fn set_problem(&mut self, name: &str, problem: Option<String>) {
        if problem != self.problem
            && let Some(problem) = &problem
        {
            warn!("flock \"{name}\": {problem}");
        }
        self.problem = problem;
    }
}
