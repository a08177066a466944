//! The flock as entities and systems.

mod apply_settings;
pub(crate) mod bodies;
pub(crate) mod boid;
pub(crate) mod check_flight;
pub(crate) mod choose_engine;
pub(crate) mod clock;
pub(crate) mod confine;
mod fly;
pub(crate) mod handover;
pub(crate) mod hash;
mod index;
mod integrate;
pub(crate) mod kept;
mod launch;
mod members;
pub(crate) mod population;
pub(crate) mod probe;
pub(crate) mod residence;
pub(crate) mod respond;
mod rule_order;
pub(crate) mod running;
pub(crate) mod schedule;
pub(crate) mod sense;
pub(crate) mod signals;
pub(crate) mod site;
pub(crate) mod snapshot;
pub(crate) mod spacing;
mod spawn;
pub(crate) mod starting_boids;
pub(crate) mod statistics;
pub(crate) mod steer;
pub(crate) mod step_time;
pub(crate) mod tables;

use bevy::{
    app::{RunFixedMainLoop, RunFixedMainLoopSystems},
    ecs::schedule::{InternedScheduleLabel, ScheduleLabel, SingleThreadedExecutor},
    prelude::*,
};

use self::{
    clock::FlockClock,
    hash::SpatialHash,
    residence::Residence,
    rule_order::{Responding, RuleOrder, SharesPass},
    running::{Census, CheckedFlock},
    schedule::{AfterSteps, Bookkeeping, FlockStep, FlockSystems, RunFlockSteps, SettleFlocks},
    snapshot::Snapshot,
};
use crate::{
    flock::boid_state::Carried,
    parallel::Threads,
    rules::{RuleKind, RuleSystems},
};

pub(crate) fn add(app: &mut App, schedule: InternedScheduleLabel, threads: Threads) {
    app.insert_resource(threads)
        .init_resource::<SpatialHash>()
        .init_resource::<site::Sites>()
        .init_resource::<FlockClock>()
        .init_resource::<step_time::StepTime>()
        .register_type::<(CheckedFlock, Residence, Census)>()
        .add_message::<Snapshot>()
        .add_observer(launch::launch)
        .add_observer(apply_settings::stop_removed_flock)
        .add_systems(First, clock::start_frame)
        .add_systems(schedule, clock::run_due_steps.in_set(RunFlockSteps))
        .configure_sets(
            RunFixedMainLoop,
            RunFlockSteps.in_set(RunFixedMainLoopSystems::AfterFixedMainLoop),
        )
        .add_systems(
            SettleFlocks,
            clock::keep_flocks_in_time.in_set(Bookkeeping::Prepare),
        )
        .add_systems(
            SettleFlocks,
            (boid::mend_members, apply_settings::settle_flocks)
                .chain()
                .in_set(Bookkeeping::Settle),
        )
        .configure_sets(
            SettleFlocks,
            Bookkeeping::Prepare.before(Bookkeeping::Settle),
        )
        .configure_sets(
            AfterSteps,
            (Bookkeeping::Prepare, Bookkeeping::Observe).chain(),
        )
        .add_systems(
            AfterSteps,
            (snapshot::send_requested, statistics::refresh)
                .chain()
                .in_set(Bookkeeping::Observe),
        );
    Carried::register_components(app);
    add_stages(app);
    add_rules(app);
    // The systems form a chain and each spreads its own work, so threads would only add latency.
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

fn add_stages(app: &mut App) {
    use {Bookkeeping::*, FlockSystems::*};

    let stages = (
        Settle, Prepare, Index, Sense, Steer, Integrate, Confine, Observe, Close,
    );
    let settle = |world: &mut World| world.run_schedule(SettleFlocks);

    let systems = (
        (clock::start_step, settle).chain().in_set(Settle),
        index::index_boids.in_set(Index),
        (signals::list_signals, sense::sense_neighbors)
            .chain()
            .in_set(Sense),
        (fly::clear_unused_lean, fly::fly, integrate::systems())
            .chain()
            .in_set(Integrate),
        (bodies::keep_apart, confine::wraparound, confine::bounce)
            .chain()
            .in_set(Confine),
        check_flight::check_entities.in_set(Observe),
        (
            respond::forget_rules,
            running::count_step,
            clock::end_step,
            step_time::take_back,
        )
            .chain()
            .in_set(Close),
    );
    let timers = (
        clock::end_stage(Index).after(Index).before(Sense),
        clock::end_stage(Sense).after(Sense).before(Steer),
        clock::end_stage(Steer).after(Steer).before(Integrate),
        clock::end_stage(Integrate).after(Integrate).before(Confine),
        clock::end_stage(Confine).after(Observe).before(Close),
    );
    app.configure_sets(FlockStep, stages.chain())
        .add_systems(FlockStep, (systems, timers));
}

fn add_rules(app: &mut App) {
    let last = RuleSystems::Surroundings;
    app.init_resource::<respond::RulesThatRan>()
        .configure_sets(FlockStep, last.in_set(FlockSystems::Steer))
        .add_systems(
            FlockStep,
            (
                steer::wander,
                steer::keep_altitude,
                steer::turn_to_roost,
                steer::regroup,
                steer::turn_back,
            )
                .chain()
                .in_set(last),
        );
    let shared_pass = respond::shared_pass
        .in_set(Responding::SharedPass)
        .in_set(FlockSystems::Steer)
        .after(RuleKind::ALL[RuleKind::COUNT - 1].system_set())
        .before(last)
        // It does nothing if a system of the game's comes just before or after it.
        .ambiguous_with_all();
    app.init_resource::<SharesPass>()
        .add_systems(FlockStep, shared_pass)
        .edit_schedule(FlockStep, |schedule| {
            schedule.add_build_pass(RuleOrder::default());
        });
    let mut next = last;
    for kind in RuleKind::ALL.into_iter().rev() {
        let set = kind.system_set();
        app.configure_sets(FlockStep, set.before(next).in_set(FlockSystems::Steer))
            .add_systems(
                FlockStep,
                respond::neighbor_rule(kind)
                    .in_set(set)
                    .in_set(Responding::Rule(kind as usize)),
            );
        next = set;
    }
}
