//! Crates tumble through a school of fish, which part round them. It needs `--features avian3d`.

use avian3d::prelude::*;
use bevy::prelude::*;
use bevy_murmur::prelude::*;

fn main() {
    App::new()
        .add_plugins((DefaultPlugins, MurmurPlugin::default()))
        .add_plugins(PhysicsPlugins::default())
        .insert_resource(ClearColor(Color::srgb(0.05, 0.3, 0.45)))
        .insert_resource(Gravity(Vec3::NEG_Y))
        .add_systems(Startup, setup)
        .run();
}

fn setup(mut commands: Commands, assets: Res<AssetServer>) {
    // Every collider is an obstacle. `with_layers` would choose among them.
    commands.spawn(AvianObstacles::default());
    let look = Look::plain(Silhouette::Fish, 12.0, Color::WHITE).with_lit(true);
    let flock = Flock::new_3d(600.0, 300.0, 400.0).with_edges(Edges::Steer);
    let in_metres = Transform::from_xyz(0.0, 3.0, 0.0).with_scale(Vec3::splat(0.025));
    commands.spawn((flock.with_look(look), in_metres));

    let wood = MeshMaterial3d(assets.add(StandardMaterial::from(Color::srgb(0.6, 0.4, 0.2))));
    let block = |size: Vec3, body: RigidBody| {
        let shape = Cuboid::from_size(size);
        let mesh = Mesh3d(assets.add(shape.into()));
        (body, Collider::from(shape), mesh, wood.clone())
    };
    commands.spawn(block(Vec3::new(18.0, 0.2, 12.0), RigidBody::Static));
    for number in (0..12).map(|number| number as f32) {
        let place = Transform::from_xyz((number * 2.4).sin() * 5.0, 6.0 + number * 4.0, 0.0);
        let tumbling = (AngularVelocity(Vec3::splat(0.4)), MaxLinearSpeed(2.0));
        commands.spawn((block(Vec3::splat(1.6), RigidBody::Dynamic), tumbling, place));
    }
    let view = Transform::from_xyz(0.0, 6.0, 13.0).looking_at(Vec3::Y * 2.5, Vec3::Y);
    commands.spawn((Camera3d::default(), view));
    commands.spawn((DirectionalLight::default(), view));
}
