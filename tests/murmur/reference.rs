//! Every engine gives the reference results. `tests/reference/README.md` says where they come from.

use bevy_murmur::{prelude::*, read_boids};

use crate::support::*;

fn matches_reference(engines: &[Engine]) {
    for (preset, &engine) in ["classic", "pairwise", "nearest", "rebound", "clear-view"]
        .into_iter()
        .flat_map(|preset| engines.iter().map(move |engine| (preset, engine)))
    {
        let flock = FlockScene::preset(preset)
            .unwrap()
            .flock
            .with_engine(engine);
        let read = |name| read_boids(reference(preset, name), &flock).unwrap();
        let mut run = start_from(flock.clone(), read("start"));
        for (steps, name) in [(1, "after-1"), (2, "after-3")] {
            let wrong = mismatches(&flock, &read("start"), &read(name), &after(&mut run, steps));
            assert!(
                wrong * 100 <= read("start").len(),
                "{preset} {name} on {engine}: {wrong} boids are off"
            );
        }
    }
}

#[test]
fn cpu_engines_match_the_reference() {
    matches_reference(&CPU_ENGINES);
}

#[test]
fn gpu_engines_match_the_reference() {
    matches_reference(&[Engine::Gpu, Engine::GpuBrute]);
}

#[test]
fn the_comparison_notices_a_weight_that_is_two_percent_off() {
    let mut flock = FlockScene::preset("classic").unwrap().flock;
    flock.cohesion.weight *= 1.02;
    let read = |name| read_boids(reference("classic", name), &flock).unwrap();
    assert!(
        mismatches(
            &flock,
            &read("start"),
            &read("after-1"),
            &after(&mut start_from(flock.clone(), read("start")), 1)
        ) > 100
    );
}

#[test]
fn vicsek_gives_the_known_polarizations() {
    for engine in [Engine::Grid, Engine::Gpu] {
        for (noise, expected) in [(1.0, 0.95), (2.0, 0.80), (3.0, 0.54), (4.0, 0.27)] {
            let flock = FlockScene::preset("vicsek")
                .unwrap()
                .flock
                .with_noise(noise)
                .with_engine(engine);
            let mut run = start(flock.clone());
            run.advance(1500);
            // Near the transition it wanders, and no two runs on the GPU are alike.
            let samples = if noise < 4.0 { 100 } else { 500 };
            let found = mean(
                (0..samples).map(|_| Statistics::of(&flock, &after(&mut run, 15)).polarization),
            );
            assert!(
                (found - expected).abs() <= 0.06,
                "{engine} at noise {noise}: {found}"
            );
        }
    }
}
