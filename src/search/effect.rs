//! What is left to do on the CPU for a boid that a touch has found.

use bevy::prelude::*;

use super::query::FoundBoid;
use crate::{
    model::{
        math::sane,
        portable::{angle_of, rotation_about},
    },
    simulation::{
        boid::{Boid, Piloted, Position, Velocity},
        probe::Effect,
        running::CheckedFlock,
    },
    surroundings::{nearby::Surroundings, track::Track},
};

/// Nothing if the boid or its flock has gone since.
pub(super) fn apply(world: &mut World, effect: Effect, boid: &mut FoundBoid) -> Option<()> {
    if let Some(entity) = boid.entity {
        world.get::<Boid>(entity)?;
    }
    if matches!(effect, Effect::Find | Effect::Remove) {
        return Some(());
    }
    let nearby = world.resource::<Surroundings>().get(&boid.flock)?;
    let flock_from_world = nearby.world_from_flock.inverse();
    let flock = world.get::<CheckedFlock>(boid.flock)?;
    let in_flock = |vector| sane(flock_from_world.transform_vector3(vector) * flock.axes());
    if let Effect::Push(push) = effect {
        let push = in_flock(push);
        if let Some(entity) = boid.entity {
            world.get_mut::<Velocity>(entity)?.0 += push;
        }
        return Some(());
    }
    let place = Transform::from_translation(boid.position);
    let place = if flock.is_3d() {
        place.looking_to(boid.velocity, Vec3::Y)
    } else {
        place.with_rotation(rotation_about(Vec3::Z, angle_of(boid.velocity.xy())))
    };
    let taken = (
        Piloted,
        place,
        Track::moving(boid.position, boid.velocity * flock.dt),
        Position(flock_from_world.transform_point3(boid.position) * flock.axes()),
        Velocity(in_flock(boid.velocity)),
    );
    if let Some(entity) = boid.entity {
        world.entity_mut(entity).insert(taken);
    } else {
        let member = Boid {
            id: boid.id,
            ..Boid::of(boid.flock)
        };
        boid.entity = Some(world.spawn((member, taken)).id());
    }
    Some(())
}
