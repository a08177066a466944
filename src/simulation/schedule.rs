//! The schedules and stages of a step.

use bevy::{ecs::schedule::ScheduleLabel, prelude::*};

/// The schedule that moves every flock by one step. A rule of your own is a system in it:
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_murmur::prelude::*;
/// fn sink(mut boids: Query<&mut Acceleration>) {
///     for mut acceleration in &mut boids {
///         acceleration.y -= 0.01;
///     }
/// }
///
/// App::new().add_systems(FlockStep, sink.in_set(FlockSystems::Steer));
/// ```
///
/// [`FlockClock`](crate::FlockClock) runs it as often as is due. `world.run_schedule(FlockStep)`
/// steps by hand. In it `Res<Time>` gives the step, as it does in `FixedUpdate`.
#[derive(ScheduleLabel, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FlockStep;

/// The stages of [`FlockStep`], in order.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FlockSystems {
    /// Rebuilds the [`SpatialHash`](crate::SpatialHash).
    Index,
    /// One pass over neighbours finds what all the rules need.
    Sense,
    /// Each rule adds to [`Acceleration`](crate::Acceleration).
    Steer,
    /// Applies speed limits, the integrator and noise, and clears the acceleration.
    Integrate,
    /// Wraps or bounces boids at the world's edges, and keeps them out of obstacles.
    Confine,
}

impl FlockSystems {
    pub(super) const ALL: [Self; 5] = [
        Self::Index,
        Self::Sense,
        Self::Steer,
        Self::Integrate,
        Self::Confine,
    ];
}

/// The system that runs the steps that are due, in the schedule that the plugin was given.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RunFlockSteps;

/// What comes before and after the public stages.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Bookkeeping {
    /// Takes up changed settings.
    Settle,
    /// Lists what the stages need, and adds new boids.
    Prepare,
    /// Counts and measures boids where they have ended up.
    Observe,
    /// Counts the step.
    Close,
}

/// Takes up changed settings: before each step, and once a frame in case there is none.
#[derive(ScheduleLabel, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct SettleFlocks;

/// Runs after the steps of a frame, also when there were none.
#[derive(ScheduleLabel, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct AfterSteps;
