//! An animated glTF model for each boid, with shadows, in one line.

use bevy::prelude::*;
use bevy_murmur::prelude::*;

fn main() {
    App::new()
        .add_plugins((DefaultPlugins, MurmurPlugin::default()))
        .insert_resource(ClearColor(Color::srgb(0.05, 0.3, 0.45)))
        .add_systems(Startup, setup)
        .run();
}

fn setup(mut commands: Commands, assets: Res<AssetServer>) {
    // The model faces +z, so it is turned round. Its clips are found by their names.
    let manta = BoidModel::from("models/manta.glb").with_turn(Vec3::Y * 180.0);
    let flock = Flock::new_3d(700.0, 200.0, 700.0).with_boids(200);
    let look = Look::default().with_size(18.0).with_banking(1.0);
    let flock = flock.with_edges(Edges::Steer).with_look(look);
    let in_metres = Transform::from_xyz(0.0, 9.0, 0.0).with_scale(Vec3::splat(0.05));
    commands.spawn((flock.with_model(manta), in_metres));

    let floor = assets.add(Circle::new(400.0).into());
    let sand = assets.add(StandardMaterial::from(Color::srgb(0.45, 0.68, 0.66)));
    let level = Transform::default().looking_to(Vec3::NEG_Y, Vec3::Z);
    commands.spawn((Mesh3d(floor), MeshMaterial3d(sand), level));
    let sun = DirectionalLight {
        illuminance: 4000.0,
        shadow_maps_enabled: true,
        ..default()
    };
    commands.spawn((sun, level));
    let view = Transform::from_xyz(0.0, 22.0, 28.0).looking_at(Vec3::Y * 5.0, Vec3::Y);
    commands.spawn((Camera3d::default(), view));
}
