//! A game: swim with the arrow keys through sardines, which part round you, and gather pearls.

use bevy::prelude::*;
use bevy_murmur::prelude::*;

const WATER: Color = Color::srgb(0.03, 0.25, 0.38);

#[derive(Component)]
struct Pearl;

fn main() {
    App::new()
        .add_plugins((DefaultPlugins, MurmurPlugin::default()))
        .insert_resource(ClearColor(WATER))
        .add_systems(Startup, setup)
        .add_systems(Update, (swim, gather))
        .run();
}

fn setup(mut commands: Commands, assets: Res<AssetServer>) {
    let paint = |color: Color| MeshMaterial3d::<StandardMaterial>(assets.add(color.into()));
    let limb = |radius, length, color, [x, y, z]: [f32; 3]| {
        let place = Transform::from_xyz(x, y, z).looking_to(Vec3::Y, Vec3::Z);
        (
            Mesh3d(assets.add(Capsule3d::new(radius, length).into())),
            paint(color),
            place,
        )
    };
    let suit = Color::srgb(0.08, 0.08, 0.1);
    let yellow = Color::srgb(1.0, 0.75, 0.1);
    let fog = DistanceFog {
        color: WATER,
        falloff: FogFalloff::Exponential { density: 0.08 },
        ..default()
    };
    let view = Transform::from_xyz(0.0, 1.5, 4.4).looking_at(Vec3::NEG_Z * 2.0, Vec3::Y);
    let body = children![
        limb(0.16, 0.5, suit, [0.0, 0.0, 0.0]),
        limb(0.11, 0.03, suit, [0.0, 0.05, -0.5]),
        limb(0.08, 0.4, yellow, [0.0, 0.2, 0.0]),
        limb(0.07, 0.8, suit, [-0.1, 0.0, 0.7]),
        limb(0.07, 0.8, suit, [0.1, 0.0, 0.7]),
        (Camera3d::default(), fog, view),
    ];
    let place = Transform::from_xyz(0.0, 0.0, 11.0);
    commands.spawn((Creature::default(), place, Visibility::Visible, body));

    let mut sardines = Flock::sardines().with_boids(3000);
    sardines.reactions[0].radius = 1.6;
    commands.spawn(sardines);
    commands.spawn((Pearl, limb(0.12, 0.0, Color::srgb(1.0, 0.6, 0.7), [0.0; 3])));
    commands.spawn((
        DirectionalLight::default(),
        Transform::default().looking_to(Vec3::NEG_Y, Vec3::Z),
    ));
}

fn swim(
    keys: Res<ButtonInput<KeyCode>>,
    time: Res<Time>,
    mut diver: Single<&mut Transform, With<Creature>>,
) {
    let held = |key| f32::from(keys.pressed(key)) * time.delta_secs();
    diver.rotate_y(held(KeyCode::ArrowLeft) - held(KeyCode::ArrowRight));
    diver.rotate_local_x(held(KeyCode::ArrowUp) - held(KeyCode::ArrowDown));
    let stroke = diver.forward() * 0.9 * time.delta_secs();
    diver.translation += stroke;
}

/// The next pearl lies by the farthest fish within five metres.
fn gather(
    diver: Single<&GlobalTransform, With<Creature>>,
    mut pearl: Single<&mut Transform, With<Pearl>>,
    boids: Boids,
    mut window: Single<&mut Window>,
    mut pearls: Local<u32>,
) {
    if diver.translation().distance(pearl.translation) < 0.7 {
        let around = boids.find(Search::ball(diver.translation(), 5.0));
        pearl.translation = around.last().map_or(Vec3::ZERO, |fish| fish.position);
        *pearls += 1;
        window.title = format!("Pearls: {}", *pearls);
    }
}
