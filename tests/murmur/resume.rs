//! A run that is stopped and continued from its state matches one that was not.

use bevy_murmur::{Headless, SavedState, prelude::*};

use crate::support::*;

fn assert_resumes(murmur: &Program, scene: &str, (first, rest): (u32, u32)) {
    murmur.succeeds(&format!(
        "run {scene} --steps {} --threads 1 --out whole.csv",
        first + rest
    ));
    murmur.succeeds(&format!("run {scene} --steps {first} --out part.csv"));
    murmur.succeeds(&format!(
        "run {scene} --from part.csv --steps {rest} --out rest.csv"
    ));
    assert!(
        murmur.read("part.csv") != murmur.read("whole.csv"),
        "{scene}"
    );
    assert!(
        murmur.read("rest.csv") == murmur.read("whole.csv"),
        "{scene} after {first} steps"
    );
}

#[test]
fn every_preset_resumes_to_the_same_bytes() {
    for preset in FlockScene::preset_names().filter(|name| !name.starts_with("million")) {
        assert_resumes(
            &Program::new(),
            preset,
            if preset == "ecosystem" {
                (400, 300)
            } else {
                (13, 12)
            },
        );
    }
}

#[test]
fn so_does_a_scene_whose_boids_come_and_go_among_moving_things() {
    let murmur = Program::new();
    let scene = r#"
        boids = 500
        integrator = "verlet"
        noise = 0.3
        wander = 0.5
        crowd_limit = 12
        speed.spread = 0.2
        world = { size = [500, 400], edges = "bounce", bounce_loss = true }
        reactions = [{ flock = "few" }]
        other_flocks = [{ name = "few", boids = 3, seed = 2, start = { radius = 5 } }]
        leaders = [{ sway = [200, 90], period = 70 }]
        obstacles = [{ shape = "capsule", position = [150, 0], spin = 2 }]
        zones = [{ action = "remove", radius = 60 }]
        paths = [{ points = [[-2000, 0], [0, 50], [2000, 0], [0, -50]], spin = 4, weight = 0.3 }]
        emitters = [
            { rate = 1.7, position = [-200, 0], most = 480, flocks = ["flock"] },
            { rate = 0.02, flocks = ["few"], position = [0, 150] },
        ]
    "#;
    murmur.write("busy.toml", scene);
    assert_resumes(&murmur, "busy.toml --keep-density", (30, 10));
    assert_resumes(&murmur, "busy.toml --keep-density --boids 200", (30, 10));
    assert_resumes(
        &murmur,
        "classic --set zones=[{action='remove',radius=5000}]",
        (3, 3),
    );
    for engine in CPU_ENGINES {
        for first in [2, 90] {
            assert_resumes(
                &murmur,
                &format!("busy.toml --engine {engine}"),
                (first, 60),
            );
        }
    }
}

#[test]
fn the_gpu_resumes_its_step_and_last_accelerations() {
    let flock = FlockScene::preset("pairwise")
        .unwrap()
        .flock
        .with_engine(Engine::Gpu)
        .with_noise(0.5);
    let mut run = start(flock.clone());
    let before = after(&mut run, 5);
    let mut resumed = Headless::with((run.scene(), run.saved_state()), None, with_gpu);
    assert_eq!(
        mismatches(
            &flock,
            &before,
            &after(&mut run, 1),
            &after(&mut resumed, 1)
        ),
        0
    );
}

#[test]
fn a_state_of_format_one_opens_whole() {
    let scene = "name = 'doves'\nintegrator = 'verlet'\nworld.size = [200, 200, 200]\n\
        other_flocks = [{ name = '=crows' }, { name = 'hawks' }]";
    let (murmur, scene) = (Program::new(), FlockScene::from_toml(scene).unwrap());
    let stored = include_str!("../stored/state-1.csv");
    murmur.write("state.csv", stored);
    let state = SavedState::load(murmur.path("state.csv"), &scene).unwrap();
    assert_eq!(
        (
            state.step(),
            [0, 1, 2].map(|flock| state.boids(flock).len())
        ),
        (1200, [2, 0, 1])
    );
    Headless::with((scene.clone(), state), None, |_| {})
        .saved_state()
        .save(murmur.path("again.csv"), &scene)
        .unwrap();
    assert_eq!(String::from_utf8(murmur.read("again.csv")).unwrap(), stored);
    let message = SavedState::load(
        murmur.path("state.csv"),
        &scene.with_other_flocks(Vec::new()),
    )
    .unwrap_err()
    .to_string();
    assert!(
        message.contains("line 4: murmur_flock is \"1\""),
        "{message}"
    );
}
