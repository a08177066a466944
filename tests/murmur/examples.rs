//! Every example runs. `cargo test` builds them beside the program.

use std::{path::Path, process::Command};

use crate::{desktop::*, support::wait_for};

#[test]
fn every_example_runs_and_those_with_a_window_show_moving_boids() {
    let built = Path::new(env!("CARGO_BIN_EXE_murmur")).with_file_name("examples");
    let sources: Vec<_> = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("examples"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    assert!(sources.len() >= 6);
    for name in sources
        .iter()
        .map(|source| source.file_stem().unwrap().to_str().unwrap())
    {
        if name == "avian_game" && !cfg!(feature = "avian3d") {
            continue;
        }
        let mut command = Command::new(built.join(name));
        assert!(
            built.join(name).exists(),
            "run `cargo build --release --examples` first"
        );
        if name == "headless_server" {
            let output = command.output().unwrap();
            assert!(
                output.status.success()
                    && String::from_utf8_lossy(&output.stdout).contains("step 180: polarization")
            );
            continue;
        }
        command
            .env("BEVY_ASSET_ROOT", env!("CARGO_MANIFEST_DIR"))
            .env_remove("WAYLAND_DISPLAY");
        let desktop = Desktop::launch(command);
        let (mut last, mut changes) = (desktop.picture(), 0);
        wait_for(name, || {
            desktop.frames(0);
            let now = desktop.picture();
            let moved = now
                .pixels()
                .iter()
                .zip(last.pixels())
                .filter(|(now, last)| now != last)
                .count();
            (last, changes) = (now, changes + u32::from(moved > 3000));
            (changes >= 6).then_some(())
        });
    }
}
