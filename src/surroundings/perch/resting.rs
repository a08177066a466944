//! What a game sees of boids that land and leave.

use bevy::prelude::*;

use super::stay::{Stay, perch_with};
use crate::{
    flock::boid_state::{PerchSpot, Wait},
    simulation::boid::{Boid, Position},
    surroundings::nearby::Surroundings,
};

/// On a boid entity for as long as it rests. The plugin adds it and removes it.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_murmur::prelude::*;
/// fn coo(landed: On<Add, Resting>) {
///     info!("{} has landed", landed.entity);
/// }
/// ```
///
/// On the GPU, ask [`BoidState::is_resting`](crate::BoidState::is_resting) of a snapshot.
#[derive(Component, Clone, Copy, Debug, PartialEq, Reflect)]
#[reflect(Component)]
// So that landing leaves a boid where it is in its table.
#[component(storage = "SparseSet")]
#[non_exhaustive]
pub struct Resting {
    /// The entity of the perch, the solid model or the terrain.
    #[entities]
    pub perch: Entity,
}

/// A boid landed or took off. Read it as a message, or observe the perch.
///
/// A flock on the GPU sends these only if it has [`gpu_events`](field@crate::Flock::gpu_events).
#[derive(Message, EntityEvent, Clone, Copy, Debug, PartialEq, Reflect)]
#[non_exhaustive]
pub struct PerchVisit {
    /// The entity of the perch, the solid model or the terrain.
    #[event_target]
    pub perch: Entity,
    /// The boid, or `Entity::PLACEHOLDER` on the GPU.
    pub boid: Entity,
    /// Its flock.
    pub flock: Entity,
    /// True if it landed, false if it took off.
    pub landed: bool,
    /// Where it is, in the game's world.
    #[reflect(default)]
    pub position: Vec3,
}

type PerchingBoid<'a> = (
    Entity,
    &'a Boid,
    &'a Position,
    &'a PerchSpot,
    &'a Wait,
    Option<&'a Resting>,
);

pub(in crate::surroundings) fn mark_resting(
    boids: Query<PerchingBoid>,
    surroundings: Res<Surroundings>,
    mut visits: MessageWriter<PerchVisit>,
    mut commands: Commands,
) {
    for (entity, boid, position, spot, wait, resting) in &boids {
        let stay = Stay {
            perch: spot.0,
            wait: wait.0,
        };
        let landed = stay.is_resting();
        if landed == resting.is_some() {
            continue;
        }
        let Some(nearby) = surroundings.get(&boid.flock) else {
            continue;
        };
        let found = || perch_with(nearby, position.0, spot.0)?.0.source;
        let Some(perch) = resting.map(|resting| resting.perch).or_else(found) else {
            continue;
        };
        if landed {
            commands.entity(entity).try_insert(Resting { perch });
        } else {
            commands.entity(entity).try_remove::<Resting>();
        }
        let visit = PerchVisit {
            perch,
            boid: entity,
            flock: boid.flock,
            landed,
            position: nearby.world_from_flock.transform_point3(position.0),
        };
        visits.write(visit);
        commands.trigger(visit);
    }
}
