//! An order to find boids on the GPU and do something to them, and the answers that come back.

use std::sync::{Arc, Mutex};

use bevy::{math::Affine3A, prelude::*};

use crate::{flock::boid_state::BoidState, parallel::locked, spatial::Volume};

/// The most boids of one flock that an answer lists.
#[cfg(feature = "gpu")]
pub(crate) const MOST_LISTED: u32 = 1024;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Effect {
    Find,
    Remove,
    /// Removes only those that the answer has room for.
    Take,
    /// Adds this velocity, which is in the game's world.
    Push(Vec3),
}

#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "gpu"), expect(dead_code))]
pub(crate) struct Probe {
    pub volume: Volume,
    pub world_from_flock: Affine3A,
    pub axes: Vec3,
    pub step: u64,
    /// Sorted. If there are any, they stand in for the volume.
    pub ids: Vec<u32>,
    pub is_for_nearest: bool,
    pub effect: Effect,
    pub answers: Answers,
}

#[derive(Debug)]
pub(crate) struct Answer {
    pub flock: Entity,
    pub world_from_flock: Affine3A,
    /// That of the flock when it was probed.
    pub step: u64,
    /// Also those that are not listed.
    pub count: u32,
    pub boids: Vec<BoidState>,
}

/// Each probe has a clone. However a probe is lost, as with its device, nobody waits for it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Answers(Arc<Mutex<Vec<Answer>>>);

impl Effect {
    pub fn removes(self) -> bool {
        matches!(self, Self::Remove | Self::Take)
    }
}

impl Answers {
    #[cfg(feature = "gpu")]
    pub fn add(&self, answer: Answer) {
        locked(&self.0).push(answer);
    }

    /// Nothing while a probe is out.
    pub fn take(&self) -> Option<Vec<Answer>> {
        (Arc::strong_count(&self.0) == 1).then(|| std::mem::take(&mut *locked(&self.0)))
    }
}
