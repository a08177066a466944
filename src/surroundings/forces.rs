//! The rules that respond to props and to other flocks.

use bevy::prelude::*;

use super::compile::Surroundings;
use crate::{
    model::speed::BoidLimits,
    simulation::{
        boid::{Acceleration, Boid, Position, Velocity},
        runs::{Runs, unmarked},
    },
};

type Steered<'a> = (
    &'a Boid,
    &'a Position,
    &'a Velocity,
    Option<&'a BoidLimits>,
    &'a mut Acceleration,
);

pub(super) fn respond_to_props(
    mut boids: Query<Steered>,
    runs: Runs,
    surroundings: Res<Surroundings>,
) {
    if surroundings.values().all(|nearby| nearby.props.is_empty()) {
        return;
    }
    for (boids, positions, velocities, limits, out) in
        boids.contiguous_iter_mut().into_iter().flatten()
    {
        runs.each(
            boids,
            (positions, velocities, limits, unmarked(out)),
            |run, (positions, velocities, limits, out)| {
                let Some(nearby) = surroundings
                    .get(&run.entity())
                    .filter(|nearby| !nearby.props.is_empty())
                else {
                    return;
                };
                for (at, boid) in run.boids.iter().enumerate() {
                    let pace = run.motion.pace(boid.id, limits.map(|limits| &limits[at]));
                    for prop in nearby.at(positions[at].0) {
                        out[at].0 +=
                            prop.force(positions[at].0, velocities[at].0, &pace, &nearby.corners);
                    }
                }
            },
        );
    }
}

pub(super) fn react_to_other_flocks(
    mut boids: Query<Steered>,
    runs: Runs,
    surroundings: Res<Surroundings>,
    mut flocks: Local<Vec<Entity>>,
) {
    if !runs.any(|flock, _| !flock.reactions.is_empty()) {
        return;
    }
    // In order of entity, so that sums do not depend on the order of a query.
    flocks.clear();
    flocks.extend(runs.flocks.iter().map(|flock| flock.entity));
    flocks.sort_unstable_by_key(|flock| flock.index_u32());
    for (boids, positions, velocities, limits, out) in
        boids.contiguous_iter_mut().into_iter().flatten()
    {
        runs.each(
            boids,
            (positions, velocities, limits, unmarked(out)),
            |run, (positions, velocities, limits, out)| {
                for reaction in &run.flock.reactions {
                    let is_named = |other: &Entity| {
                        runs.flocks
                            .get(*other)
                            .is_ok_and(|other| other.settings.name == reaction.flock)
                    };
                    for other in flocks
                        .iter()
                        .copied()
                        .filter(|other| *other != run.entity() && is_named(other))
                    {
                        let spaces = surroundings
                            .get(&run.entity())
                            .zip(surroundings.get(&other));
                        let (Some((ours, theirs)), Some(hash)) =
                            (spaces, runs.hash.flocks.get(&other))
                        else {
                            continue;
                        };
                        let (there, back) = (ours.to_space_of(theirs), theirs.to_space_of(ours));
                        let radius = reaction.radius * there.x_axis.length();
                        let ours = |vector: Vec3| back.transform_vector3(vector) * run.flock.axes();
                        for (at, boid) in run.boids.iter().enumerate() {
                            if let Some((row, offset)) = hash.index.closest(
                                there.transform_point3(positions[at].0),
                                radius,
                                run.flock.crowd_limit == 0,
                                |_, _| true,
                            ) {
                                let pace =
                                    run.motion.pace(boid.id, limits.map(|limits| &limits[at]));
                                let their_velocity =
                                    hash.index.entry(row).map_or(Vec3::ZERO, |it| it.velocity);
                                out[at].0 += reaction.force(
                                    ours(offset),
                                    ours(their_velocity),
                                    velocities[at].0,
                                    &pace,
                                );
                            }
                        }
                    }
                }
            },
        );
    }
}
