//! Sets a scene's entities going again from a saved state.

use bevy::prelude::*;

use super::{flock_scene::FlockScene, place::Placed, saved_state::SavedState};
use crate::{
    simulation::state::{FlockState, Resumed, StartingBoids},
    surroundings::compile::LeaderTrack,
};

pub(super) fn resume(
    world: &mut World,
    SavedState {
        step,
        flocks: saved,
    }: SavedState,
    scene: &FlockScene,
    flocks: &[Entity],
    leaders: &[Entity],
) {
    for (flock, saved) in flocks
        .iter()
        .zip(saved)
        .filter_map(|(flock, saved)| Some((*flock, saved?)))
    {
        let mut flock = world.entity_mut(flock);
        flock.insert((
            StartingBoids(saved.boids),
            Resumed {
                step,
                next_id: saved.next_id,
            },
        ));
        flock
            .get_mut::<FlockState>()
            .into_iter()
            .for_each(|mut state| state.restart());
    }
    // A leader's smoothed motion is not saved, as its last steps are enough to work it out again.
    for (leader, Placed { place, .. }) in leaders.iter().zip(&scene.leaders) {
        let root = world
            .get::<ChildOf>(*leader)
            .and_then(|child| world.get::<Transform>(child.parent()))
            .copied();
        let mut track = LeaderTrack::default();
        (step.saturating_sub(1000)..step).for_each(|step| {
            track.follow(root.unwrap_or_default() * place.transform(step).translation)
        });
        world.entity_mut(*leader).insert(track);
    }
}
