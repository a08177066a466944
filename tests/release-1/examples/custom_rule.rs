//! A rule of your own is one system. This one uses the spatial hash to scare boids off the pointer.

use bevy::prelude::*;
use bevy_murmur::prelude::*;

fn main() {
    App::new()
        .add_plugins((DefaultPlugins, MurmurPlugin::default()))
        .add_systems(Startup, setup)
        .add_systems(FlockStep, fear_the_pointer.in_set(FlockSystems::Steer))
        .run();
}

fn setup(mut commands: Commands) {
    commands.spawn(Camera2d);
    commands.spawn(Flock::new_2d(1280.0, 720.0).with_boids(2000));
}

fn fear_the_pointer(
    window: Single<&Window>,
    camera: Single<(&Camera, &GlobalTransform)>,
    flock: Single<Entity, With<Flock>>,
    hash: Res<SpatialHash>,
    mut boids: Query<&mut Acceleration>,
) {
    let Some(pointer) = window.cursor_position().and_then(|at| camera.0.viewport_to_world_2d(camera.1, at).ok()) else {
        return;
    };
    hash.within(*flock, pointer.extend(0.0), 120.0, |boid| {
        if let Ok(mut acceleration) = boids.get_mut(boid.entity) {
            acceleration.0 += boid.offset.normalize_or_zero() * 0.5;
        }
    });
}
