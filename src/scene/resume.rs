//! Sets a scene's entities going again from a saved state.

use bevy::prelude::*;

use super::{
    flock_scene::FlockScene,
    place::Place,
    saved_state::{SavedFlock, SavedState},
};
use crate::{
    flock::state::FlockState,
    simulation::starting_boids::{Resumed, StartingBoids},
    surroundings::leader::LeaderTrack,
};

/// How many of a leader's last steps are enough to work out its smoothed motion.
const LEADER_STEPS: u64 = 1000;

/// `flocks` and `leaders` are the entities of the scene's, in the same order.
pub(super) fn resume(
    world: &mut World,
    state: SavedState,
    scene: &FlockScene,
    flocks: &[Entity],
    leaders: &[Entity],
) {
    for (&flock, saved) in flocks.iter().zip(state.flocks) {
        if let Some(saved) = saved {
            resume_flock(world.entity_mut(flock), saved, state.step);
        }
    }
    for (&leader, placed) in leaders.iter().zip(&scene.leaders) {
        resume_leader(world, leader, &placed.place, state.step);
    }
}

fn resume_flock(mut flock: EntityWorldMut, saved: SavedFlock, step: u64) {
    let SavedFlock { boids, next_id } = saved;
    flock.insert((StartingBoids(boids), Resumed { step, next_id }));
    if let Some(mut state) = flock.get_mut::<FlockState>() {
        state.restart();
    }
}

/// A leader's smoothed motion is not saved, so its last steps are taken again.
fn resume_leader(world: &mut World, leader: Entity, place: &Place, step: u64) {
    let scene_transform = world
        .get::<ChildOf>(leader)
        .and_then(|child_of| world.get::<Transform>(child_of.parent()))
        .copied()
        .unwrap_or_default();
    let mut track = LeaderTrack::default();
    for earlier in step.saturating_sub(LEADER_STEPS)..step {
        track.follow(scene_transform * place.transform(earlier).translation);
    }
    world.entity_mut(leader).insert(track);
}
