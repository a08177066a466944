//! Crates tumble through a school of fish, which part round them. It needs `--features avian3d`.

use avian3d::prelude::*;
use bevy::{prelude::*, time::common_conditions::on_timer};
use bevy_murmur::prelude::*;

fn main() {
    let now_and_then = on_timer(std::time::Duration::from_secs(2));
    App::new()
        .add_plugins((
            DefaultPlugins,
            PhysicsPlugins::default(),
            MurmurPlugin::default(),
        ))
        .insert_resource(ClearColor(Color::srgb(0.05, 0.3, 0.45)))
        .insert_resource(Gravity(Vec3::NEG_Y * 2.0))
        .add_systems(Startup, setup)
        .add_systems(Update, drop_crate.run_if(now_and_then))
        .run();
}

fn setup(mut commands: Commands, assets: Res<AssetServer>) {
    // Every collider is an obstacle. `with_layers` would choose among them.
    commands.spawn(AvianObstacles::default());
    let look = Look::plain(Silhouette::Fish, 12.0, Color::WHITE).with_lit(true);
    let flock = Flock::new_3d(600.0, 300.0, 400.0).with_edges(Edges::Steer);
    let in_metres = Transform::from_xyz(0.0, 3.0, 0.0).with_scale(Vec3::splat(0.025));
    commands.spawn((flock.with_look(look), in_metres));

    let floor = body(
        Cuboid::new(60.0, 0.2, 60.0),
        Color::srgb(0.3, 0.5, 0.5),
        &assets,
    );
    commands.spawn((floor, RigidBody::Static));
    let view = Transform::from_xyz(0.0, 6.0, 13.0).looking_at(Vec3::Y * 2.5, Vec3::Y);
    commands.spawn((Camera3d::default(), view));
    commands.spawn((DirectionalLight::default(), view));
}

fn drop_crate(mut commands: Commands, assets: Res<AssetServer>, time: Res<Time>) {
    let x = (time.elapsed_secs() * 1.3).sin() * 5.0;
    let wood = body(
        Cuboid::from_length(1.6),
        Color::srgb(0.6, 0.4, 0.2),
        &assets,
    );
    let tumbling = (
        RigidBody::Dynamic,
        AngularVelocity(Vec3::new(0.5, 0.2, 0.7)),
    );
    commands.spawn((wood, tumbling, Transform::from_xyz(x, 9.0, 0.0)));
}

fn body(shape: Cuboid, color: Color, assets: &AssetServer) -> impl Bundle {
    let material = MeshMaterial3d(assets.add(StandardMaterial::from(color)));
    (
        Collider::from(shape),
        Mesh3d(assets.add(shape.into())),
        material,
    )
}
