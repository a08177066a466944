//! The program's commands, options and exit codes, with no display and no terminal.

use std::process::{Command, Output};

use bevy::prelude::*;
use bevy_murmur::{SavedState, prelude::*};

use crate::{
    scenes::PRESETS,
    support::{Folder, scene, small},
};

fn murmur(folder: &Folder, arguments: &str) -> Output {
    Command::new(env!("CARGO_BIN_EXE_murmur"))
        .args(arguments.split_whitespace())
        .current_dir(&folder.0)
        .env_remove("DISPLAY")
        .env_remove("WAYLAND_DISPLAY")
        .env("XDG_DATA_HOME", &folder.0)
        .env("XDG_CONFIG_HOME", &folder.0)
        .env("XDG_RUNTIME_DIR", &folder.0)
        .output()
        .unwrap()
}

/// Its standard output.
#[track_caller]
fn exits_with(code: i32, folder: &Folder, arguments: &str) -> String {
    let Output {
        status,
        stdout,
        stderr,
    } = murmur(folder, arguments);
    let message = String::from_utf8_lossy(&stderr);
    assert_eq!(status.code(), Some(code), "murmur {arguments}: {message}");
    assert!(
        code == 0 || !message.is_empty(),
        "murmur {arguments} failed in silence"
    );
    String::from_utf8(stdout).unwrap()
}

#[test]
fn presets_are_listed_and_printed() {
    let folder = Folder::new("presets");
    let listed = exits_with(0, &folder, "presets");
    assert!(PRESETS.iter().all(|name| listed.contains(name)));
    let printed = exits_with(0, &folder, "presets classic");
    assert_eq!(
        FlockScene::from_toml(&printed).ok(),
        FlockScene::preset("classic")
    );
    assert!(!exits_with(0, &folder, "--version").is_empty());
    let help = exits_with(0, &folder, "--help");
    assert!(
        ["run", "watch", "bench", "presets", "play"]
            .iter()
            .all(|it| help.contains(it))
    );
}

#[test]
fn run_writes_states_metrics_and_pictures() {
    let folder = Folder::new("outputs");
    let outputs = "--out end.csv --metrics metrics.csv --gif flight.gif --png end.png --size 64x48";
    let options = "--boids 20 --keep-density --seed 3 --threads 1 --set world.edges=bounce";
    exits_with(
        0,
        &folder,
        &format!("run classic --warmup 2 --steps 6 --every 3 {options} {outputs}"),
    );

    let state = SavedState::load(folder.path("end.csv"), &scene(small(0))).unwrap();
    assert_eq!((state.step(), state.boids(0).len()), (8, 20));
    assert!(folder.read("end.csv").starts_with(b"x,y,vx,vy,"));
    let metrics = String::from_utf8(folder.read("metrics.csv")).unwrap();
    assert_eq!(metrics.lines().count(), 4);
    assert!(metrics.starts_with(
        "step,polarization,rotation,mean_speed,mean_neighbors,nearest_distance,groups,\
         group_polarization"
    ));
    assert!(folder.read("flight.gif").starts_with(b"GIF89a\x40\0\x30\0"));
    assert_eq!(folder.read("end.png")[12..24], *b"IHDR\0\0\0\x40\0\0\0\x30");
    assert!(!exits_with(0, &folder, "run classic --steps 1").is_empty());
    if cfg!(unix) {
        assert!(exits_with(0, &folder, "run classic --steps 1 --out -").starts_with("x,y,vx,vy,"));
    }
}

#[test]
fn run_takes_a_file_and_goes_on_from_a_state_to_the_same_bytes() {
    let folder = Folder::new("resume");
    folder.write(
        "mine.toml",
        "version = 1\nboids = 50\nnoise = 0.2\nworld = { size = [200, 200] }",
    );
    exits_with(0, &folder, "run mine.toml --steps 7 --out whole.csv");
    exits_with(0, &folder, "run mine.toml --steps 3 --out part.csv");
    exits_with(
        0,
        &folder,
        "run mine.toml --steps 4 --from part.csv --out part.csv",
    );
    assert!(folder.read("part.csv") == folder.read("whole.csv"));
}

#[test]
fn run_takes_every_engine() {
    let folder = Folder::new("engines");
    for engine in ["auto", "grid", "tree", "brute", "gpu", "gpu-brute"] {
        exits_with(
            0,
            &folder,
            &format!("run classic --steps 1 --engine {engine}"),
        );
    }
}

#[test]
fn bench_prints_its_keys() {
    let folder = Folder::new("bench");
    let json = exits_with(0, &folder, "bench --boids 50 --steps 2 --warmup 1 --json");
    let words = "ms_per_step mean_neighbors scene engine boids threads steps stages_ms murmuration";
    for word in words.split(' ') {
        assert!(json.contains(&format!("\"{word}\"")), "{word} in {json}");
    }
    let help = exits_with(0, &folder, "bench --help");
    assert!(help.contains("--draw") && help.contains("--plot"));
    exits_with(
        0,
        &folder,
        "bench classic --boids 50 --steps 1 --engine all --plot chart.svg",
    );
    assert!(
        String::from_utf8(folder.read("chart.svg"))
            .unwrap()
            .contains("<svg")
    );
}

#[test]
fn misuse_exits_with_two_and_failure_with_one() {
    let folder = Folder::new("exits");
    exits_with(2, &folder, "run classic --no-such-option");
    exits_with(2, &folder, "run no-such-preset");
    exits_with(2, &folder, "run classic --set separation.radius=-3");
    exits_with(2, &folder, "play no-such-level");
    folder.write("kept.csv", "precious");
    exits_with(1, &folder, "run missing.toml --out kept.csv");
    assert_eq!(folder.read("kept.csv"), b"precious");
    // The options are right, and only the terminal is missing.
    for graphics in ["auto", "iterm", "kitty", "text"] {
        exits_with(
            1,
            &folder,
            &format!("watch classic --steps 1 --boids 9 --graphics {graphics}"),
        );
    }
}

/// Elsewhere there is always a display, and these would open a window.
#[cfg(target_os = "linux")]
#[test]
fn with_no_display_the_explorer_makes_a_run_and_the_game_fails() {
    let folder = Folder::new("display");
    assert!(!exits_with(0, &folder, "classic --boids 9 --seed 2 --engine tree").is_empty());
    let levels =
        "1 first-light the-gap crosswind hawks two-roosts windmills over-and-under nightfall";
    for level in levels.split(' ') {
        exits_with(1, &folder, &format!("play {level} --seed 2"));
    }
}
