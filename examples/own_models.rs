//! Two ways to use your own models: an instanced mesh, or whole entities that follow the boids.

use bevy::prelude::*;
use bevy_murmur::prelude::*;

fn main() {
    App::new()
        .add_plugins((DefaultPlugins, MurmurPlugin::default()))
        .add_systems(Startup, setup)
        .run();
}

fn setup(
    mut commands: Commands,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    commands.spawn((
        Camera3d::default(),
        Transform::from_xyz(0.0, 200.0, 600.0).looking_at(Vec3::ZERO, Vec3::Y),
    ));
    commands.spawn((
        DirectionalLight {
            illuminance: 3000.0,
            ..default()
        },
        Transform::from_xyz(1.0, 3.0, 2.0).looking_at(Vec3::ZERO, Vec3::Y),
    ));
    // Models face -z, as Bevy's do.
    let cone = meshes.add(
        Mesh::from(Cone::new(5.0, 20.0)).rotated_by(Quat::from_rotation_x(-90_f32.to_radians())),
    );
    let flock = Flock::new_3d(600.0, 300.0, 400.0).with_edges(Edges::Steer);

    // One draw, for any number of boids on any engine.
    commands.spawn((
        flock.clone().with_look(Look::default().with_lit(true)),
        BoidMesh(cone.clone()),
    ));

    // An entity each, which can have anything else that a game gives it.
    let few = commands.spawn((flock.with_boids(0), SyncTransforms)).id();
    let gold = materials.add(Color::srgb(1.0, 0.75, 0.2));
    for at in 0..12 {
        let model = (
            Mesh3d(cone.clone()),
            MeshMaterial3d(gold.clone()),
            Transform::from_scale(Vec3::splat(2.0)),
        );
        commands.spawn((Boid::of(few), Position(Vec3::X * at as f32 * 15.0), model));
    }
}
