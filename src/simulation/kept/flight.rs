//! A running flock's boids and counters, wherever those boids live.

use std::sync::{Arc, OnceLock};

use bevy::{ecs::entity::EntityHashMap, prelude::*};

use super::entities::{KeptEntities, give_ids};
use crate::{
    flock::{Flock, boid_state::BoidState, state::FlockState},
    model::engine::Engine,
    simulation::{
        choose_engine::choose_engine,
        handover, population,
        residence::{Order, Orders, Promise, PromisedBoids, Residence},
        running::{Census, CheckedFlock},
        snapshot::boids_of,
    },
};

#[derive(Clone)]
pub(crate) struct KeptFlight {
    /// The last that were valid.
    pub settings: Flock,
    pub step: u64,
    pub next_id: u32,
    pub boids: PromisedBoids,
    engine: Option<Engine>,
    entities: Option<Arc<KeptEntities>>,
}

impl KeptFlight {
    pub fn new(settings: Flock, step: u64, next_id: u32, boids: Vec<BoidState>) -> Self {
        Self {
            settings,
            step,
            next_id,
            boids: Arc::new(Some(boids).into()),
            engine: None,
            entities: None,
        }
    }

    /// Nothing for a flock that is about to start.
    pub fn of(world: &mut World, flock: Entity) -> Option<Self> {
        let settings = world.get::<CheckedFlock>(flock)?.0.clone();
        let residence = *world.get::<Residence>(flock)?;
        if world.get::<FlockState>(flock)?.wants_restart {
            return None;
        }
        give_ids(world, flock)?;
        let boids = boids_of(world, flock);
        if matches!(residence, Residence::Gpu { .. }) && !boids.is_empty() {
            handover::send_entities(world, flock)?;
        }
        let FlockState { step, engine, .. } = *world.get(flock)?;
        let mut kept = Self::new(settings, step, world.get::<Census>(flock)?.next_id, boids);
        kept.engine = Some(engine);
        if residence == Residence::Entities {
            kept.entities = Some(KeptEntities::of(world, flock)?.into());
        } else {
            kept.boids = Arc::new(OnceLock::new());
            let promise = Promise(kept.boids.clone());
            world
                .get_mut::<Orders>(flock)?
                .push(Order::Save(promise.into()));
        }
        Some(kept)
    }

    /// Nothing if it has no boids to give, or the flock has gone.
    ///
    /// `replaced` is given in the world that it was kept from, and gets each boid that is spawned
    /// anew.
    pub fn restore(
        &self,
        world: &mut World,
        flock: Entity,
        replaced: Option<&mut EntityHashMap<Entity>>,
    ) -> Option<()> {
        let boids = self.boids.get()?.as_ref()?;
        let count = boids.len() as u32;
        let (engine, _) = choose_engine(&self.settings, count, self.engine, world.get_resource());
        let entities = self
            .entities
            .as_ref()
            .zip(replaced)
            .filter(|_| !engine.is_gpu());
        if entities.is_none() || world.get(flock) != Some(&Residence::Entities) {
            population::clear(world, flock)?;
        }
        if world
            .get::<CheckedFlock>(flock)
            .is_none_or(|it| it.0 != self.settings)
        {
            world
                .get_entity_mut(flock)
                .ok()?
                .insert(CheckedFlock(self.settings.clone()));
        }
        let mut state = world.get_mut::<FlockState>(flock)?;
        state.engine = engine;
        state.step = self.step;
        state.wants_restart = false;
        if engine.is_gpu() {
            handover::hand_over(world, flock)?;
            *world.get_mut(flock)? = Residence::Gpu {
                may_have_gaps: true,
            };
        }
        *world.get_mut(flock)? = Census {
            next_id: self.next_id,
            // If that is not the engine that it asks for, it will say why.
            needs_engine: Some(engine) != self.engine,
        };
        match entities {
            Some((entities, replaced)) => entities.restore(world, flock, boids, replaced),
            None => population::add_with_ids(world, flock, boids.iter().copied()),
        }
    }
}
