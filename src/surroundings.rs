//! Things placed in the world that flocks respond to, a file each, with twins in
//! `shaders/surroundings/`.
//!
//! In each step `compile.rs` turns them into a flat list of *props* for each flock, in that flock's
//! space. Both engines work from that list.

pub(crate) mod bins;
pub(crate) mod collision;
mod compile;
pub(crate) mod emitter;
mod forces;
pub(crate) mod goal;
pub(crate) mod influence;
pub(crate) mod leader;
pub(crate) mod nearby;
pub(crate) mod obstacle;
mod other_flocks;
pub(crate) mod path;
mod placement;
pub(crate) mod prop;
pub(crate) mod shape;
pub(crate) mod zone;

use bevy::prelude::*;

use self::{nearby::Surroundings, zone::count::ZoneCrossing};
use crate::{
    rules::RuleSystems,
    simulation::{
        confine,
        schedule::{Bookkeeping, FlockStep, FlockSystems},
        steer,
    },
};

pub(crate) fn add(app: &mut App) {
    let systems = (
        (leader::track_leaders, compile::compile, emitter::emit)
            .chain()
            .in_set(Bookkeeping::Prepare),
        (forces::respond_to_props, other_flocks::react)
            .chain()
            .after(steer::turn_back)
            .in_set(RuleSystems::Surroundings),
        // A step is checked before wrapping breaks it, and a place after wrapping has chosen it.
        collision::stop_at_walls
            .before(confine::wraparound)
            .in_set(FlockSystems::Confine),
        collision::eject_from_walls
            .after(confine::bounce)
            .in_set(FlockSystems::Confine),
        zone::count_boids_in_zones.in_set(Bookkeeping::Observe),
    );
    app.init_resource::<Surroundings>()
        .add_message::<ZoneCrossing>()
        .add_systems(FlockStep, systems);
}
