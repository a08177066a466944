//! Keeps a flock's world round what it follows, and its boids where they are.
//!
//! The flock's space moves in hops, and all that is in that space is shifted back. Between hops a
//! still wall stays still to the bit, and a route stays good.

use bevy::{
    ecs::{entity_disabling::Disabled, query::QueryItem},
    prelude::*,
    transform::helper::TransformHelper,
};

use super::{creature::Creature, nearby::Surroundings, placement::world_from, track::Track};
use crate::{
    flock::{Flock, state::FlockState},
    model::math::is_sane,
    simulation::{
        boid::Position,
        hash::SpatialHash,
        residence::{Order, Orders, Residence},
        running::CheckedFlock,
        starting_boids::Resumed,
    },
};

type Follower<'a> = (
    Entity,
    &'a Flock,
    Option<&'a CheckedFlock>,
    &'a FlockState,
    Has<Resumed>,
);

/// Each flock that must hop, and how far in its own space.
type Hops = Vec<(Entity, Vec3)>;

/// The system that finds the hops of flocks that are about to start, or else of those that run.
pub(super) fn find_hops<const STARTING: bool>(
    flocks: Query<Follower>,
    creatures: Query<(Entity, &Creature, &Track)>,
    placed: Query<(), With<Transform>>,
    parents: Query<&ChildOf>,
    transforms: TransformHelper,
) -> Hops {
    let hop = |(entity, asked, checked, state, is_resumed): QueryItem<Follower>| {
        let flock = checked.map_or(asked, |checked| &checked.0);
        if STARTING != (checked.is_none() || state.wants_restart) {
            return None;
        }
        let by_name = || {
            let name = Some(&flock.follows).filter(|name| !name.is_empty())?;
            let named = creatures.iter().filter(|(_, it, _)| it.name == *name);
            named.map(|it| it.0).min_by_key(|it| it.index_u32())
        };
        let followed = flock.followed.or_else(by_name)?;
        // The flock would never catch up with a child of its own.
        if !placed.contains(followed) || parents.iter_ancestors(followed).any(|it| it == entity) {
            return None;
        }
        // Saved boids are in the space of the step before.
        let before = creatures.get(followed).ok().filter(|_| is_resumed);
        let centre = before.and_then(|(.., track)| track.position);
        let centre = centre.unwrap_or(world_from(&transforms, followed).translation.into());
        let offset = world_from(&transforms, entity)
            .inverse()
            .transform_point3(centre);
        let length = hop_length(flock);
        let hop = (offset * flock.axes() / length + 0.5).floor() * length;
        (hop != Vec3::ZERO && is_sane(hop)).then_some((entity, hop))
    };
    flocks.iter().filter_map(hop).collect()
}

/// A power of two, so that where the flock ends up does not depend on the way there.
fn hop_length(flock: &Flock) -> f32 {
    let size = flock.world.size;
    let shortest = if flock.is_3d() {
        size.min_element()
    } else {
        size.xy().min_element()
    };
    f32::from_bits((shortest / 32.0).to_bits() & 0x7f80_0000)
}

type Hopper<'a> = (
    &'a mut Transform,
    &'a mut FlockState,
    Option<(&'a Residence, &'a mut Orders)>,
);

pub(super) fn hop(
    In(hops): In<Hops>,
    mut flocks: Query<Hopper>,
    mut positions: Query<&mut Position, Allow<Disabled>>,
    hash: Res<SpatialHash>,
    mut surroundings: ResMut<Surroundings>,
) {
    for (flock, hop) in hops {
        let Ok((mut transform, mut state, residence)) = flocks.get_mut(flock) else {
            continue;
        };
        match residence {
            Some((Residence::Returning, _)) => continue,
            Some((Residence::Gpu { .. }, mut orders)) => orders.push(Order::Shift(-hop)),
            _ => {}
        }
        transform.translation = transform.transform_point(hop);
        state.hopped += hop.as_dvec3();
        let mut members = positions.iter_many_mut(hash.members(flock));
        while let Some(mut position) = members.fetch_next() {
            position.0 -= hop;
        }
        if let Some(nearby) = surroundings.get_mut(&flock) {
            nearby.shift(-hop);
        }
    }
}
