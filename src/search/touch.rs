//! Finding boids and acting on them, on any engine.
//!
//! The nearest few of all flocks are known only once each has answered. So to act on those, a touch
//! first finds them, and then asks again by their ids.

use bevy::{ecs::system::SystemState, prelude::*};

use super::{
    boids::Boids,
    effect,
    query::{FoundBoid, Search},
};
use crate::{
    flock::state::FlockState,
    simulation::{
        probe::{Answers, Effect, Probe},
        residence::{Order, Orders, Residence},
        running::CheckedFlock,
    },
    spatial::Entry,
    surroundings::nearby::Surroundings,
};

/// Finds, removes, pushes or takes the boids in a place, on any engine. Spawn it and observe it: it
/// gets one [`Touched`], and is then despawned.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_murmur::prelude::*;
/// fn shoot(gun: Single<&Transform, With<Camera>>, mut commands: Commands) {
///     let shot = Search::ray(gun.translation, gun.forward(), 200.0, 0.5);
///     commands.spawn(Touch::remove(shot)).observe(|hit: On<Touched>| info!("{} down", hit.count));
/// }
/// ```
///
/// That takes until the next frame, and a few more if a flock is on the GPU, which never stalls.
/// There, each touch is a pass over the flock. It lists or takes at most 1,024 boids of a flock,
/// and chooses any number of [nearest](Search::nearest) but 1 from among those.
#[derive(Component, Clone, Copy, Debug, PartialEq)]
pub struct Touch {
    search: Search,
    effect: Effect,
    /// In place of the search: a flock on the GPU, and an id.
    only: Option<(Entity, u32)>,
}

/// What a [`Touch`] found.
#[derive(EntityEvent, Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Touched {
    /// The touch.
    pub entity: Entity,
    /// How many boids it touched, listed or not.
    pub count: u32,
    /// As they were before it, nearest first. Entities that it removes last until the observers
    /// have run.
    pub boids: Vec<FoundBoid>,
}

impl Touch {
    fn new(search: Search, effect: Effect) -> Self {
        Self {
            search,
            effect,
            only: None,
        }
    }

    /// Leaves them as they are.
    pub fn find(search: Search) -> Self {
        Self::new(search, Effect::Find)
    }

    /// Removes them.
    pub fn remove(search: Search) -> Self {
        Self::new(search, Effect::Remove)
    }

    /// Adds to their velocity, in the game's world. Their top speed still holds.
    pub fn push(search: Search, velocity: Vec3) -> Self {
        Self::new(search, Effect::Push(velocity))
    }

    /// Makes each a [`Piloted`](crate::Piloted) entity with a `Transform`. Remove `Piloted` to give
    /// one back.
    pub fn take(search: Search) -> Self {
        Self::new(search, Effect::Take)
    }

    #[cfg(feature = "inspector")]
    pub(crate) fn find_again(boid: &FoundBoid) -> Self {
        let only = Some((boid.flock, boid.id));
        Self {
            only,
            ..Self::find(Search::ball(boid.position, 0.0))
        }
    }
}

#[derive(Component, Default)]
pub(super) struct Underway {
    answers: Answers,
    found: Vec<FoundBoid>,
    unlisted: u32,
    /// Whether the probes that are out only find boids to choose from.
    is_choosing: bool,
}

type Sources = (
    Boids<'static, 'static>,
    Query<'static, 'static, Entity, With<Residence>>,
);

pub(super) fn carry_out(
    world: &mut World,
    touches: &mut QueryState<(Entity, &Touch)>,
    sources: &mut SystemState<Sources>,
) {
    let mut touches: Vec<_> = touches
        .iter(world)
        .map(|(entity, it)| (entity, *it))
        .collect();
    touches.sort_unstable_by_key(|(entity, _)| entity.index_u32());
    for (entity, touch) in touches {
        // An observer of an earlier one may have despawned it.
        let Ok(mut holder) = world.get_entity_mut(entity) else {
            continue;
        };
        let underway = holder.take::<Underway>();
        let mut underway = underway.unwrap_or_else(|| touch.begin(world, sources));
        if touch.advance(world, &mut underway) {
            touch.finish(world, entity, underway);
        } else {
            world.entity_mut(entity).insert(underway);
        }
    }
}

impl Touch {
    fn begin(&self, world: &mut World, sources: &mut SystemState<Sources>) -> Underway {
        let mut underway = Underway::default();
        if let Some((flock, id)) = self.only {
            self.probe(world, flock, vec![id], &underway);
            return underway;
        }
        let Ok((boids, flocks)) = sources.get(world) else {
            return underway;
        };
        underway.found = boids.find(self.search);
        underway.is_choosing = self.search.most.is_some() && self.effect != Effect::Find;
        let covered: Vec<_> = flocks
            .iter()
            .filter(|flock| self.search.covers(*flock))
            .collect();
        for flock in covered {
            self.probe(world, flock, Vec::new(), &underway);
        }
        underway
    }

    /// Nothing unless the flock is on the GPU.
    fn probe(
        &self,
        world: &mut World,
        flock: Entity,
        ids: Vec<u32>,
        underway: &Underway,
    ) -> Option<()> {
        let world_from_flock = world
            .resource::<Surroundings>()
            .get(&flock)?
            .world_from_flock;
        let axes = world.get::<CheckedFlock>(flock)?.axes();
        let effect = if underway.is_choosing {
            Effect::Find
        } else {
            self.effect
        };
        let Residence::Gpu { may_have_gaps } = world.get_mut::<Residence>(flock)?.into_inner()
        else {
            return None;
        };
        *may_have_gaps |= effect.removes();
        let probe = Probe {
            volume: self.search.volume.seen_by(&world_from_flock, axes.z != 0.0),
            world_from_flock,
            axes,
            step: world.get::<FlockState>(flock)?.step,
            is_for_nearest: ids.is_empty() && self.search.most == Some(1),
            ids,
            effect,
            answers: underway.answers.clone(),
        };
        world
            .get_mut::<Orders>(flock)?
            .push(Order::Touch(probe.into()));
        Some(())
    }

    /// Returns whether all answers are in.
    fn advance(&self, world: &mut World, underway: &mut Underway) -> bool {
        while let Some(answers) = underway.answers.take() {
            for answer in answers {
                // Its ids mean other boids now.
                let step = world.get::<FlockState>(answer.flock).map(FlockState::step);
                if underway.is_choosing && step.is_none_or(|step| step < answer.step) {
                    continue;
                }
                let flock = (answer.flock, &answer.world_from_flock);
                underway.found.extend(answer.boids.iter().map(|boid| {
                    let entry = Entry {
                        position: boid.position,
                        velocity: boid.velocity,
                    };
                    FoundBoid::new(flock, None, boid.id, &entry)
                }));
                if self.search.most.is_none() {
                    underway.unlisted += answer.count - answer.boids.len() as u32;
                }
            }
            self.search.rank(&mut underway.found);
            if !std::mem::take(&mut underway.is_choosing) {
                return true;
            }
            let mut chosen: Vec<_> = underway
                .found
                .extract_if(.., |it| it.entity.is_none())
                .collect();
            chosen.sort_unstable_by_key(|boid| (boid.flock, boid.id));
            for boids in chosen.chunk_by(|a, b| a.flock == b.flock) {
                let ids = boids.iter().map(|boid| boid.id).collect();
                self.probe(world, boids[0].flock, ids, underway);
            }
        }
        false
    }

    fn finish(&self, world: &mut World, entity: Entity, underway: Underway) {
        let mut boids = underway.found;
        boids.retain_mut(|boid| effect::apply(world, self.effect, boid).is_some());
        let mut touched = Touched {
            entity,
            count: boids.len() as u32 + underway.unlisted,
            boids,
        };
        let removed = touched
            .boids
            .iter()
            .filter(|_| self.effect == Effect::Remove);
        let removed: Vec<_> = removed.filter_map(|boid| boid.entity).collect();
        world.trigger_ref(&mut touched);
        world.flush();
        for gone in removed.into_iter().chain([entity]) {
            world.try_despawn(gone).ok();
        }
    }
}
