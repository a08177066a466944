//! Saving all flocks of a running game, and going back to that.

#[cfg(feature = "serialize")]
mod serial;

use std::sync::Arc;

use bevy::{
    ecs::{entity::EntityHashMap, entity_disabling::Disabled, world::WorldId},
    prelude::*,
};

use crate::{
    flock::{Flock, state::FlockState},
    model::speed::BoidLimits,
    simulation::{
        hash::SpatialHash,
        kept::{Kept, flight::KeptFlight},
        step_time::StepTime,
    },
    surroundings::memory::{self, Memory},
};

/// All flocks at one moment, for a saved game or for rollback.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_murmur::prelude::*;
/// fn look_ahead(world: &mut World) {
///     let now = Checkpoint::save(world);
///     for _ in 0..10 {
///         world.run_schedule(FlockStep);
///     }
///     now.restore(world);
/// }
/// ```
///
/// It has each flock's settings, `Transform` and boids. On the CPU both take effect at once, and the
/// same steps then give the same bytes, provided that the game puts back what it has moved itself.
/// A boid that is still there keeps its entity, and whatever the game has put on that. Zones get
/// their counts back. Call neither during a step.
///
/// With the feature `serialize` it can be stored, and restored in another run. Boids are then all
/// new entities, and things that move begin from rest.
#[derive(Clone)]
pub struct Checkpoint {
    flocks: Vec<SavedFlock>,
    /// Absent once it has been stored.
    origin: Option<Arc<Origin>>,
}

#[derive(Clone)]
struct SavedFlock {
    settings: Flock,
    transform: Transform,
    /// Absent if it had not started.
    flight: Option<KeptFlight>,
}

/// What means something only in the world that was saved.
struct Origin {
    world: WorldId,
    flocks: Vec<Entity>,
    limits: Kept<BoidLimits>,
    time: StepTime,
    surroundings: Memory,
}

impl Checkpoint {
    /// Saves every flock. Boids on the GPU arrive a few frames later, as they were now.
    pub fn save(world: &mut World) -> Self {
        if !world.contains_resource::<SpatialHash>() {
            return Self {
                flocks: Vec::new(),
                origin: None,
            };
        }
        let mut entities = Vec::new();
        let mut flocks = Vec::new();
        for entity in all_flocks(world) {
            let flight = KeptFlight::of(world, entity);
            if let Some(settings) = world.get::<Flock>(entity).cloned() {
                entities.push(entity);
                flocks.push(SavedFlock {
                    settings,
                    transform: world.get(entity).copied().unwrap_or_default(),
                    flight,
                });
            }
        }
        let origin = Origin {
            world: world.id(),
            flocks: entities,
            limits: Kept::all(world),
            time: world.resource::<StepTime>().clone(),
            surroundings: Memory::of(world),
        };
        Self {
            flocks,
            origin: Some(origin.into()),
        }
    }

    /// Whether all boids have arrived from the GPU. Wait for that to store it or restore it.
    pub fn is_ready(&self) -> bool {
        let mut flights = self.flocks.iter().filter_map(|it| it.flight.as_ref());
        flights.all(|flight| flight.boids.get().is_some())
    }

    /// Puts each flock back: on its own entity, or else on a flock of the same name, or else on a
    /// new one. Other flocks are left alone. One whose boids never arrived starts again.
    pub fn restore(&self, world: &mut World) {
        if !world.contains_resource::<SpatialHash>() {
            warn!("a Checkpoint cannot be restored without MurmurPlugin");
            return;
        }
        let origin = self.origin.as_ref().filter(|it| it.world == world.id());
        let homes = self.find_homes(world, origin.map(|it| &it.flocks[..]));
        let mut replaced = EntityHashMap::new();
        for (saved, home) in self.flocks.iter().zip(&homes) {
            saved.restore(world, *home, origin.is_some().then_some(&mut replaced));
        }
        let Some(origin) = origin else {
            memory::forget(world, &homes);
            return;
        };
        let flocks = origin.flocks.iter().copied().zip(homes);
        replaced.extend(flocks.clone().filter(|(then, now)| then != now));
        origin.limits.put_back(world, &mut replaced, |_| {});
        origin.surroundings.put_back(world, flocks, &mut replaced);
        world.resource_mut::<StepTime>().go_back_to(&origin.time);
    }

    /// An entity for each saved flock.
    fn find_homes(&self, world: &mut World, own: Option<&[Entity]>) -> Vec<Entity> {
        let own = own.unwrap_or_default();
        let mut spare = all_flocks(world);
        spare.retain(|entity| !own.contains(entity));
        let find = |(number, saved): (usize, &SavedFlock)| {
            let name_of = |entity: &Entity| Some(&world.get::<Flock>(*entity)?.name);
            if let Some(entity) = own.get(number).filter(|it| name_of(it).is_some()) {
                return *entity;
            }
            match spare
                .iter()
                .position(|it| name_of(it) == Some(&saved.settings.name))
            {
                Some(at) => spare.remove(at),
                None => world.spawn(saved.settings.clone()).id(),
            }
        };
        self.flocks.iter().enumerate().map(find).collect()
    }
}

/// In the order that a new app spawns them in.
fn all_flocks(world: &mut World) -> Vec<Entity> {
    let mut flocks = world.query_filtered::<Entity, (With<Flock>, Allow<Disabled>)>();
    let mut flocks: Vec<_> = flocks.iter(world).collect();
    flocks.sort_unstable_by_key(|flock| flock.index_u32());
    flocks
}

impl SavedFlock {
    /// `replaced` is given in the world that was saved, and gets each boid that is spawned anew.
    fn restore(
        &self,
        world: &mut World,
        home: Entity,
        replaced: Option<&mut EntityHashMap<Entity>>,
    ) -> Option<()> {
        let mut settings = self.settings.clone();
        let mut present = world.get_mut::<Flock>(home)?;
        if replaced.is_none() {
            // Entities are not stored, so those that the game has named again are kept.
            settings.followed = present.followed;
            for (at, reaction) in settings.reactions.iter_mut().enumerate() {
                reaction.entity = present.reactions.get(at).and_then(|it| it.entity);
            }
        }
        present.set_if_neq(settings);
        world.get_mut::<Transform>(home)?.set_if_neq(self.transform);
        let flight = self.flight.as_ref();
        if flight
            .and_then(|it| it.restore(world, home, replaced))
            .is_none()
        {
            world.get_mut::<FlockState>(home)?.restart();
        }
        Some(())
    }
}
