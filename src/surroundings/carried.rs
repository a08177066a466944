//! Gives boids what the props around their flock need them to carry.

use bevy::prelude::*;

use super::nearby::{Contents, Surroundings};
use crate::{
    flock::boid_state::Carried,
    simulation::{
        boid::Boid,
        tables::{Runs, for_each_run},
    },
};

type Lacking<'w, 's, C> = Query<'w, 's, (Entity, &'static Boid), Without<C>>;

/// The system for one thing, whose component is `C`.
pub(super) fn give<C: Component>(
    carried: Carried,
    is_needed: fn(Contents) -> bool,
) -> impl Fn(Lacking<C>, Runs, Res<Surroundings>, Commands) {
    move |boids, runs, surroundings, mut commands| {
        if !surroundings.values().any(|nearby| is_needed(nearby.has)) {
            return;
        }
        for (entities, boids) in boids.contiguous_iter().into_iter().flatten() {
            for_each_run(
                boids,
                entities,
                runs.hash.sole_flock,
                runs.threads(),
                |flock, _, entities| {
                    if surroundings.get(&flock).is_some_and(|it| is_needed(it.has)) {
                        carried.give(entities, &mut commands);
                    }
                },
            );
        }
    }
}
