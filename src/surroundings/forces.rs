//! The system that steers boids by the props around them.

use bevy::prelude::*;

use super::{
    goal, influence,
    nearby::Surroundings,
    obstacle, path,
    prop::{Kind, Prop},
};
use crate::{
    model::speed::Pace,
    simulation::{
        steer::{SteeredBoids, steer},
        tables::Runs,
    },
};

pub(super) fn respond_to_props(boids: SteeredBoids, runs: Runs, surroundings: Res<Surroundings>) {
    if surroundings.values().all(|nearby| nearby.props.is_empty()) {
        return;
    }
    let applies = |_: &_| true;
    steer(boids, &runs, applies, |run, boids| {
        let Some(nearby) = surroundings
            .get(&run.entity())
            .filter(|nearby| !nearby.props.is_empty())
        else {
            return;
        };
        for at in 0..run.boids.len() {
            let position = boids.positions[at].0;
            let velocity = boids.velocities[at].0;
            let pace = boids.pace(&run, at);
            for prop in nearby.at(position) {
                boids.accelerations[at].0 +=
                    force(prop, &nearby.corners, position, velocity, &pace);
            }
        }
    });
}

#[inline(always)]
fn force(prop: &Prop, corners: &[Vec3], position: Vec3, velocity: Vec3, pace: &Pace) -> Vec3 {
    match prop.kind {
        Kind::Solid | Kind::Container | Kind::HoldingZone => {
            obstacle::force(prop, position, velocity, pace)
        }
        Kind::CountingZone | Kind::RemovingZone => Vec3::ZERO,
        Kind::Attract | Kind::Vortex | Kind::Wind => influence::force(prop, position),
        Kind::Goal => goal::force(prop, position, velocity, pace),
        Kind::Path => path::force(prop, corners, position, velocity, pace),
    }
}
