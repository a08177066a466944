//! The panel in a game of your own, to tune its flocks while it runs.

use bevy::prelude::*;
use bevy_murmur::prelude::*;

fn main() {
    App::new()
        .add_plugins((DefaultPlugins, MurmurPlugin::default(), InspectorPlugin))
        .add_systems(Startup, setup)
        .run();
}

fn setup(mut commands: Commands) {
    commands.spawn(Camera2d);
    commands.spawn((Flock::new_2d(900.0, 700.0).with_name("gulls"), Transform::from_xyz(175.0, 0.0, 0.0)));
}
