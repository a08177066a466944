//! Names and counts, as people type them.

use bevy_murmur::prelude::*;

use crate::support::*;

#[test]
fn choices_and_presets_are_read_in_any_case() {
    let scene = FlockScene::from_toml("world.edges = \"STEER\"\nengine = \"Gpu-Brute\"").unwrap();
    assert_eq!(scene.flock.world.edges, Edges::Steer);
    assert_eq!(scene.flock.engine, Engine::GpuBrute);
    let mut scene = FlockScene::preset("Clear-View").unwrap();
    assert_eq!(Some(&scene), FlockScene::preset("clear-view").as_ref());
    for (typed, is_lit) in [("True", true), ("FALSE", false)] {
        scene.set(&format!("look.lit={typed}")).unwrap();
        assert_eq!(scene.flock.look.lit, is_lit);
    }
}

#[test]
fn names_on_the_command_line_are_read_in_any_case() {
    let murmur = Program::new();
    for typed in [
        "run Classic --engine TREE --set world.edges=Bounce --steps 3",
        "presets CLASSIC",
    ] {
        assert_eq!(
            murmur.succeeds(typed),
            murmur.succeeds(&typed.to_lowercase())
        );
    }
    let timing = murmur.succeeds("bench Classic --steps 1 --engine Grid");
    assert!(
        timing.starts_with("classic: 75 boids, engine grid"),
        "{timing}"
    );
    murmur.fails(
        "bench classic --engine ALL --from a.csv",
        2,
        &["its own flock sizes"],
    );
    murmur.fails("watch classic --graphics Kitty", 1, &["terminal"]);
    #[cfg(target_os = "linux")]
    murmur.fails("play First-Light", 1, &["needs a window"]);
}

#[test]
fn a_file_comes_before_a_name_that_is_built_in_in_another_case() {
    let murmur = Program::new();
    murmur.write("Classic", "boids = 3");
    murmur.write("Hawks", "boids = 3");
    assert!(
        murmur
            .succeeds("run Classic --steps 0")
            .starts_with("3 boids")
    );
    assert!(
        murmur
            .succeeds("run classic --steps 0")
            .starts_with("75 boids")
    );
    murmur.fails("play Hawks", 1, &["no [game] table"]);
}

#[test]
fn a_count_may_have_marks_an_exponent_or_a_suffix() {
    let mut scene = FlockScene::default();
    for (typed, count) in [
        ("1,000", 1000),
        ("1_000", 1000),
        ("12 345", 12_345),
        ("1'234'567", 1_234_567),
        ("1.000.000", 1_000_000),
        ("1,00,000", 100_000),
        ("2,500.00", 2500),
        ("1e4", 10_000),
        ("100k", 100_000),
        ("100 K", 100_000),
        ("1.5k", 1500),
        ("1,5k", 1500),
        ("0.125M", 125_000),
        ("2M", 2_000_000),
        ("16.777217m", 16_777_217),
        // These are TOML's own.
        ("0x10", 16),
        ("200.000", 200),
    ] {
        scene.set(&format!("boids={typed}")).unwrap();
        assert_eq!(scene.flock.boids, count, "{typed}");
    }
    for (typed, why) in [
        ("1,500k", "decimals or thousands"),
        ("1.500k", "decimals or thousands"),
        ("1.2345k", "whole number"),
        ("1,5", "whole number"),
        ("10,00", "whole number"),
        ("1,0000", "whole number"),
        ("0,500", "whole number"),
        ("-1k", "whole number"),
        ("k", "whole number"),
        ("1e3k", "whole number"),
        ("40M", "33554432"),
        ("99999999999999999999999999999999999999999k", "too large"),
    ] {
        let error = scene.set(&format!("boids={typed}")).unwrap_err();
        assert!(error.message().contains(why), "{error}");
    }
    scene.set("name=100k").unwrap();
    assert_eq!(scene.flock.name, "100k");
}

#[test]
fn every_count_on_the_command_line_is_read_alike() {
    let murmur = Program::new();
    let run = |options: &str| {
        murmur.succeeds(&format!(
            "run classic --metrics a.csv --png a.png {options}"
        ));
        [murmur.read("a.csv"), murmur.read("a.png")]
    };
    let plain = "--boids 20 --steps 1000 --warmup 10 --every 500 --seed 1000 --size 1000x20";
    let typed = "--boids 2e1 --steps 1,000 --warmup 1e1 --every 0.5k --seed 1k --size 1,000x20";
    assert!(run(plain) == run(&format!("{typed} --threads 1.0")));
    let timing = murmur.succeeds("bench classic --boids 0.1k --steps 1e0 --warmup 1e0");
    assert!(timing.contains("100 boids"), "{timing}");
    murmur.fails("watch classic --steps 1k", 1, &["terminal"]);
    murmur.fails("play nowhere --seed 1k", 2, &["no level"]);
    for (typed, why) in [
        ("--boids 1.000", "decimals or thousands"),
        ("--boids 2.5", "whole number"),
        ("--steps 1e-1", "whole number"),
        ("--steps 1e20", "too large"),
        ("--steps 1e999999999999", "too large"),
        ("--boids 40M", "33554432"),
        ("--boids 5000M", "too large"),
        ("--threads 2k", "1024"),
    ] {
        murmur.fails(&format!("run classic {typed}"), 2, &[why]);
    }
}

#[test]
fn a_misspelt_command_gets_a_suggestion() {
    let murmur = Program::new();
    for (typed, hint) in [
        ("rn classic", "run"),
        ("rn", "run"),
        ("rin classic --steps 5", "run"),
        ("RUN classic", "run"),
        ("wach --steps 5", "watch"),
        ("preset classic", "presets"),
        ("rigns", "rings"),
    ] {
        murmur.fails(typed, 2, &[&format!("did you mean {hint}?")]);
    }
}
