//! A game: click to shoot into a million boids on the GPU. A rule in WGSL blows back the rest.

use bevy::prelude::*;
use bevy_murmur::prelude::*;

const FIELD: Vec2 = Vec2::new(25_600.0, 14_400.0);
const GUN: Vec2 = Vec2::new(0.0, -7000.0);

#[derive(Resource, Default)]
struct Game {
    score: u32,
    /// Where the last shot was aimed, and when.
    shot: Option<(Vec2, f32)>,
}

fn main() {
    App::new()
        .add_plugins((DefaultPlugins, MurmurPlugin::default()))
        .add_plugins(MurmurGpuPlugin::default())
        .insert_resource(ClearColor(Color::BLACK))
        .init_resource::<Game>()
        .add_systems(Startup, setup)
        .add_systems(Update, (shoot, blast).chain())
        .run();
}

fn setup(mut commands: Commands, assets: Res<AssetServer>) {
    let lens = OrthographicProjection {
        scale: 20.0,
        ..OrthographicProjection::default_2d()
    };
    commands.spawn((Camera2d, Msaa::Off, Projection::from(lens)));
    let flock = Flock::new_2d(FIELD.x, FIELD.y)
        .with_boids(1 << 20)
        .with_crowd_limit(64)
        .with_engine(Engine::Gpu);
    let speed = Speed::around(8.0).with_max(80.0);
    commands.spawn((
        flock.with_speed(speed).with_max_force(1.0),
        GpuRule::new(assets.load("rules/blast.wgsl")),
    ));
}

fn shoot(
    mouse: Res<ButtonInput<MouseButton>>,
    window: Single<&Window>,
    camera: Single<(&Camera, &GlobalTransform)>,
    time: Res<Time>,
    mut game: ResMut<Game>,
    mut commands: Commands,
) {
    if mouse.just_pressed(MouseButton::Left)
        && let Some(pointer) = window.cursor_position()
        && let Ok(aim) = camera.0.viewport_to_world_2d(camera.1, pointer)
    {
        let way = (aim - GUN).extend(0.0);
        let beam = Search::ray(GUN.extend(0.0), way, way.length(), 120.0);
        commands.spawn(Touch::remove(beam)).observe(score);
        game.shot = Some((aim, time.elapsed_secs()));
    }
}

fn score(hit: On<Touched>, mut game: ResMut<Game>, mut window: Single<&mut Window>) {
    game.score += hit.count;
    window.title = format!("{} hit, {} in all", hit.count, game.score);
}

fn blast(game: Res<Game>, time: Res<Time>, mut rule: Single<&mut GpuRule>, mut gizmos: Gizmos) {
    if let Some((aim, when)) = game.shot {
        let strength = (1.0 - (time.elapsed_secs() - when) * 0.7).max(0.0);
        rule.set_uniform(&aim.extend(strength));
        gizmos.line_2d(GUN, aim, Color::WHITE.with_alpha(strength));
    }
}
