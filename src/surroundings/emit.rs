//! Adds the boids that emitters are due.

use bevy::{prelude::*, transform::helper::TransformHelper};

use super::{
    compile::placement,
    components::{Emitter, touches},
};
use crate::{
    flock::{MOST_BOIDS, boid_state::BoidState, state::FlockState},
    model::{math::sane, start::Start},
    simulation::population::{add_boids, lack_of_room, with_state},
};

pub(super) fn emit(
    emitters: Query<(Entity, &Emitter)>,
    flocks: Query<(Entity, &FlockState)>,
    transforms: TransformHelper,
    mut sources: Local<Vec<Entity>>,
    mut commands: Commands,
) {
    // In order of entity, so that the ids of new boids do not depend on the order of a query.
    sources.clear();
    sources.extend(emitters.iter().map(|(source, _)| source));
    sources.sort_unstable_by_key(|source| source.index_u32());
    for (source, emitter) in emitters.iter_many(&sources) {
        for (entity, state) in flocks.iter().filter(|(_, state)| !state.returning) {
            let Some(flock) = state
                .settings
                .as_ref()
                .filter(|flock| touches(&emitter.flocks, &flock.name))
            else {
                continue;
            };
            let so_far = |step: u64| (step as f64 * f64::from(emitter.rate)).floor();
            let (due, most) = (
                (so_far(state.step + 1) - so_far(state.step)) as u32,
                emitter.most.min(MOST_BOIDS),
            );
            if due == 0 || state.boids >= most {
                continue;
            }
            let place = placement(&transforms, entity).inverse() * placement(&transforms, source);
            let start = Start {
                radius: if emitter.radius > 1e-3 {
                    emitter.radius.min(1e9)
                } else {
                    1e-3
                },
                position: sane(place.translation.into()),
                heading: sane(place.transform_vector3(emitter.heading)),
            };
            let flock = flock.clone();
            commands.queue(move |world: &mut World| {
                with_state(world, entity, |world, state| {
                    let (first, count) = (state.next_id, due.min(most.saturating_sub(state.boids)));
                    // Each time that the flock doubles, there must be room for it to double again.
                    let (now, then) = (state.boids as usize, (state.boids + count) as usize);
                    let doubles = now.leading_zeros() != then.leading_zeros();
                    if let Some(why) = doubles
                        .then(|| lack_of_room((then * 2).min(MOST_BOIDS as usize), now))
                        .flatten()
                    {
                        warn_once!(
                            "flock \"{}\" is too large for its emitters to go on: {why}",
                            flock.name
                        );
                        return state.problem = Some(why);
                    }
                    add_boids(
                        world,
                        entity,
                        state,
                        (0..count)
                            .map(|at| BoidState::born(&flock, &start, first.wrapping_add(at))),
                    );
                });
            });
        }
    }
}
