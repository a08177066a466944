//! A glTF level that birds fly through and settle on.

use bevy::prelude::*;
use bevy_murmur::prelude::*;

fn main() {
    App::new()
        .add_plugins((DefaultPlugins, MurmurPlugin::default()))
        .insert_resource(ClearColor(Color::srgb(0.55, 0.7, 0.85)))
        .add_systems(Startup, setup)
        .add_systems(Update, count_landings)
        .run();
}

fn setup(mut commands: Commands) {
    // For a scene that your game spawns itself, put `SolidModel::default()` on its root.
    commands.spawn(SolidModel::from("models/ruin.glb").with_perch(true));
    commands.spawn(Terrain::default().with_size(Vec3::new(400.0, 0.0, 400.0)));

    let look = Look::plain(Silhouette::Bird, 12.0, Color::srgb(0.15, 0.15, 0.2));
    let flock = Flock::new_3d(700.0, 360.0, 700.0)
        .with_boids(400)
        .with_edges(Edges::Steer)
        .with_look(look.with_banking(1.0).with_lit(true));
    let in_metres = Transform::from_xyz(0.0, 6.0, 0.0).with_scale(Vec3::splat(0.05));
    commands.spawn((flock, in_metres));

    let sun = DirectionalLight {
        illuminance: 4000.0,
        shadow_maps_enabled: true,
        ..default()
    };
    commands.spawn((
        sun,
        Transform::default().looking_to(Vec3::new(1.0, -2.0, -1.0), Vec3::Y),
    ));
    let view = Transform::from_xyz(7.0, 12.0, 23.0).looking_at(Vec3::Y * 4.0, Vec3::Y);
    commands.spawn((Camera3d::default(), view));
}

fn count_landings(mut visits: MessageReader<PerchVisit>, resting: Query<&Resting>) {
    if visits.read().any(|visit| visit.landed) {
        debug!("{} birds are resting", resting.count());
    }
}
