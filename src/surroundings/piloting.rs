//! Puts each piloted boid where the game has it.

use bevy::{prelude::*, transform::helper::TransformHelper};

use super::{placement::world_from, track::Track};
use crate::simulation::{
    boid::{Acceleration, Boid, Piloted, Position, Velocity},
    running::CheckedFlock,
};

type PilotedBoid<'a> = (
    (Entity, &'a Boid, Has<Transform>, Option<&'a Track>),
    (&'a mut Position, &'a mut Velocity, &'a mut Acceleration),
);

pub(super) fn place_piloted(
    mut boids: Query<PilotedBoid, With<Piloted>>,
    flocks: Query<&CheckedFlock>,
    transforms: TransformHelper,
    mut commands: Commands,
) {
    for ((entity, boid, has_transform, track), (mut position, mut velocity, mut acceleration)) in
        &mut boids
    {
        // Nothing spends it.
        acceleration.0 = Vec3::ZERO;
        let Some(flock) = flocks.get(boid.flock).ok().filter(|_| has_transform) else {
            continue;
        };
        let flock_from_world = world_from(&transforms, boid.flock).inverse();
        let place = world_from(&transforms, entity).translation.into();
        position.0 = flock_from_world.transform_point3(place) * flock.axes();
        if let Some(track) = track {
            velocity.0 = flock_from_world.transform_vector3(track.travel) * flock.axes() / flock.dt;
        } else {
            let travel = flock_from_world
                .inverse()
                .transform_vector3(velocity.0 * flock.dt);
            commands
                .entity(entity)
                .try_insert(Track::moving(place, travel));
        }
    }
}
