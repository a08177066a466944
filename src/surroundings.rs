//! Things placed in the world that flocks respond to, a file each, with twins in
//! `shaders/surroundings/`.
//!
//! In each step `compile.rs` turns them into a flat list of *props* for each flock, in that flock's
//! space. Both engines work from that list.

mod across;
mod aim;
mod avoidance;
pub(crate) mod bakes;
pub(crate) mod bins;
mod birth;
mod carried;
mod cast;
pub(crate) mod catching;
mod closed_edges;
pub(crate) mod collision;
mod compile;
pub(crate) mod creature;
mod detour;
pub(crate) mod emitter;
pub(crate) mod filter;
mod following;
mod forces;
mod frame;
pub(crate) mod goal;
mod ground;
pub(crate) mod hiding;
pub(crate) mod history;
pub(crate) mod influence;
pub(crate) mod leader;
mod leeway;
mod leg;
mod maneuvers;
pub(crate) mod memory;
pub(crate) mod nearby;
pub(crate) mod obstacle;
mod other_flocks;
mod passage;
pub(crate) mod path;
pub(crate) mod perch;
mod piloting;
mod placement;
pub(crate) mod pose;
pub(crate) mod prop;
pub(crate) mod rest;
pub(crate) mod route;
pub(crate) mod shape;
pub(crate) mod solid_model;
pub(crate) mod table;
pub(crate) mod target;
pub(crate) mod terrain;
mod things;
pub(crate) mod track;
mod twins;
pub(crate) mod zone;

use bevy::prelude::*;

use self::{
    nearby::Surroundings,
    path::progress,
    perch::{
        alight,
        resting::{self, PerchVisit, Resting},
    },
    zone::{count::ZoneCrossing, visit::Visits},
};
use crate::{
    background::Worker,
    flock::boid_state::{Carried, PathProgress, PerchSpot, Wait},
    rules::RuleSystems,
    simulation::{
        bodies,
        check_flight::check_entities,
        clock::keep_flocks_in_time,
        confine,
        schedule::{Bookkeeping, FlockStep, FlockSystems, SettleFlocks},
        sense::sense_neighbors,
        signals::list_signals,
        steer,
    },
};

pub(crate) fn add(app: &mut App) {
    let systems = (
        (
            following::find_hops::<false>.pipe(following::hop),
            track::keep_tracks,
            piloting::place_piloted,
            compile::compile,
            emitter::emit,
            compile::list_targets,
        )
            .chain()
            .in_set(Bookkeeping::Prepare),
        (
            carried::give::<PathProgress>(Carried::PathProgress, |has| has.paths),
            carried::give::<PerchSpot>(Carried::PerchSpot, |has| has.perches),
            carried::give::<Wait>(Carried::Wait, |has| has.perches),
        )
            .chain_ignore_deferred()
            .before(list_signals)
            .in_set(FlockSystems::Sense),
        (leeway::measure, hiding::hide_neighbors)
            .chain()
            .after(sense_neighbors)
            .in_set(FlockSystems::Sense),
        (
            progress::keep_progress,
            forces::respond_to_props,
            other_flocks::react,
            maneuvers::maneuver,
            ground::steer_by_ground,
        )
            .chain()
            .after(steer::turn_back)
            .in_set(RuleSystems::Surroundings),
        alight::alight
            .before(bodies::keep_apart)
            .in_set(FlockSystems::Confine),
        (ground::keep_to_ground, passage::follow_steps)
            .chain()
            .after(bodies::keep_apart)
            .before(confine::wraparound)
            .in_set(FlockSystems::Confine),
        (
            resting::mark_resting,
            zone::count_boids_in_zones,
            catching::catch_prey,
        )
            .chain_ignore_deferred()
            .after(check_entities)
            .in_set(Bookkeeping::Observe),
    );
    app.init_resource::<Surroundings>()
        .init_resource::<Visits>()
        .init_resource::<Worker>()
        .init_resource::<bakes::Bakes>()
        .init_resource::<leeway::Leeways>()
        .init_resource::<route::Routes>()
        .register_type::<(Resting, filter::OnlyFlocks, track::Track)>()
        .add_message::<PerchVisit>()
        .add_message::<ZoneCrossing>()
        .add_systems(
            SettleFlocks,
            (
                following::find_hops::<true>.pipe(following::hop),
                twins::part_twins,
                compile::prepare_starts,
            )
                .chain()
                // Or where boids are born would depend on whether a solid was ready at once.
                .after(keep_flocks_in_time)
                .in_set(Bookkeeping::Prepare),
        )
        .add_systems(FlockStep, systems);
}
