//! What the simulation knows of the solids around a flock: whether it can start, and where its
//! boids can be born.

use std::sync::Arc;

use bevy::{ecs::entity::EntityHashMap, prelude::*};

use crate::{
    flock::{Flock, boid_state::BoidState},
    model::start::Start,
};

/// How many places are tried for one boid.
const TRIES: u64 = 64;

#[derive(Clone, Default)]
pub(crate) enum Site {
    #[default]
    Open,
    /// A solid is still being loaded or baked.
    Pending,
    /// With the test of a free place.
    Partly(Arc<dyn Fn(Vec3) -> bool + Send + Sync>),
}

/// By flock.
#[derive(Resource, Default)]
pub(crate) struct Sites(EntityHashMap<Site>);

impl Sites {
    pub fn set(&mut self, flock: Entity, site: Site) {
        self.0.insert(flock, site);
    }

    pub fn retain(&mut self, exists: impl Fn(Entity) -> bool) {
        self.0.retain(|flock, _| exists(*flock));
    }

    pub(super) fn of(&self, flock: Entity) -> Site {
        self.0.get(&flock).cloned().unwrap_or_default()
    }
}

impl Site {
    /// Makes the boid with an id. A flock that starts wholly inside a mesh is meant to live there.
    pub(super) fn births(self, flock: &Flock, start: &Start) -> impl Fn(u32) -> BoidState {
        let place = |id: u32, attempt: u64| {
            let seed = flock.seed.wrapping_add(attempt << 40);
            start.position_and_heading(&flock.world, seed, id).0
        };
        let is_free = match self {
            Self::Partly(is_free) if (0..TRIES).any(|it| is_free(place(0, it))) => Some(is_free),
            _ => None,
        };
        move |id| {
            let mut boid = BoidState::born(flock, start, id);
            if let Some(is_free) = &is_free {
                let mut places = (0..4 * TRIES).map(|attempt| place(id, attempt));
                boid.position = places.find(|it| is_free(*it)).unwrap_or(boid.position);
            }
            boid
        }
    }
}
