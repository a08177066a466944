//! What every processor and system must arrive at. It needs no files, so a browser can run it too.

use bevy_murmur::{Headless, prelude::*};

const STEPS: u64 = 200;

/// Scenes with what no preset has.
const MORE_SCENES: [(&str, &str); 2] = [
    ("all-in-2d", include_str!("all-in-2d.toml")),
    ("all-in-3d", include_str!("all-in-3d.toml")),
];

pub fn names() -> impl Iterator<Item = &'static str> {
    FlockScene::preset_names().chain(MORE_SCENES.map(|(name, _)| name))
}

pub fn portable_scene(name: &str) -> FlockScene {
    let mut scene = match MORE_SCENES.iter().find(|(known, _)| *known == name) {
        Some((_, text)) => FlockScene::from_toml(text).unwrap(),
        None => FlockScene::preset(name).unwrap(),
    };
    scene.flock.portable = true;
    scene
}

/// The lines of the table that this machine would write otherwise, as it would write them.
pub fn differences<'a>(
    names: impl Iterator<Item = &'a str>,
    threads: Option<usize>,
) -> Vec<String> {
    let table = include_str!("checksums.txt");
    names
        .map(|name| format!("{:016x} {name}", checksum(name, threads)))
        .filter(|found| !table.lines().any(|line| line == found))
        .collect()
}

fn checksum(name: &str, threads: Option<usize>) -> u64 {
    let mut run = Headless::with(portable_scene(name), threads, |_| {});
    run.advance(STEPS);
    let boids = (0..run.flocks().len()).flat_map(|flock| {
        assert_eq!(run.state(flock).unwrap().problem(), None, "{name}");
        run.boids(flock)
    });
    let numbers = boids.flat_map(|boid| {
        let [x, y, z] = boid.position.to_array().map(f32::to_bits);
        let [vx, vy, vz] = boid.velocity.to_array().map(f32::to_bits);
        [x, y, z, vx, vy, vz, boid.neighbors]
    });
    fnv(numbers.flat_map(u32::to_le_bytes))
}

/// FNV-1a. The standard library's hash may change.
pub fn fnv(bytes: impl Iterator<Item = u8>) -> u64 {
    bytes.fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3)
    })
}
