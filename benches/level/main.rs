//! What a level of 500,000 triangles costs 100,000 boids: the bake, and a step beside one in an
//! empty world.
//!
//! `cargo bench --bench level`. `scripts/bench-parry` casts a ray for each boid in the same level.

mod town;

use std::time::Instant;

use bevy::{
    asset::RenderAssetUsages,
    mesh::{Indices, MeshPlugin, PrimitiveTopology},
    prelude::*,
};
use bevy_murmur::{Headless, prelude::*};

const PAIRS: usize = 7;
const STEPS: u64 = 40;

fn main() {
    println!("triangles  bake on one thread  peak memory");
    // The peak can only rise, so the smallest comes first.
    for side in [0.25, 0.5, 1.0] {
        let (mesh, triangles) = mesh(side);
        let mut run = start(0, 1);
        let before = kilobytes("VmRSS");
        let started = Instant::now();
        add(&mut run, mesh);
        let seconds = started.elapsed().as_secs_f32();
        let megabytes = kilobytes("VmHWM").saturating_sub(before) / 1000;
        println!("{triangles:>9}  {seconds:>16.2} s  {megabytes:>8} MB");
    }
    let threads = bevy::tasks::available_parallelism();
    let mut empty = start(town::BOIDS, threads);
    // A floor where the ground would be, so that both flocks are as dense.
    empty.edit(|scene| scene.flock.world.size.y = town::SIZE[1] - town::GROUND);
    let mut level = start(town::BOIDS, threads);
    add(&mut level, mesh(1.0).0);
    let step = |run: &mut Headless| {
        let started = Instant::now();
        run.advance(STEPS);
        started.elapsed().as_secs_f32() * 1000.0 / STEPS as f32
    };
    for run in [&mut empty, &mut level] {
        let flock = run.flocks()[0];
        let state = run.world_mut().get_mut::<FlockState>(flock);
        state.expect("the flock is there").restart();
        run.advance(100);
    }
    let mut pairs: Vec<_> = (0..PAIRS)
        .map(|_| [step(&mut empty), step(&mut level)])
        .collect();
    pairs.sort_by(|[a, b], [c, d]| (b / a).total_cmp(&(d / c)));
    let ratios: Vec<_> = pairs.iter().map(|[empty, level]| level / empty).collect();
    let [empty_ms, level_ms] = pairs[PAIRS / 2];
    println!(
        "a step on {threads} threads: {level_ms:.1} ms, and {empty_ms:.1} ms in an empty world: \
         {:.2} times ({:.2} to {:.2})",
        ratios[PAIRS / 2],
        ratios[0],
        ratios[PAIRS - 1]
    );
    let neighbors = [level, empty].map(|run| run.state(0).map_or(0.0, FlockState::mean_neighbors));
    println!("neighbours: {:.1} and {:.1}", neighbors[0], neighbors[1]);
}

fn start(boids: u32, threads: usize) -> Headless {
    let [width, height, depth] = town::SIZE;
    let flock = Flock::new_3d(width, height, depth).with_edges(Edges::Steer);
    let scene = FlockScene::default().with_flock(flock.with_boids(boids).with_engine(Engine::Grid));
    Headless::with(scene, Some(threads), |app| {
        app.add_plugins((AssetPlugin::default(), MeshPlugin));
    })
}

fn mesh(side: f32) -> (Mesh, usize) {
    let (points, triangles) = town::town(side);
    let mesh = Mesh::new(
        PrimitiveTopology::TriangleList,
        RenderAssetUsages::default(),
    )
    .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, points)
    .with_inserted_indices(Indices::U32(triangles.concat()));
    (mesh, triangles.len())
}

/// Returns once it is baked.
fn add(run: &mut Headless, mesh: Mesh) {
    let mesh = run.world_mut().resource_mut::<Assets<Mesh>>().add(mesh);
    run.world_mut().spawn((Mesh3d(mesh), SolidModel::default()));
    run.advance(1);
}

/// Zero where there is no `/proc`.
fn kilobytes(key: &str) -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let line = status.lines().find(|line| line.starts_with(key));
    line.and_then(|line| line.split_whitespace().nth(1)?.parse().ok())
        .unwrap_or(0)
}
