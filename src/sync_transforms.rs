//! Keeps `Transform` up to date on boids that a game draws itself.

use bevy::{prelude::*, transform::helper::TransformHelper};

use crate::{
    flock::state::FlockState,
    model::{
        look::{BANK_PER_TURN, STEEPEST_BANK},
        math::{perpendicular, unit},
    },
    simulation::{
        RunFlockSteps,
        boid::{Boid, Memory, Position, Velocity},
        clock::FlockClock,
        hash::SpatialHash,
    },
};

/// On a flock: gives its boids a `Transform` in the game's world, interpolated between steps, and
/// leaves drawing them to the game. Scale is left alone.
///
/// In 3D a boid's forward, -z, is its heading, and it banks as its flock's look says. In 2D its +x is.
#[derive(Component, Clone, Copy, Debug, Default, Reflect)]
#[reflect(Component, Default)]
pub struct SyncTransforms;

pub(crate) fn add(app: &mut App) {
    app.add_systems(
        PostUpdate,
        locate_flocks
            .pipe(place_boids)
            .after(RunFlockSteps)
            .before(TransformSystems::Propagate),
    );
}

fn locate_flocks(
    flocks: Query<Entity, With<SyncTransforms>>,
    transforms: TransformHelper,
) -> Vec<(Entity, GlobalTransform)> {
    flocks
        .iter()
        .map(|flock| {
            (
                flock,
                transforms
                    .compute_global_transform(flock)
                    .unwrap_or_default(),
            )
        })
        .collect()
}

type Posed<'a> = (
    Entity,
    &'a Boid,
    &'a Position,
    &'a Velocity,
    Option<&'a Memory>,
    Option<&'a mut Transform>,
);

fn place_boids(
    In(places): In<Vec<(Entity, GlobalTransform)>>,
    mut boids: Query<Posed>,
    flocks: Query<&FlockState>,
    (hash, clock, time): (
        Res<SpatialHash>,
        Res<FlockClock>,
        Option<Res<Time<Virtual>>>,
    ),
    mut commands: Commands,
) {
    let blend = time.map_or(1.0, |time| clock.blend(&time));
    for (flock_entity, place) in places {
        let Some(flock) = flocks.get(flock_entity).ok().and_then(FlockState::on_cpu) else {
            continue;
        };
        let (hash, turned) = (hash.flocks.get(&flock_entity), place.rotation());
        for (entity, boid, position, velocity, memory, transform) in boids
            .iter_mut()
            .filter(|(_, boid, ..)| boid.flock == flock_entity)
        {
            let (was_at, was_moving) = hash
                .and_then(|hash| hash.before(boid))
                .map_or((position.0, velocity.0), |it| (it.position, it.velocity));
            let heading = unit(was_moving.lerp(velocity.0, blend));
            let mut pose = transform.as_deref().copied().unwrap_or_default();
            pose.translation = place.transform_point(
                position.0 - flock.world.travel(was_at, position.0) * (1.0 - blend),
            );
            if heading != Vec3::ZERO && flock.is_3d() {
                let roll =
                    (memory.map_or(0.0, |memory| memory.turn) * flock.look.banking * BANK_PER_TURN)
                        .clamp(-STEEPEST_BANK, STEEPEST_BANK);
                let up = if heading.y.abs() < 0.999 {
                    Vec3::Y
                } else {
                    perpendicular(heading)
                };
                pose.rotation = turned
                    * Transform::IDENTITY.looking_to(heading, up).rotation
                    * Quat::from_rotation_z(roll);
            } else if heading != Vec3::ZERO {
                pose.rotation = turned * Quat::from_rotation_z(heading.truncate().to_angle());
            }
            match transform {
                Some(mut transform) => *transform = pose,
                None => _ = commands.entity(entity).try_insert(pose),
            }
        }
    }
}
