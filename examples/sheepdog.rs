//! A game: run the dog with the arrow keys, and drive the sheep over the hills into the pen.

use bevy::prelude::*;
use bevy_murmur::prelude::*;

const PEN: Vec3 = Vec3::new(0.0, 0.0, -25.0);
/// From one gatepost round the field to the other, and on round the pen.
const CORNERS: [[i16; 2]; 9] = [
    [7, -18],
    [24, -6],
    [24, 18],
    [-24, 18],
    [-24, -6],
    [-7, -18],
    [-7, -32],
    [7, -32],
    [7, -18],
];

#[derive(Component)]
struct Dog;

fn main() {
    App::new()
        .add_plugins((DefaultPlugins, MurmurPlugin::default()))
        .add_systems(Startup, (animals, farm))
        .add_systems(FlockStep, run_dog.in_set(FlockSystems::Steer))
        .add_systems(Update, score)
        .run();
}

fn animals(mut commands: Commands) {
    let sheep = commands.spawn(Flock::sheep().with_boids(40)).id();
    let pen = Zone::new(Region::cuboid(vec3(14.0, 20.0, 12.0)), ZoneAction::Hold);
    let only_sheep = OnlyFlocks(vec![sheep]);
    commands.spawn((pen, only_sheep, Transform::from_translation(PEN)));

    // As a flock of one, the dog keeps to the same hills and fences. Sheep flee from that name.
    let mut dog = Flock::sheep().with_name("threat").with_boids(1);
    dog.look.color = Color::srgb(0.25, 0.12, 0.05);
    dog.speed.max = 8.0;
    dog.start.position = vec3(18.0, 3.0, 14.0);
    commands.spawn((dog.with_wander(0.0), Dog));
}

fn farm(mut commands: Commands, assets: Res<AssetServer>) {
    let height = |at: Vec2| 1.6 * (at.x / 8.0).sin() * (at.y / 9.0).cos();
    let hills = HeightMap::from_fn(Vec2::splat(200.0), UVec2::splat(101), height);
    let post = Mesh3d(assets.add(Cuboid::new(0.2, 2.4, 0.2).into()));
    let wood = MeshMaterial3d::<StandardMaterial>(assets.add(Color::srgb(0.5, 0.33, 0.18).into()));
    for side in CORNERS.windows(2) {
        let [from, to] = [side[0], side[1]].map(|[x, z]| vec3(x.into(), 0.0, z.into()));
        let length = from.distance(to);
        let wall = Obstacle::solid(Region::cuboid(vec3(0.2, 20.0, length)));
        let middle = Transform::from_translation(from.midpoint(to));
        commands.spawn((wall.with_margin(1.0), middle.looking_at(to, Vec3::Y)));
        for number in 0..(length * 2.0) as u32 {
            let at = from.move_towards(to, number as f32 / 2.0);
            let place = Transform::from_translation(at.with_y(hills.height_at(at.xz())));
            commands.spawn((post.clone(), wood.clone(), place));
        }
    }
    commands.spawn(hills);

    let sun = DirectionalLight {
        illuminance: 5000.0,
        shadow_maps_enabled: true,
        ..default()
    };
    commands.spawn((
        sun,
        Transform::default().looking_to(vec3(-2.0, -1.3, -1.0), Vec3::Y),
    ));
    let view = Transform::from_xyz(0.0, 27.0, 40.0).looking_at(Vec3::ZERO, Vec3::Y);
    commands.spawn((Camera3d::default(), view));
}

fn run_dog(
    keys: Res<ButtonInput<KeyCode>>,
    dog: Single<Entity, With<Dog>>,
    boids: Boids,
    mut accelerations: Query<&mut Acceleration>,
) {
    let held = |key| f32::from(keys.pressed(key));
    let right = held(KeyCode::ArrowRight) - held(KeyCode::ArrowLeft);
    let down = held(KeyCode::ArrowDown) - held(KeyCode::ArrowUp);
    let mut dogs = accelerations.iter_many_mut(boids.members(*dog));
    while let Some(mut acceleration) = dogs.fetch_next() {
        acceleration.0 += vec3(right, 0.0, down).normalize_or_zero() * 16.0;
    }
}

fn score(
    pen: Single<&ZoneCount, Changed<ZoneCount>>,
    sheep: Single<&Flock, Without<Dog>>,
    mut window: Single<&mut Window>,
) {
    window.title = match sheep.boids - pen.inside() {
        0 => "That'll do!".into(),
        loose => format!("{loose} sheep to go"),
    };
}
