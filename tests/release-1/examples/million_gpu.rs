//! A million boids that are simulated and drawn without leaving the GPU.

use bevy::prelude::*;
use bevy_murmur::prelude::*;

fn main() {
    App::new()
        .add_plugins((DefaultPlugins, MurmurPlugin::default(), MurmurGpuPlugin::default()))
        .add_systems(Startup, setup)
        .run();
}

fn setup(mut commands: Commands) {
    commands.spawn((
        Camera2d,
        Msaa::Off,
        Projection::from(OrthographicProjection { scale: 20.0, ..OrthographicProjection::default_2d() }),
    ));
    commands.spawn(Flock::new_2d(25_600.0, 14_400.0).with_boids(1 << 20).with_crowd_limit(64).with_engine(Engine::Gpu));
    commands.spawn(Influence::new(Push::Vortex, 0.1, 6000.0));
}
