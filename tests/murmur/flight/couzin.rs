//! The three states of Couzin's zones, and the memory between two of them.

use bevy_murmur::{Headless, prelude::*};

use crate::support::*;

const SEEDS: std::ops::Range<u64> = 1..7;

fn group(preset: &str, engine: Engine, seed: u64) -> Headless {
    let mut scene = FlockScene::preset(preset).unwrap();
    scene.flock.engine = engine;
    scene.flock.seed = seed;
    start_scene(scene, None)
}

/// Its polarization and rotation, once it has settled.
fn order(run: &mut Headless) -> (f32, f32) {
    let flock = run.scene().flock;
    run.advance(1500);
    let samples: Vec<_> = (0..25)
        .map(|_| Statistics::of(&flock, &after(run, 20)))
        .collect();
    (
        mean(samples.iter().map(|it| it.polarization)),
        mean(samples.iter().map(|it| it.rotation)),
    )
}

fn state(run: &mut Headless) -> &'static str {
    match order(run) {
        (..0.35, ..0.45) => "couzin-swarm",
        (..0.35, 0.7..) => "couzin-torus",
        (0.8.., ..0.35) => "couzin-parallel",
        _ => "none",
    }
}

#[test]
fn each_preset_settles_into_its_state_on_most_seeds() {
    for preset in ["couzin-swarm", "couzin-torus", "couzin-parallel"] {
        let states: Vec<_> = SEEDS
            .map(|seed| state(&mut group(preset, Engine::Grid, seed)))
            .collect();
        assert!(
            states.iter().filter(|it| **it == preset).count() >= 4,
            "{preset}: {states:?}"
        );
        let is_reached = |seed| state(&mut group(preset, Engine::Gpu, seed)) == preset;
        assert!(SEEDS.into_iter().any(is_reached), "{preset} on the GPU");
    }
}

#[test]
fn a_group_remembers_whether_its_zone_of_orientation_was_narrower_or_wider() {
    for preset in ["couzin-torus", "couzin-parallel"] {
        let keeps_state = |seed: &u64| {
            let mut run = group(preset, Engine::Grid, *seed);
            run.advance(2000);
            run.edit(|scene| {
                scene.flock.alignment.radius = 2.5;
                scene.flock.cohesion.radius = 16.5;
            });
            state(&mut run) == preset
        };
        assert!(SEEDS.filter(keeps_state).count() >= 4, "{preset}");
    }
}
