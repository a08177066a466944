//! Sets a scene's entities going again from a saved state.

use bevy::prelude::*;

use super::{
    flock_scene::FlockScene,
    place::Place,
    saved_state::{SavedFlock, SavedState},
};
use crate::{
    flock::{Flock, state::FlockState},
    simulation::{
        clock::FlockClock,
        starting_boids::{Resumed, StartingBoids},
    },
    surroundings::track::Track,
};

/// How many of a thing's last steps are enough to work out its smoothed motion.
const TRACK_STEPS: u64 = 1000;

/// The entities are the scene's, in the same order.
pub(super) fn resume(
    world: &mut World,
    state: SavedState,
    scene: &FlockScene,
    flocks: &[Entity],
    [leaders, creatures]: [&[Entity]; 2],
) {
    for (&flock, saved) in flocks.iter().zip(state.flocks) {
        if let Some(saved) = saved {
            resume_flock(world.entity_mut(flock), saved, state.step);
        }
    }
    let length = step_length(world, &scene.flock);
    let leaders = leaders.iter().zip(scene.leaders.iter().map(|it| &it.place));
    let creatures = creatures
        .iter()
        .zip(scene.creatures.iter().map(|it| &it.place));
    for (&entity, place) in leaders.chain(creatures) {
        resume_track(world, entity, place, state.step, length);
    }
}

fn resume_flock(mut flock: EntityWorldMut, saved: SavedFlock, step: u64) {
    let SavedFlock { boids, next_id } = saved;
    flock.insert((StartingBoids(boids), Resumed { step, next_id }));
    if let Some(mut state) = flock.get_mut::<FlockState>() {
        state.restart();
    }
}

/// A track is not saved, so its last steps are taken again.
fn resume_track(world: &mut World, entity: Entity, place: &Place, step: u64, length: f64) {
    let scene_transform = world
        .get::<ChildOf>(entity)
        .and_then(|child_of| world.get::<Transform>(child_of.parent()))
        .copied()
        .unwrap_or_default();
    let mut track = Track::default();
    for earlier in step.saturating_sub(TRACK_STEPS)..step {
        let transform = place.transform_at(earlier as f64 * length);
        track.follow(scene_transform * transform.translation);
    }
    world.entity_mut(entity).insert(track);
}

/// What a step adds to the time of a scene's places, once its main flock is in time with the clock.
pub(super) fn step_length(world: &World, flock: &Flock) -> f64 {
    let rate = world.resource::<FlockClock>().steps_per_second;
    flock.dt_for(rate).unwrap_or(flock.step_length()).into()
}
