//! CPU time a frame for 10,000 animated boids: instanced, and as entities that Bevy animates.
//!
//! `cargo bench --bench animated [MODEL.glb]`. A frame is timed up to its render passes.

mod host;

use std::time::{Duration, Instant};

use bevy::{
    camera::primitives::MeshAabb, gltf::Gltf, prelude::*,
    render::pipelined_rendering::PipelinedRenderingPlugin,
};
use bevy_murmur::prelude::*;

use self::host::frame;

const BOIDS: u32 = 10_000;
const ROUNDS: usize = 5;
const FRAMES: usize = 11;

fn main() {
    let given = std::env::args().skip(1).find(|word| !word.starts_with('-'));
    let model = given.unwrap_or("assets/models/manta.glb".into());
    let model = std::path::absolute(model)
        .expect("a path")
        .display()
        .to_string();
    let mut games = [game(), instanced(&model), entities(&model)];
    // They were paused until their models were ready, so that all are timed over the same steps.
    for game in &mut games {
        let mut clock = game.world_mut().resource_mut::<FlockClock>();
        clock.paused = false;
        clock.frame_budget = None;
    }
    let rounds: Vec<_> = (0..ROUNDS)
        .map(|_| games.each_mut().map(median_frame))
        .collect();
    let report = |name: &str, figure: fn([f64; 3]) -> f64| {
        host::report(name, rounds.iter().copied().map(figure));
    };
    report("ms a frame with no flock", |[empty, ..]| empty);
    report("ms a frame, instanced", |[_, instanced, _]| instanced);
    report("ms a frame, entities", |[.., entities]| entities);
    report("entities / instanced", |[_, ours, theirs]| theirs / ours);
    report(
        "the same for what the flock adds",
        |[empty, ours, theirs]| (theirs - empty) / (ours - empty),
    );
}

/// Its renderer runs in turn with it, so that a frame's time holds both.
fn game() -> App {
    host::game(host::default_plugins().disable::<PipelinedRenderingPlugin>())
}

fn flock() -> (Flock, Transform) {
    let flock = Flock::new_3d(1200.0, 400.0, 1200.0).with_boids(BOIDS);
    let flock = flock.with_look(Look::default().with_size(20.0));
    (flock, Transform::from_scale(Vec3::splat(0.05)))
}

fn load(app: &mut App, model: &str) -> Handle<Gltf> {
    let server = app.world().resource::<AssetServer>().clone();
    let file = server.load(model.to_owned());
    while !server.is_loaded_with_dependencies(&file) {
        assert!(
            !server.load_state(&file).is_failed(),
            "{model} cannot be loaded"
        );
        frame(app);
    }
    file
}

fn instanced(model: &str) -> App {
    let mut app = game();
    let _loaded = load(&mut app, model);
    let (flock, place) = flock();
    let flock = app.world_mut().spawn((flock.with_model(model), place)).id();
    // Long enough for the model to bake.
    let started = Instant::now();
    while started.elapsed() < Duration::from_secs(5) {
        frame(&mut app);
    }
    assert_eq!(
        app.world()
            .get::<FlockState>(flock)
            .expect("a flock")
            .problem(),
        None
    );
    app
}

fn entities(model: &str) -> App {
    let mut app = game();
    let file = load(&mut app, model);
    let gltf = app
        .world()
        .resource::<Assets<Gltf>>()
        .get(&file)
        .expect("a model");
    let scene = gltf.scenes[0].clone();
    let (graph, clip) = AnimationGraph::from_clip(gltf.animations[0].clone());
    let graph = app.world_mut().add_asset(graph);
    let meshes = app.world().resource::<Assets<Mesh>>().iter();
    let skinned = meshes.filter(|(_, it)| it.try_attribute(Mesh::ATTRIBUTE_JOINT_INDEX).is_ok());
    let size = skinned.filter_map(|(_, mesh)| mesh.compute_aabb()).next();
    let scale = Vec3::splat(0.5 / size.expect("a skinned mesh").half_extents.z);
    app.add_observer(move |boid: On<Add, Boid>, mut commands: Commands| {
        let model = (WorldAssetRoot(scene.clone()), Transform::from_scale(scale));
        commands.entity(boid.entity).insert(model);
    });
    app.world_mut().spawn((flock(), SyncTransforms));
    let mut players = app.world_mut().query::<(Entity, &mut AnimationPlayer)>();
    while players.iter(app.world()).count() < BOIDS as usize {
        frame(&mut app);
    }
    let mut graphs = Vec::new();
    for (entity, mut player) in players.iter_mut(app.world_mut()) {
        player.play(clip).repeat();
        graphs.push((entity, AnimationGraphHandle(graph.clone())));
    }
    app.world_mut().insert_batch(graphs);
    median_frame(&mut app);
    app
}

fn median_frame(app: &mut App) -> f64 {
    let mut times: Vec<f64> = (0..FRAMES).map(|_| frame(app)).collect();
    times.sort_by(f64::total_cmp);
    times[FRAMES / 2]
}
