//! Who watches whom, where either is on the GPU.
//!
//! What a flock on the GPU watches must be there too, if only as a mirror. A flock on the CPU gets
//! a sample of one that it watches. Prey watch their hunters, to know when they are caught.

use bevy::{math::Affine3A, prelude::*};

use super::params::ReactionParams;
use crate::{
    rules::Reaction,
    simulation::running::{RunningFlock, RunningFlockItem},
    surroundings::nearby::{Nearby, Surroundings},
};

pub(super) struct Link {
    pub from: Entity,
    /// A flock, or the key of a mirror of creatures.
    pub to: Entity,
    /// The number of the reaction whose creatures those are.
    pub creatures: Option<usize>,
    is_to_hunters: bool,
    pub is_from_gpu: bool,
    pub radius: f32,
    params: ReactionParams,
}

impl Link {
    fn new(from: &RunningFlockItem, to: Entity, radius: f32, params: ReactionParams) -> Self {
        Self {
            from: from.entity,
            to,
            creatures: None,
            is_to_hunters: false,
            is_from_gpu: !from.is_on_cpu(),
            radius,
            params,
        }
    }
}

/// As of the last step.
#[derive(Resource, Default, Deref)]
pub(super) struct Links(Vec<Link>);

impl Links {
    /// The widest radius at which a flock is watched, from the GPU or else from the CPU.
    pub fn widest_to(&self, flock: Entity, from_gpu: bool) -> Option<f32> {
        let links = self
            .iter()
            .filter(|it| it.to == flock && it.is_from_gpu == from_gpu);
        links.map(|link| link.radius).reduce(f32::max)
    }

    /// A flock's reactions, or else its hunters.
    pub fn of(&self, flock: Entity, to_hunters: bool) -> Vec<(Entity, ReactionParams)> {
        let links = self
            .iter()
            .filter(|it| it.from == flock && it.is_to_hunters == to_hunters);
        links.map(|link| (link.to, link.params.clone())).collect()
    }

    fn add_flocks(&mut self, reaction: &Reaction, [(flock, ours), (other, theirs)]: [Placed; 2]) {
        if flock.is_on_cpu() && other.is_on_cpu() {
            return;
        }
        let ways = [ours.to_space_of(theirs), theirs.to_space_of(ours)];
        let params = ReactionParams::new(reaction, ways, other.settings);
        self.0
            .push(Link::new(flock, other.entity, reaction.radius, params));
        if reaction.catches() {
            let params = ReactionParams::of_prey(reaction, ways[1], flock.settings);
            self.0.push(Link {
                is_to_hunters: true,
                ..Link::new(other, flock.entity, reaction.catch, params)
            });
        }
    }

    fn add_creatures(&mut self, reaction: &Reaction, number: usize, flock: &RunningFlockItem) {
        // Buffers go by entity. No world has enough entities to reach these.
        let key = Entity::from_raw_u32(u32::MAX - 2 - self.len() as u32);
        let Some(key) = key.filter(|_| !flock.is_on_cpu()) else {
            return;
        };
        let params = ReactionParams::new(reaction, [Affine3A::IDENTITY; 2], flock.settings);
        self.0.push(Link {
            creatures: Some(number),
            ..Link::new(flock, key, reaction.radius, params)
        });
        if reaction.catches() {
            // Creatures are caught on the CPU.
            let link = Link::new(flock, flock.entity, reaction.catch, default());
            self.0.push(Link {
                from: key,
                is_from_gpu: false,
                ..link
            });
        }
    }
}

type Placed<'a, 'w, 's> = (&'a RunningFlockItem<'w, 's>, &'a Nearby);

pub(super) fn list(
    flocks: Query<RunningFlock>,
    surroundings: Res<Surroundings>,
    mut links: ResMut<Links>,
) {
    links.0.clear();
    if flocks.iter().all(|flock| flock.is_on_cpu()) {
        return;
    }
    for flock in &flocks {
        let Some(ours) = surroundings.get(&flock.entity) else {
            continue;
        };
        for target in &ours.targets.list {
            let Some(reaction) = flock.settings.reactions.get(target.reaction) else {
                continue;
            };
            let Some(other) = target.flock else {
                links.add_creatures(reaction, target.reaction, &flock);
                continue;
            };
            if let Some((other, theirs)) = flocks.get(other).ok().zip(surroundings.get(&other)) {
                links.add_flocks(reaction, [(&flock, ours), (&other, theirs)]);
            }
        }
    }
    links.0.retain(|link| link.params.is_sound());
}
