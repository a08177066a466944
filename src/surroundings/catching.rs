//! Chasers catch what is within their reach as a step begins.
//!
//! This is for prey that are entities. `shaders/surroundings/catching.wgsl` is for the rest.

use bevy::{math::Affine3A, prelude::*};

use super::{nearby::Surroundings, target::Target};
use crate::simulation::{boid::Piloted, running::RunningFlockItem, tables::Runs};

/// A boid caught something within its [`Reaction::catch`](field@crate::Reaction::catch).
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_murmur::prelude::*;
/// # fn setup(mut commands: Commands) {
/// let gulls = commands.spawn(Flock::default()).observe(|caught: On<Caught>| {
///     info!("feathers at {}", caught.position);
/// }).id();
/// let hunger = Reaction::to(Attitude::Chase, gulls, 400.0).with_catch(8.0);
/// commands.spawn(Flock::default().with_boids(2).with_reactions([hunger]));
/// # }
/// ```
///
/// A boid is removed once the observers have run, unless it is piloted. Anything else stays, and
/// is caught again in each step. A flock on the GPU tells of its losses only if it has
/// [`gpu_events`](field@crate::Flock::gpu_events).
#[derive(EntityEvent, Clone, Copy, Debug, PartialEq, Reflect)]
#[non_exhaustive]
pub struct Caught {
    /// The prey's flock, or the entity that was chased.
    #[event_target]
    pub quarry: Entity,
    /// What was caught, unless it is on the GPU.
    pub prey: Option<Entity>,
    /// The boid that caught it, unless that is on the GPU.
    pub hunter: Option<Entity>,
    /// That boid's flock.
    pub hunters: Entity,
    /// Where the prey was, in the game's world.
    pub position: Vec3,
}

pub(super) fn catch_prey(
    runs: Runs,
    surroundings: Res<Surroundings>,
    piloted: Query<(), With<Piloted>>,
    mut catches: Local<Vec<(f32, Caught)>>,
    mut commands: Commands,
) {
    for hunters in &runs.flocks {
        let nearby = surroundings.get(&hunters.entity);
        for target in nearby.into_iter().flat_map(|nearby| &nearby.targets.list) {
            list_catches(&hunters, *target, &runs, &surroundings, &mut catches);
        }
    }
    // The nearest hunter has it.
    catches.sort_unstable_by(|(a, first), (b, second)| {
        let by_hunter = (first.hunters, first.hunter).cmp(&(second.hunters, second.hunter));
        first
            .prey
            .cmp(&second.prey)
            .then(a.total_cmp(b))
            .then(by_hunter)
    });
    catches.dedup_by_key(|(_, caught)| caught.prey);
    for (_, caught) in catches.drain(..) {
        commands.trigger(caught);
        let boid = caught
            .prey
            .filter(|prey| *prey != caught.quarry && !piloted.contains(*prey));
        if let Some(boid) = boid {
            commands.entity(boid).try_despawn();
        }
    }
}

/// Adds each with the distance to its hunter.
fn list_catches(
    hunters: &RunningFlockItem,
    target: Target,
    runs: &Runs,
    surroundings: &Surroundings,
    catches: &mut Vec<(f32, Caught)>,
) -> Option<()> {
    let reaction = hunters
        .settings
        .reactions
        .get(target.reaction)
        .filter(|it| it.catches())?;
    let own = runs.hash.flocks.get(&hunters.entity)?;
    let ours = surroundings.get(&hunters.entity)?;
    let creatures = &ours.targets.creatures[target.reaction];
    let (theirs, hash) = match target.flock {
        Some(flock) => (
            surroundings.get(&flock)?,
            Some(runs.hash.flocks.get(&flock)?),
        ),
        None => (ours, None),
    };
    let index = hash.map_or(&creatures.index, |hash| &hash.index);
    let there = hash.map_or(Affine3A::IDENTITY, |_| ours.to_space_of(theirs));
    let reach = reaction.catch * there.x_axis.length();
    for (slot, hunter) in own.index.entries.iter().enumerate() {
        index.within(
            there.transform_point3(hunter.position),
            reach,
            |row, offset| {
                let prey = match hash {
                    Some(hash) => hash.members.in_index(row),
                    None => creatures.entities.get(row as usize).copied(),
                };
                let Some((prey, entry)) = prey.zip(index.entry(row)) else {
                    return;
                };
                let caught = Caught {
                    quarry: target.flock.unwrap_or(prey),
                    prey: Some(prey),
                    hunter: own.members.in_index(own.index.row_at(slot)),
                    hunters: hunters.entity,
                    position: theirs.world_from_flock.transform_point3(entry.position),
                };
                catches.push((offset.length(), caught));
            },
        );
    }
    Some(())
}
