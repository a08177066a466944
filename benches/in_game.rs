//! A step of 10,000 boids in a game with `DefaultPlugins`, beside what `murmur bench` says of it.
//!
//! `cargo bench --bench in_game`. The game has Bevy's default pools, and its renderer works on the
//! last frame meanwhile. The same steps with no game show what the pause between frames costs.

mod host;

use std::{
    process::Command,
    time::{Duration, Instant},
};

use bevy::prelude::*;
use bevy_murmur::{Headless, prelude::*};

const BOIDS: u32 = 10_000;
const TURNS: usize = 5;
const WARMUP: u32 = 20;
const STEPS: u32 = 200;

fn main() {
    let mut game = host::game(host::default_plugins());
    let mut clock = game.world_mut().resource_mut::<FlockClock>();
    clock.paused = false;
    clock.frame_budget = None;
    let paces = [
        ("flat out", Duration::ZERO),
        ("at 60 frames a second", Duration::from_secs(1) / 60),
    ];
    for (name, flock) in flocks() {
        for (pace, frame) in paces {
            let turn = |_| {
                let in_game = in_game(&mut game, &flock, frame);
                [in_game, by_bench(&flock), with_no_game(&flock, frame)]
            };
            let turns = Vec::from_iter((0..TURNS).map(turn));
            let report = |what: &str, figure: fn([f64; 3]) -> f64| {
                let figures = turns.iter().copied().map(figure);
                host::report(&format!("{name}, {pace}: {what}"), figures);
            };
            report("ms in the game", |[game, ..]| game);
            report("ms by bench", |[_, bench, _]| bench);
            report("game / bench", |[game, bench, _]| game / bench);
            report("no game / bench", |[_, bench, alone]| alone / bench);
        }
    }
}

/// The two `million` presets at their densities, and `starlings`.
fn flocks() -> [(&'static str, Flock); 3] {
    ["million-2d", "million-3d", "starlings"].map(|name| {
        let mut flock = FlockScene::preset(name).expect("a preset").flock;
        if flock.sized_for == 0 {
            let dimensions = if flock.is_3d() { 3.0 } else { 2.0 };
            flock.world.size *= (BOIDS as f32 / flock.boids as f32).powf(1.0 / dimensions);
        }
        (name, flock.with_boids(BOIDS).with_engine(Engine::Grid))
    })
}

/// Milliseconds a step, with frames that are at least this long.
fn paced(frame: Duration, mut step: impl FnMut() -> Duration) -> f64 {
    let times = Vec::from_iter((0..WARMUP + STEPS).map(|_| {
        let started = Instant::now();
        let time = step();
        std::thread::sleep(frame.saturating_sub(started.elapsed()));
        time
    }));
    let total: Duration = times[WARMUP as usize..].iter().sum();
    (total / STEPS).as_secs_f64() * 1e3
}

fn in_game(game: &mut App, flock: &Flock, frame: Duration) -> f64 {
    let place = Transform::from_scale(Vec3::splat(40.0 / flock.world.size.max_element()));
    let flock = game.world_mut().spawn((flock.clone(), place)).id();
    let time = paced(frame, || {
        host::frame(game);
        game.world().resource::<FlockClock>().step_time()
    });
    let state = game.world().get::<FlockState>(flock).expect("a flock");
    assert_eq!((state.boids(), state.problem()), (BOIDS, None));
    game.world_mut().despawn(flock);
    time
}

fn with_no_game(flock: &Flock, frame: Duration) -> f64 {
    let mut run = Headless::new(FlockScene::default().with_flock(flock.clone()));
    paced(frame, || {
        run.advance(1);
        run.world().resource::<FlockClock>().step_time()
    })
}

fn by_bench(flock: &Flock) -> f64 {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let file = folder.path().join("flock.toml");
    let scene = FlockScene::default().with_flock(flock.clone());
    scene.save(&file).expect("a scene is saved");
    let output = Command::new(env!("CARGO_BIN_EXE_murmur"))
        .arg("bench")
        .arg(file)
        .args(["--json", "--warmup", &WARMUP.to_string()])
        .args(["--steps", &STEPS.to_string()])
        .output()
        .expect("murmur runs");
    let timing: serde_json::Value = serde_json::from_slice(&output.stdout).expect("its timing");
    timing["ms_per_step"].as_f64().expect("a time")
}
