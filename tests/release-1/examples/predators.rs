//! Species are flocks that react to each other by name.

use bevy::prelude::*;
use bevy_murmur::prelude::*;

fn main() {
    App::new().add_plugins((DefaultPlugins, MurmurPlugin::default())).add_systems(Startup, setup).run();
}

fn setup(mut commands: Commands) {
    commands.spawn(Camera2d);
    let sky = Flock::new_2d(1280.0, 720.0);
    commands.spawn(sky.clone().with_name("starlings").with_boids(2000).with_reactions([Reaction::new(
        Attitude::Flee,
        "hawks",
        90.0,
    )]));
    commands.spawn(
        sky.with_name("hawks")
            .with_boids(3)
            .with_seed(2)
            .with_separation(Rule::new(150.0, 2.0))
            .with_look(Look::plain(Silhouette::Bird, 26.0, Color::srgb(1.0, 0.35, 0.2)))
            .with_reactions([Reaction::new(Attitude::Chase, "starlings", 400.0).with_weight(1.0)]),
    );
}
