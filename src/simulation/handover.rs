//! Moves a flock's boids to the GPU plugin and back: the changes of [`Residence`].
//!
//! Each function gives `None` if the flock has gone, or is in no state for that change.

use bevy::prelude::*;

use super::{
    boid::UNASSIGNED,
    population,
    residence::{Order, Orders, Residence},
    running::Census,
    snapshot::boids_of,
    spawn,
};
use crate::flock::state::FlockState;
#[cfg(feature = "gpu")]
use crate::{flock::boid_state::BoidState, model::engine::Engine};

/// From `Entities` to `Gpu`.
pub(super) fn hand_over(world: &mut World, flock: Entity) -> Option<()> {
    *world.get_mut::<Residence>(flock)? = Residence::FRESH_ON_GPU;
    world.get_mut::<Orders>(flock)?.push(Order::Clear);
    world.get_mut::<FlockState>(flock)?.boids = 0;
    send_entities(world, flock)
}

/// Turns the boid entities of a flock that lives on the GPU into boids there.
pub(crate) fn send_entities(world: &mut World, flock: Entity) -> Option<()> {
    let mut boids = boids_of(world, flock);
    let mut census = world.get_mut::<Census>(flock)?;
    for boid in boids.iter_mut().filter(|boid| boid.id == UNASSIGNED) {
        boid.id = census.take_ids(1);
    }
    spawn::despawn_all(world, flock);
    population::add_with_ids(world, flock, boids.into_iter())
}

/// From `Gpu` to `Returning`.
pub(super) fn ask_back(world: &mut World, flock: Entity) -> Option<()> {
    *world.get_mut::<Residence>(flock)? = Residence::Returning;
    world.get_mut::<Orders>(flock)?.push(Order::Return);
    Some(())
}

/// From `Returning` to `Entities`.
#[cfg(feature = "gpu")]
pub(crate) fn take_back(world: &mut World, flock: Entity, boids: Vec<BoidState>) -> Option<()> {
    let mut residence = world.get_mut::<Residence>(flock)?;
    if *residence != Residence::Returning {
        return None;
    }
    *residence = Residence::Entities;
    world.get_mut::<Census>(flock)?.needs_engine = true;
    let mut state = world.get_mut::<FlockState>(flock)?;
    state.engine = Engine::Grid;
    state.boids = 0;
    population::add_with_ids(world, flock, boids.into_iter())
}

/// The boids went with the device, so the flock stops waiting for them and starts again.
#[cfg(feature = "gpu")]
pub(crate) fn lose(residence: &mut Residence, state: &mut FlockState) {
    *residence = Residence::FRESH_ON_GPU;
    state.restart();
}
