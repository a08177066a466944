//! Adds and removes a flock's boids, wherever they live.
//!
//! Each function gives `None` if the flock has gone, as a game's observers may despawn it.

use std::hint::black_box;

use bevy::prelude::*;

use super::{
    residence::{Order, Orders, Residence},
    running::{Census, CheckedFlock},
    site::Sites,
    spawn,
};
use crate::{
    flock::{MOST_BOIDS, boid_state::BoidState, state::FlockState},
    model::{math::is_sane, start::Start},
};

/// Adds this many boids, as the flock's seed makes them.
pub(crate) fn add_newborn(
    world: &mut World,
    entity: Entity,
    start: &Start,
    count: u32,
) -> Option<()> {
    let flock = world.get::<CheckedFlock>(entity)?.0.clone();
    let first = world.get::<Census>(entity)?.next_id;
    let born = world.resource::<Sites>().of(entity).births(&flock, start);
    add(
        world,
        entity,
        (0..count).map(|at| born(first.wrapping_add(at))),
    )
}

/// Adds boids, with new ids and no history.
pub(super) fn add(
    world: &mut World,
    flock: Entity,
    boids: impl ExactSizeIterator<Item = BoidState>,
) -> Option<()> {
    let first = world.get_mut::<Census>(flock)?.take_ids(boids.len() as u32);
    let numbered = |(at, boid): (usize, BoidState)| boid.reborn(first.wrapping_add(at as u32));
    add_with_ids(world, flock, boids.enumerate().map(numbered))
}

/// Adds boids just as they are.
pub(super) fn add_with_ids(
    world: &mut World,
    flock: Entity,
    boids: impl ExactSizeIterator<Item = BoidState>,
) -> Option<()> {
    world.get_mut::<FlockState>(flock)?.boids += boids.len() as u32;
    if *world.get::<Residence>(flock)? == Residence::Entities {
        spawn::spawn_boids(world, flock, boids);
        return Some(());
    }
    let boids: Vec<_> = boids.collect();
    let is_broken = |boid: &&BoidState| !is_sane(boid.position) || !is_sane(boid.velocity);
    let broken = boids.iter().filter(is_broken).count() as u32;
    let name = world.get::<CheckedFlock>(flock)?.name.clone();
    world
        .get_mut::<FlockState>(flock)?
        .count_repairs(&name, broken);
    world.get_mut::<Orders>(flock)?.push(Order::Add(boids));
    world.get_mut::<Census>(flock)?.needs_engine = true;
    Some(())
}

/// Removes the newest boids until there are at most `most`, and returns how many there are.
pub(super) fn trim(world: &mut World, flock: Entity, most: u32) -> Option<u32> {
    let present = world.get::<FlockState>(flock)?.boids;
    let kept = if *world.get::<Residence>(flock)? == Residence::Entities {
        spawn::despawn_newest(world, flock, most as usize)
    } else if present > most {
        let order = if most == 0 {
            Order::Clear
        } else {
            Order::RemoveFromId(most)
        };
        world.get_mut::<Orders>(flock)?.push(order);
        spawn::Kept {
            count: most,
            next_id: most,
        }
    } else {
        return Some(present);
    };
    world.get_mut::<FlockState>(flock)?.boids = kept.count;
    world.get_mut::<Census>(flock)?.next_id = kept.next_id;
    Some(kept.count)
}

/// Takes a flock back to before its first step, with no boids anywhere.
pub(super) fn clear(world: &mut World, flock: Entity) -> Option<()> {
    spawn::despawn_all(world, flock);
    let mut flock = world.get_entity_mut(flock).ok()?;
    if flock
        .get::<Residence>()
        .is_some_and(|residence| *residence != Residence::Entities)
    {
        let mut orders = flock.get_mut::<Orders>()?;
        // A checkpoint needs all that came before it.
        let last_save = orders.iter().rposition(|it| matches!(it, Order::Save(_)));
        orders.truncate(last_save.map_or(0, |at| at + 1));
        orders.push(Order::Clear);
    }
    flock.insert((Residence::Entities, Census::default()));
    let mut state = flock.get_mut::<FlockState>()?;
    state.step = 0;
    state.boids = 0;
    state.flight.fault = None;
    Some(())
}

/// Running out of memory would end the host's process, so a large flock asks first.
pub(crate) fn lack_of_room(wanted: usize, present: usize) -> Option<String> {
    const BYTES_A_BOID: usize = 250;
    if wanted > MOST_BOIDS as usize {
        return Some(format!(
            "it has {wanted} boids, but may have at most {MOST_BOIDS}"
        ));
    }
    let more = wanted.saturating_sub(present);
    if more <= 100_000 || can_allocate(more.saturating_mul(BYTES_A_BOID)) {
        return None;
    }
    let gigabytes = wanted as f64 * BYTES_A_BOID as f64 / 1e9;
    Some(format!(
        "{wanted} boids need about {gigabytes:.1} GB of memory, and the system will not give that \
         much"
    ))
}

fn can_allocate(bytes: usize) -> bool {
    let mut probe = Vec::<u8>::new();
    let fits = black_box(&mut probe).try_reserve_exact(bytes).is_ok();
    // An allocation that is never used may be optimised away.
    black_box(&probe);
    fits
}
