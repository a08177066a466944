//! Boids that a game spawns at a place in its world.

use bevy::{prelude::*, transform::helper::TransformHelper};

use super::boid::{Boid, Position, Velocity};
use crate::{flock::Flock, model::math::unit};

#[derive(Component)]
pub(super) struct Launch(Transform);

impl Boid {
    /// A new member of a flock, at a place in the game's world. It sets off at the flock's
    /// starting speed: forward in 3D, and along the place's +x in 2D.
    ///
    /// ```
    /// # use bevy::prelude::*;
    /// # use bevy_murmur::prelude::*;
    /// fn release(mut commands: Commands, flock: Single<Entity, With<Flock>>) {
    ///     commands.spawn(Boid::at(*flock, Transform::from_xyz(0.0, 2.0, 5.0)));
    /// }
    /// ```
    pub fn at(flock: Entity, place: Transform) -> impl Bundle {
        (Self::of(flock), Launch(place))
    }
}

pub(super) fn launch(
    inserted: On<Insert, Launch>,
    mut boids: Query<(&Boid, &Launch, &mut Position, &mut Velocity)>,
    flocks: Query<&Flock>,
    transforms: TransformHelper,
    mut commands: Commands,
) {
    commands.entity(inserted.entity).try_remove::<Launch>();
    let Ok((boid, Launch(place), mut position, mut velocity)) = boids.get_mut(inserted.entity)
    else {
        return;
    };
    let Ok(flock) = flocks.get(boid.flock) else {
        return;
    };
    let world_from_flock = transforms.compute_global_transform(boid.flock);
    let flock_from_world = world_from_flock.unwrap_or_default().affine().inverse();
    let ahead = if flock.is_3d() { Vec3::NEG_Z } else { Vec3::X };
    let heading = flock_from_world.transform_vector3(place.rotation * ahead);
    position.0 = flock_from_world.transform_point3(place.translation) * flock.axes();
    velocity.0 = unit(heading * flock.axes()) * flock.speed.start;
}
