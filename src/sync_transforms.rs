//! Keeps `Transform` up to date on boids that a game draws itself.

use bevy::{ecs::query::QueryData, prelude::*, transform::helper::TransformHelper};

use crate::{
    flock::{
        Flock,
        boid_state::{Bank, Turn, lean},
    },
    model::{
        look::STEEPEST_BANK,
        math::{perpendicular, unit},
    },
    simulation::{
        boid::{Boid, Piloted, Position, Velocity},
        clock::FlockClock,
        hash::SpatialHash,
        running::RunningFlock,
        schedule::RunFlockSteps,
    },
    spatial::Entry,
};

/// On a flock: gives its boids a `Transform` in the game's world, interpolated between steps, and
/// leaves drawing them to the game. Scale is left alone.
///
/// In 3D a boid's forward, -z, is its heading, and it banks as its flock's flight or look says.
/// In 2D its +x is its heading.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_murmur::prelude::*;
/// fn setup(mut commands: Commands) {
///     commands.spawn((Flock::default().with_boids(50), SyncTransforms));
/// }
///
/// fn dress(boid: On<Add, Boid>, mut commands: Commands) {
///     commands.entity(boid.entity).insert(Name::new("Gull"));
/// }
/// ```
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

#[derive(QueryData)]
#[query_data(mutable)]
struct PosedBoid {
    entity: Entity,
    boid: &'static Boid,
    position: &'static Position,
    velocity: &'static Velocity,
    turn: Option<&'static Turn>,
    bank: Option<&'static Bank>,
    transform: Option<&'static mut Transform>,
}

fn place_boids(
    In(places): In<Vec<(Entity, GlobalTransform)>>,
    mut boids: Query<PosedBoid, Without<Piloted>>,
    flocks: Query<RunningFlock>,
    hash: Res<SpatialHash>,
    clock: Res<FlockClock>,
    time: Option<Res<Time<Virtual>>>,
    mut commands: Commands,
) {
    let blend = time.map_or(1.0, |time| clock.blend(&time));
    for (entity, place) in places {
        let Some(flock) = flocks.get(entity).ok().filter(|flock| flock.is_on_cpu()) else {
            continue;
        };
        let Some(hash) = hash.flocks.get(&entity) else {
            continue;
        };
        let flock_rotation = place.rotation();
        let mut members = boids.iter_many_mut(hash.members.iter());
        while let Some(member) = members.fetch_next() {
            let now = Entry {
                position: member.position.0,
                velocity: member.velocity.0,
            };
            let before = hash.before(member.boid.row).unwrap_or(&now);
            let travel = flock.settings.world.travel(before.position, now.position);
            let heading = unit(before.velocity.lerp(now.velocity, blend));

            let mut pose = member.transform.as_deref().copied().unwrap_or_default();
            pose.translation = place.transform_point(now.position - travel * (1.0 - blend));
            if heading != Vec3::ZERO {
                let turn = member.turn.map_or(0.0, |turn| turn.0);
                let bank = member.bank.map_or(0.0, |bank| bank.0);
                pose.rotation = rotation(flock.settings, flock_rotation, heading, lean(turn, bank));
            }
            match member.transform {
                Some(mut transform) => *transform = pose,
                None => {
                    commands.entity(member.entity).try_insert(pose);
                }
            }
        }
    }
}

/// In the game's world.
fn rotation(flock: &Flock, flock_rotation: Quat, heading: Vec3, lean: f32) -> Quat {
    if !flock.is_3d() {
        return flock_rotation * Quat::from_rotation_z(heading.truncate().to_angle());
    }
    let roll = (lean * flock.bank_per_turn()).clamp(-STEEPEST_BANK, STEEPEST_BANK);
    let up = if heading.y.abs() < 0.999 {
        Vec3::Y
    } else {
        perpendicular(heading)
    };
    let level = Transform::IDENTITY.looking_to(heading, up).rotation;
    flock_rotation * level * Quat::from_rotation_z(roll)
}
