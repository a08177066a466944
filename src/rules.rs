//! What each rule computes, a file each, with a twin of the same name in `shaders/rules/`.
//!
//! A rule here is plain maths. `simulation/steer.rs` or `respond.rs` runs each as a system.

mod alignment;
pub(crate) mod altitude;
mod cohesion;
mod declare;
pub(crate) mod hunt;
pub(crate) mod maneuver;
pub(crate) mod neighbor_rule;
pub(crate) mod reaction;
mod regroup;
mod roost;
pub(crate) mod rule;
mod separation;
pub(crate) mod turn_back;
mod view;
pub(crate) mod wander;
pub(crate) mod window;

use bevy::prelude::*;

use self::neighbor_rule::NeighborRule;
pub use self::{
    altitude::Altitude,
    hunt::Hunt,
    maneuver::Maneuver,
    reaction::{Attitude, Reaction},
    regroup::Regroup,
    roost::Roost,
    rule::{Reduce, Response, Rule},
    view::ClearView,
};

// The flock's settings, the kernel, the systems, the shaders and the panel follow from this list.
declare::neighbor_rules! {
    /// Steer away from close neighbours.
    separation: Rule => Separation;
    /// Fly the way that neighbours fly.
    alignment: Rule => Alignment;
    /// Steer towards neighbours.
    cohesion: Rule => Cohesion;
    /// Sidestep neighbours that block the view ahead.
    view: ClearView => View;
}

/// The built-in rules, inside [`FlockSystems::Steer`](crate::FlockSystems::Steer). They run in this
/// order, with `Surroundings` always last.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RuleSystems {
    /// Away from close neighbours.
    Separation,
    /// The way that neighbours fly.
    Alignment,
    /// Towards neighbours.
    Cohesion,
    /// Clarity of view.
    View,
    /// Wandering, height, roost, regrouping, steering edges, other flocks, and all that is placed.
    Surroundings,
}
