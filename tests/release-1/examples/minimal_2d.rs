//! The least that a game needs: the plugin, a camera and a flock.

use bevy::prelude::*;
use bevy_murmur::prelude::*;

fn main() {
    App::new().add_plugins((DefaultPlugins, MurmurPlugin::default())).add_systems(Startup, setup).run();
}

fn setup(mut commands: Commands) {
    commands.spawn(Camera2d);
    commands.spawn(Flock::new_2d(1280.0, 720.0).with_boids(1500));
}
