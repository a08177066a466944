//! The components that a flock gets when it starts, beside its `Flock` and `FlockState`.

use bevy::{
    ecs::{component::component_clone_ignore, query::QueryData},
    prelude::*,
};

use super::residence::Residence;
use crate::flock::{Flock, motion::Motion, state::FlockState};

/// The last settings that were valid. Everything runs on these, as a game can write anything into
/// a `Flock`.
#[derive(Component, Clone, Debug, Deref, Reflect)]
#[reflect(Component)]
#[component(clone_behavior = Ignore)]
#[require(Residence, Census)]
pub(crate) struct CheckedFlock(pub Flock);

/// What it takes to keep a flock's population in order.
#[derive(Component, Clone, Copy, Debug, Default, Reflect)]
#[reflect(Component)]
#[component(clone_behavior = Custom(component_clone_ignore))]
pub(crate) struct Census {
    /// The id of the next boid to be born.
    pub next_id: u32,
    /// Whether the flock may have outgrown its engine, or is between two.
    pub needs_engine: bool,
}

impl Census {
    /// Returns the first of this many new ids.
    pub fn take_ids(&mut self, count: u32) -> u32 {
        let first = self.next_id;
        self.next_id = first.wrapping_add(count);
        first
    }
}

/// A flock that has started, as systems read it.
#[derive(QueryData)]
pub(crate) struct RunningFlock {
    pub entity: Entity,
    pub settings: &'static CheckedFlock,
    pub state: &'static FlockState,
    pub residence: &'static Residence,
}

impl<'w> RunningFlockItem<'w, '_> {
    /// Whether its boids are entities.
    pub fn is_on_cpu(&self) -> bool {
        *self.residence == Residence::Entities
    }

    pub fn motion(&self) -> Motion<'w> {
        Motion::new(self.settings, self.state.step)
    }
}

pub(super) fn count_step(mut flocks: Query<(&mut FlockState, &Residence)>) {
    for (mut state, residence) in &mut flocks {
        if *residence != Residence::Returning {
            state.step += 1;
        }
    }
}
