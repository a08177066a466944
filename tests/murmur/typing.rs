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
