//! A game's own rule in WGSL.

use bevy::{prelude::*, render::render_resource::ShaderType};
use bevy_murmur::{BoidState, Headless, Keepsake, SavedState, StartingBoids, prelude::*};

use crate::support::*;

const GPU_ENGINES: [Engine; 2] = [Engine::Gpu, Engine::GpuBrute];

#[derive(Clone, Copy, ShaderType)]
struct Weather {
    strength: f32,
    wind: Vec3,
}

const WEATHER: Weather = Weather {
    strength: 0.02,
    wind: Vec3::new(0.03, -0.01, 0.02),
};

/// Several of its names are also those of the plugin's own shaders.
const SHELTER: &str = "
struct Params { strength: f32, wind: vec3f }
@group(1) @binding(0) var<uniform> params: Params;
var<private> sums: vec3f;
const TAU = 0.5;

fn unit(v: vec3f) -> vec3f { return normalize(v); }

fn see(boid: Boid, other: Neighbor) {
    sums += unit(other.offset) * dot(other.velocity, boid.velocity);
}

fn steer(boid: Boid, sensed: Sensed) -> vec3f {
    keepsake.w = keepsake.w * TAU + f32(sensed.neighbors) * boid.dt;
    let gust = params.wind * (f32(boid.id % 3u) + boid.time);
    return sums * params.strength + gust / (1.0 + keepsake.w) - boid.position * 1e-4;
}";

type ShelteredBoid<'a> = (
    &'a Boid,
    (&'a Position, &'a Velocity),
    &'a mut Keepsake,
    &'a mut Acceleration,
);

fn shelter(boids: Boids, mut own: Query<ShelteredBoid>, flock: Single<&FlockState>) {
    for (boid, (position, velocity), mut keepsake, mut acceleration) in &mut own {
        let mut sum = Vec3::ZERO;
        let mut neighbors = 0.0;
        boids.neighbors(boid, |other| {
            sum += other.offset.normalize() * other.velocity.dot(velocity.0);
            neighbors += 1.0;
        });
        keepsake[3] = keepsake[3] * 0.5 + neighbors;
        let gust = WEATHER.wind * ((boid.id().unwrap() % 3) as f32 + flock.step() as f32);
        acceleration.0 += sum * WEATHER.strength + gust / (1.0 + keepsake[3]) - position.0 * 1e-4;
    }
}

fn run_with(scene: impl Bundle, text: &str) -> Headless {
    let mut run = Headless::with(scene, None, |app| {
        with_gpu(app);
        app.init_resource::<Assets<Shader>>()
            .register_required_components::<Boid, Keepsake>()
            .add_systems(FlockStep, shelter.in_set(FlockSystems::Steer));
    });
    let flock = run.flocks()[0];
    let rule = GpuRule::new(SHADER).with_uniform(&WEATHER);
    run.world_mut().entity_mut(flock).insert(rule);
    rewrite(&mut run, text);
    run
}

const SHADER: Handle<Shader> = bevy::asset::uuid_handle!("3f0c7a52-5d0e-4a39-9d53-0b7e6c1f2a11");

fn rewrite(run: &mut Headless, text: &str) {
    let shader = Shader::from_wgsl(text.to_owned(), "rule.wgsl");
    let mut shaders = run.world_mut().resource_mut::<Assets<Shader>>();
    shaders.insert(&SHADER, shader).unwrap();
}

fn scene(engine: Engine, is_3d: bool) -> FlockScene {
    let flock = flock_in(if is_3d { 200.0 } else { 500.0 }, engine, is_3d);
    FlockScene::default().with_flock(flock.with_boids(400).with_field_of_view(300.0))
}

fn lone_boid(engine: Engine, is_3d: bool, text: &str) -> Headless {
    let flock = loners(flock_in(500.0, engine, is_3d));
    let boid = BoidState::new(Vec3::ZERO, Vec3::X);
    let scene = FlockScene::default().with_flock(flock);
    run_with((scene, StartingBoids(vec![boid])), text)
}

#[test]
fn one_rule_in_rust_and_in_wgsl_gives_the_same_flight() {
    for (engine, is_3d) in in_both_dimensions(&GPU_ENGINES) {
        let mut in_rust = run_with(scene(Engine::Grid, is_3d), SHELTER);
        let before = in_rust.boids(0);
        let expected = after(&mut in_rust, 5);
        let differing = |run: &mut Headless| {
            mismatches(
                &scene(engine, is_3d).flock,
                &before,
                &expected,
                &after(run, 5),
            )
        };
        // A pair may round to either side of a radius.
        assert!(differing(&mut run_with(scene(engine, is_3d), SHELTER)) <= 2);
        assert!(differing(&mut start_scene(scene(engine, is_3d), None)) > 390);
    }
}

#[test]
fn a_rule_gets_the_means_that_the_built_in_ones_sensed() {
    for (engine, is_3d) in in_both_dimensions(&GPU_ENGINES) {
        for (name, expected) in [
            ("separation", Vec3::X * -2.0),
            ("alignment", Vec3::Y * 1.5),
            ("cohesion", Vec3::X * 2.0),
        ] {
            let faint = Rule::new(10.0, 1e-9);
            let flock = loners(flock_in(500.0, engine, is_3d)).with_separation(faint);
            let scene =
                FlockScene::default().with_flock(flock.with_alignment(faint).with_cohesion(faint));
            let boids = [(0.0, 0.0), (1.0, 1.0), (3.0, 2.0)]
                .map(|(x, speed)| BoidState::new(Vec3::X * x, Vec3::Y * speed));
            let text = format!("fn steer(b: Boid, s: Sensed) -> vec3f {{ return s.{name}; }}");
            let mut run = run_with((scene, StartingBoids(boids.into())), &text);
            let found = after(&mut run, 1)[0].velocity;
            assert!(found.distance(expected) < 1e-4, "{name}: {found}");
        }
    }
}

#[test]
fn keepsakes_survive_a_change_of_engine_and_a_state_file() {
    for is_3d in [false, true] {
        let scene = scene(Engine::Gpu, is_3d);
        let mut unbroken = run_with(scene.clone(), SHELTER);
        let before = after(&mut unbroken, 2);
        let folder = Program::new();
        let file = folder.path("state.csv");
        unbroken.saved_state().save(&file, &scene).unwrap();
        let state = SavedState::load(&file, &scene).unwrap();
        let mut resumed = run_with((scene.clone(), state), SHELTER);
        resumed.advance(1);
        resumed.edit(|scene| scene.flock.engine = Engine::Grid);
        resumed.boids(0);
        let [expected, found] = [after(&mut unbroken, 3), after(&mut resumed, 2)];
        assert!(mismatches(&scene.flock, &before, &expected, &found) <= 2);
    }
}

#[test]
fn a_broken_rule_is_reported_with_its_line_and_the_flock_flies_on_until_it_is_mended() {
    const HEAD: &str = "fn steer(boid: Boid, sensed: Sensed) -> vec3f {\n";
    let climb = format!("{HEAD}return vec3(0.0, 0.01, 0.0); }}");
    let mut run = lone_boid(Engine::Gpu, true, &climb);
    let mut climbed = 0.0;
    for (text, mentions) in [
        (
            format!("{HEAD}\n return wind; }}"),
            "rule.wgsl:3:9: no definition",
        ),
        (format!("{HEAD}return me.position; }}"), "rule.wgsl:2:8"),
        (format!("{HEAD}return boid.dt; }}"), "rule.wgsl:2:"),
        (format!("{HEAD}return vec3(0.0); // é\n"), "rule.wgsl:2:"),
        (
            format!("{HEAD}discard; return vec3(0.0); }}"),
            "rule.wgsl: ",
        ),
        (
            "\nfn steer() {}".into(),
            "rule.wgsl:2:1: this must be `fn steer(",
        ),
        (String::new(), "it must have `fn steer("),
        (
            format!("{climb}\nfn see(boid: Boid) {{}}"),
            "rule.wgsl:3:1: this must be `fn see(",
        ),
        (format!("{climb}\nstruct Boid {{ a: f32 }}"), "rule.wgsl:3:"),
        (
            format!("{climb}\nvar<uniform> a: f32;"),
            "4 bytes there, but was set to 32",
        ),
        (format!("{climb}\nvar<storage> a: f32;"), "rule.wgsl:3:"),
        (
            format!("{climb}\nvar<uniform> a: array<vec4f, 9999>;"),
            "may have 16384",
        ),
        (format!("{climb}\noverride a = 1;"), "no override"),
    ] {
        rewrite(&mut run, &text);
        run.advance(1);
        let problem = run.state(0).unwrap().problem().unwrap().to_owned();
        assert!(problem.contains(mentions), "{problem}");
        assert_eq!(run.boids(0)[0].velocity.y, climbed, "{text}");

        rewrite(&mut run, &climb);
        let now = after(&mut run, 1)[0].velocity.y;
        assert!((now - climbed - 0.01).abs() < 1e-6);
        climbed = now;
    }
}

#[test]
fn a_rule_that_returns_no_number_does_no_harm_and_one_that_is_removed_stops() {
    for (engine, is_3d) in in_both_dimensions(&GPU_ENGINES) {
        let text = "fn steer(boid: Boid, sensed: Sensed) -> vec3f {
            keepsake.x = 1.0 / boid.velocity.y;
            return select(normalize(boid.position), vec3(0.0, 0.5, 0.0), boid.time > 0.0);
        }";
        let mut run = lone_boid(engine, is_3d, text);
        assert_eq!(after(&mut run, 1)[0].velocity, Vec3::X);
        assert_eq!(after(&mut run, 1)[0].velocity.y, 0.5);
        let flock = run.flocks()[0];
        run.world_mut().entity_mut(flock).remove::<GpuRule>();
        assert_eq!(after(&mut run, 1)[0].velocity.y, 0.5);
    }
}

#[test]
fn a_rule_loads_from_a_file_and_reloads_when_that_is_edited() {
    let folder = Program::new();
    let assets = AssetPlugin {
        file_path: folder.0.path().to_str().unwrap().into(),
        watch_for_changes_override: Some(true),
        ..default()
    };
    let mut run = Headless::with(scene(Engine::Gpu, true), None, |app| {
        with_gpu(app);
        app.add_plugins(assets)
            .init_asset::<Shader>()
            .init_asset_loader::<bevy::shader::ShaderLoader>();
    });
    let flock = run.flocks()[0];
    let shader = run.world().resource::<AssetServer>().load("rule.wgsl");
    run.world_mut()
        .entity_mut(flock)
        .insert(GpuRule::new(shader));
    wait_for("the lack of a file to be reported", || {
        run.advance(1);
        run.state(0)?.problem()?.contains("rule.wgsl").then_some(())
    });
    for sign in [1.0, -1.0] {
        let push = format!("vec3(0.0, {sign:?} * 99.0, 0.0)");
        folder.write(
            "rule.wgsl",
            format!("fn steer(boid: Boid, sensed: Sensed) -> vec3f {{ return {push}; }}"),
        );
        wait_for("the rule to take effect", || {
            run.advance(1);
            let boids = run.boids(0);
            boids
                .iter()
                .all(|it| it.velocity.y * sign > 2.9)
                .then_some(())
        });
    }
}
