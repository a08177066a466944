//! The flock as entities and systems.

pub(crate) mod boid;
pub(crate) mod clock;
pub(crate) mod confine;
pub(crate) mod hash;
pub(crate) mod index;
mod integrate;
pub(crate) mod population;
pub(crate) mod residence;
pub(crate) mod runs;
pub(crate) mod snapshot;
pub(crate) mod statistics;
pub(crate) mod steer;

use bevy::{
    app::{RunFixedMainLoop, RunFixedMainLoopSystems},
    ecs::schedule::{InternedScheduleLabel, ScheduleLabel, SingleThreadedExecutor},
    prelude::*,
};

use self::{clock::FlockClock, hash::SpatialHash, snapshot::Snapshot};
use crate::{
    flock::state,
    parallel::Threads,
    rules::{RuleKind, RuleSystems},
};

/// The schedule that moves every flock by one step. Add a rule of your own here, in [`FlockSystems::Steer`].
///
/// [`FlockClock`] runs it as often as is due. `world.run_schedule(FlockStep)` steps by hand.
#[derive(ScheduleLabel, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FlockStep;

/// The stages of [`FlockStep`], in order.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FlockSystems {
    /// Rebuilds the [`SpatialHash`].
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
    const ALL: [Self; 5] = [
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
    Settle,
    Prepare,
    Observe,
    Close,
}

/// Takes up changed settings: before each step, and once a frame in case there is none.
#[derive(ScheduleLabel, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct SettleFlocks;

/// Runs after the steps of a frame, also when there were none.
#[derive(ScheduleLabel, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct AfterSteps;

pub(crate) fn add(app: &mut App, schedule: InternedScheduleLabel, threads: Threads) {
    use {Bookkeeping::*, FlockSystems::*};

    app.insert_resource(threads)
        .init_resource::<SpatialHash>()
        .init_resource::<FlockClock>()
        .add_message::<Snapshot>()
        .add_observer(population::remove_boids_with_flock)
        .add_systems(First, clock::start_frame)
        .add_systems(schedule, clock::run_due_steps.in_set(RunFlockSteps))
        .configure_sets(
            RunFixedMainLoop,
            RunFlockSteps.in_set(RunFixedMainLoopSystems::AfterFixedMainLoop),
        )
        .add_systems(SettleFlocks, population::settle_flocks.in_set(Settle))
        .add_systems(
            AfterSteps,
            (snapshot::answer_requests, statistics::refresh)
                .chain()
                .in_set(Observe),
        )
        .configure_sets(AfterSteps, (Prepare, Observe).chain())
        .configure_sets(
            FlockStep,
            (
                Settle, Prepare, Index, Sense, Steer, Integrate, Confine, Observe, Close,
            )
                .chain(),
        )
        .configure_sets(FlockStep, RuleSystems::Surroundings.in_set(Steer))
        .add_systems(
            FlockStep,
            (
                (clock::start_step, |world: &mut World| {
                    world.run_schedule(SettleFlocks)
                })
                    .chain()
                    .in_set(Settle),
                (integrate::give_memories, index::index_boids)
                    .chain()
                    .in_set(Index),
                index::sense_neighbors.in_set(Sense),
                (steer::wander, steer::turn_back)
                    .chain()
                    .in_set(RuleSystems::Surroundings),
                (
                    integrate::integrate.pipe(integrate::count_repairs),
                    integrate::part_boids_on_one_spot,
                )
                    .chain()
                    .in_set(Integrate),
                (confine::wraparound, confine::bounce)
                    .chain()
                    .in_set(Confine),
                (state::count_step, clock::end_step).chain().in_set(Close),
            ),
        )
        .add_systems(
            FlockStep,
            (
                clock::end_stage::<0>.after(Index).before(Sense),
                clock::end_stage::<1>.after(Sense).before(Steer),
                clock::end_stage::<2>.after(Steer).before(Integrate),
                clock::end_stage::<3>.after(Integrate).before(Confine),
                clock::end_stage::<4>.after(Observe).before(Close),
            ),
        );
    let mut next = RuleSystems::Surroundings;
    for kind in RuleKind::ALL.into_iter().rev() {
        let set = kind.system_set();
        app.configure_sets(FlockStep, set.before(next).in_set(Steer))
            .add_systems(FlockStep, steer::neighbor_rule(kind).in_set(set));
        next = set;
    }
    // The systems form a chain and each spreads its own work, so a threaded executor would only add latency.
    for schedule in [
        FlockStep.intern(),
        SettleFlocks.intern(),
        AfterSteps.intern(),
    ] {
        app.edit_schedule(schedule, |schedule| {
            schedule.set_executor(SingleThreadedExecutor::new());
        });
    }
}
