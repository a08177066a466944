//! Obstacles are components on a game's own entities, and its lights and fog fall on the fish.

use bevy::prelude::*;
use bevy_murmur::prelude::*;

const WATER: Color = Color::srgb(0.02, 0.2, 0.3);

#[derive(Component)]
struct Paddle;

fn main() {
    App::new()
        .add_plugins((DefaultPlugins, MurmurPlugin::default()))
        .insert_resource(ClearColor(WATER))
        .add_systems(Startup, setup)
        .add_systems(
            Update,
            |mut paddle: Single<&mut Transform, With<Paddle>>, time: Res<Time>| {
                paddle.rotate_y(time.delta_secs() * 0.4)
            },
        )
        .run();
}

fn setup(
    mut commands: Commands,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    let fog = DistanceFog {
        color: WATER,
        falloff: FogFalloff::Linear {
            start: 500.0,
            end: 1300.0,
        },
        ..default()
    };
    let lens = Projection::from(PerspectiveProjection {
        far: 3000.0,
        ..default()
    });
    commands.spawn((
        Camera3d::default(),
        fog,
        lens,
        Transform::from_xyz(0.0, 120.0, 780.0).looking_at(Vec3::ZERO, Vec3::Y),
    ));
    commands.spawn((
        DirectionalLight {
            illuminance: 3000.0,
            ..default()
        },
        Transform::from_xyz(1.0, 2.0, 2.0).looking_at(Vec3::ZERO, Vec3::Y),
    ));

    let look = Look::plain(Silhouette::Fish, 18.0, Color::srgb(1.0, 0.7, 0.3))
        .with_lit(true)
        .with_banking(0.5);
    commands.spawn(
        Flock::new_3d(800.0, 440.0, 500.0)
            .with_edges(Edges::Steer)
            .with_speed(Speed::around(1.6))
            .with_look(look),
    );

    let stone = MeshMaterial3d(materials.add(Color::srgb(0.4, 0.5, 0.55)));
    let size = Vec3::new(260.0, 160.0, 12.0);
    commands.spawn((
        Obstacle::solid(Region::sphere(90.0)),
        Mesh3d(meshes.add(Sphere::new(90.0))),
        stone.clone(),
        Transform::from_xyz(-220.0, -80.0, 0.0),
    ));
    commands.spawn((
        Obstacle::solid(Region::cuboid(size)),
        Mesh3d(meshes.add(Cuboid::from_size(size))),
        stone,
        Transform::from_xyz(180.0, 0.0, 0.0),
        Paddle,
    ));
}
