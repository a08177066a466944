//! What the surroundings remember from step to step, kept for a checkpoint.

use bevy::{ecs::entity::EntityHashMap, prelude::*};

use super::{
    creature::Creature,
    leader::Leader,
    nearby::{LastStep, Surroundings},
    perch::resting::Resting,
    route::Routes,
    track::Track,
    zone::count::ZoneCount,
};
use crate::{flock::Flock, simulation::kept::Kept};

pub(crate) struct Memory {
    /// By flock.
    props: EntityHashMap<LastStep>,
    routes: Routes,
    tracks: Kept<Track>,
    counts: Kept<ZoneCount>,
    resting: Kept<Resting>,
}

impl Memory {
    pub fn of(world: &mut World) -> Self {
        let all = world.resource::<Surroundings>().iter();
        Self {
            props: all
                .map(|(flock, nearby)| (*flock, nearby.last_step()))
                .collect(),
            routes: world.resource::<Routes>().finished(),
            tracks: Kept::all(world),
            counts: Kept::all(world),
            resting: Kept::all(world),
        }
    }

    /// It takes each flock as it was then and as it is now.
    pub fn put_back(
        &self,
        world: &mut World,
        flocks: impl Iterator<Item = (Entity, Entity)>,
        replaced: &mut EntityHashMap<Entity>,
    ) {
        for (then, now) in flocks {
            let is_3d = world.get::<Flock>(now).is_some_and(Flock::is_3d);
            let mut surroundings = world.resource_mut::<Surroundings>();
            match self.props.get(&then) {
                Some(last) => surroundings.entry(now).or_default().go_back_to(last, is_3d),
                None => _ = surroundings.remove(&now),
            }
        }
        *world.resource_mut() = self.routes.finished();
        self.tracks.put_back(world, replaced, |mut entity| {
            if entity.contains::<Creature>() || entity.contains::<Leader>() {
                entity.insert(Track::default());
            } else {
                entity.remove::<Track>();
            }
        });
        self.counts.put_back(world, replaced, |_| {});
        self.resting
            .put_back(world, replaced, |mut boid| _ = boid.remove::<Resting>());
    }
}

/// Things are somewhere else in a saved game, and must not seem to have rushed there.
pub(crate) fn forget(world: &mut World, flocks: &[Entity]) {
    world
        .resource_mut::<Surroundings>()
        .retain(|flock, _| !flocks.contains(flock));
    for mut track in world.query::<&mut Track>().iter_mut(world) {
        *track = default();
    }
}
