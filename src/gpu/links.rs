//! Who watches whom, where either is on the GPU.
//!
//! What a flock on the GPU watches must be there too, if only as a mirror. A flock on the CPU gets
//! a sample of one that it watches.

use bevy::{math::Affine3A, prelude::*};

use super::params::ReactionParams;
use crate::{simulation::running::RunningFlock, surroundings::nearby::Surroundings};

pub(super) struct Link {
    pub from: Entity,
    /// A flock, or the key of a mirror of creatures.
    pub to: Entity,
    /// The number of the reaction whose creatures those are.
    pub creatures: Option<usize>,
    pub is_from_gpu: bool,
    pub radius: f32,
    params: ReactionParams,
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

    pub fn reactions_of(&self, flock: Entity) -> Vec<(Entity, ReactionParams)> {
        let links = self.iter().filter(|link| link.from == flock);
        links.map(|link| (link.to, link.params.clone())).collect()
    }
}

pub(super) fn list(
    flocks: Query<RunningFlock>,
    surroundings: Res<Surroundings>,
    mut links: ResMut<Links>,
) {
    links.0.clear();
    if flocks.iter().all(|flock| flock.is_on_cpu()) {
        return;
    }
    // Buffers go by entity. No world has enough entities to reach these.
    let mut keys = (0..u32::MAX - 2).rev().filter_map(Entity::from_raw_u32);
    for flock in &flocks {
        let Some(ours) = surroundings.get(&flock.entity) else {
            continue;
        };
        links
            .0
            .extend(ours.targets.list.iter().filter_map(|target| {
                let reaction = flock.settings.reactions.get(target.reaction)?;
                let (to, params) = if let Some(other) = target.flock {
                    let theirs = surroundings.get(&other)?;
                    let ways = [ours.to_space_of(theirs), theirs.to_space_of(ours)];
                    let other = flocks.get(other).ok()?;
                    if flock.is_on_cpu() && other.is_on_cpu() {
                        return None;
                    }
                    (
                        other.entity,
                        ReactionParams::new(reaction, ways, other.settings),
                    )
                } else {
                    let ways = [Affine3A::IDENTITY; 2];
                    (
                        keys.next()?,
                        ReactionParams::new(reaction, ways, flock.settings),
                    )
                };
                params.is_sound().then(|| Link {
                    from: flock.entity,
                    to,
                    creatures: target.flock.is_none().then_some(target.reaction),
                    is_from_gpu: !flock.is_on_cpu(),
                    radius: reaction.radius,
                    params,
                })
            }));
    }
}
