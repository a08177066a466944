//! Finds the nearest boid of another flock, for a boid to react to as `rules/reaction.rs` says.

use bevy::prelude::*;

use super::nearby::{Nearby, Surroundings};
use crate::{
    flock::Flock,
    rules::Reaction,
    simulation::{
        steer::{Steered, SteeredBoids, steer},
        tables::{Run, Runs},
    },
    spatial::Index,
};

pub(super) fn react(
    boids: SteeredBoids,
    runs: Runs,
    surroundings: Res<Surroundings>,
    mut flocks: Local<Vec<Entity>>,
) {
    let applies = |flock: &Flock| !flock.reactions.is_empty();
    if !runs.any(|flock, _| applies(flock)) {
        return;
    }
    // In order of entity, so that sums do not depend on the order of a query.
    flocks.clear();
    flocks.extend(runs.flocks.iter().map(|flock| flock.entity));
    flocks.sort_unstable_by_key(|flock| flock.index_u32());
    steer(boids, &runs, applies, |run, mut boids| {
        let Some(ours) = surroundings.get(&run.entity()) else {
            return;
        };
        for reaction in &run.flock.reactions {
            for other in runs.flocks.iter_many(&*flocks) {
                if other.entity != run.entity()
                    && other.settings.name == reaction.flock
                    && let Some(theirs) = surroundings.get(&other.entity)
                    && let Some(hash) = runs.hash.flocks.get(&other.entity)
                {
                    react_to(reaction, &run, &mut boids, [ours, theirs], &hash.index);
                }
            }
        }
    });
}

/// `index` is that of the other flock, and in its space.
fn react_to(
    reaction: &Reaction,
    run: &Run,
    boids: &mut Steered,
    [ours, theirs]: [&Nearby; 2],
    index: &Index,
) {
    let theirs_from_ours = ours.to_space_of(theirs);
    let ours_from_theirs = theirs.to_space_of(ours);
    let in_our_space = |vector| ours_from_theirs.transform_vector3(vector) * run.flock.axes();
    let radius = reaction.radius * theirs_from_ours.x_axis.length();
    let is_exact = run.flock.crowd_limit == 0;
    for at in 0..run.boids.len() {
        let point = theirs_from_ours.transform_point3(boids.positions[at].0);
        let Some((row, offset)) = index.closest(point, radius, is_exact, |_, _| true) else {
            continue;
        };
        let their_velocity = index.entry(row).map_or(Vec3::ZERO, |other| other.velocity);
        let pace = boids.pace(run, at);
        boids.accelerations[at].0 += reaction.force(
            in_our_space(offset),
            in_our_space(their_velocity),
            boids.velocities[at].0,
            &pace,
        );
    }
}
