//! Things placed in the world that flocks respond to: obstacles, influences, goals, zones and emitters.
//!
//! Each step they are compiled, for each flock, into a flat list of [`prop::Prop`]s in that flock's
//! space. The CPU systems here and `shaders/surroundings.wgsl` both work from that list.

pub(crate) mod bins;
pub(crate) mod compile;
pub(crate) mod components;
mod emit;
mod forces;
pub(crate) mod prop;
pub(crate) mod region;
pub(crate) mod walls;
pub(crate) mod zones;

use bevy::prelude::*;

use crate::{
    rules::RuleSystems,
    simulation::{
        confine,
        schedule::{Bookkeeping, FlockStep, FlockSystems},
        steer,
    },
};

pub(crate) fn add(app: &mut App) {
    app.init_resource::<compile::Surroundings>()
        .add_message::<zones::ZoneCrossing>()
        .add_systems(
            FlockStep,
            (
                (compile::track_leaders, compile::compile, emit::emit)
                    .chain()
                    .in_set(Bookkeeping::Prepare),
                (forces::respond_to_props, forces::react_to_other_flocks)
                    .chain()
                    .after(steer::turn_back)
                    .in_set(RuleSystems::Surroundings),
                // A path is checked before wrapping breaks it, and a place after wrapping has chosen it.
                walls::stop_at_walls
                    .before(confine::wraparound)
                    .in_set(FlockSystems::Confine),
                walls::eject_from_walls
                    .after(confine::bounce)
                    .in_set(FlockSystems::Confine),
                zones::count_boids_in_zones.in_set(Bookkeeping::Observe),
            ),
        );
}
