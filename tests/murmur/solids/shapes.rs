//! Meshes and files for the tests, and an exact check that shares no code with the library.

use std::path::PathBuf;

use bevy::{math::DVec3, prelude::*};
use bevy_murmur::prelude::*;
use serde_json::{Value, json};

use crate::{steering::scenes::Trial, support::in_both_dimensions};

pub type Triangle = [Vec3; 3];

/// On the CPU and the GPU, in 2D and 3D, each with a seed of its own.
pub fn every_trial() -> impl Iterator<Item = Trial> {
    let engines = in_both_dimensions(&[Engine::Grid, Engine::Gpu]);
    engines.zip(1..).map(|((engine, is_3d), seed)| Trial {
        engine,
        is_3d,
        seed,
    })
}

/// Without the GPU in 2D, as a software driver takes ten seconds to compile each kind of scene.
/// `MURMUR_ROOMS` asks for that too.
pub fn trials() -> impl Iterator<Item = Trial> {
    let is_thorough = std::env::var_os("MURMUR_ROOMS").is_some();
    every_trial().filter(move |trial| is_thorough || trial.is_3d || !trial.engine.is_gpu())
}

pub fn triangles_of(mesh: impl Into<Mesh>, at: [f32; 3]) -> Vec<Triangle> {
    let mesh = mesh.into().translated_by(at.into());
    mesh.triangles().unwrap().map(|it| it.vertices).collect()
}

/// A box that is far deeper than any world here.
pub fn wall([width, height]: [f32; 2], [x, y]: [f32; 2]) -> Vec<Triangle> {
    triangles_of(Cuboid::new(width, height, 6000.0), [x, y, 0.0])
}

/// The plane x = 0, with one side.
pub fn sheet(half: f32) -> Vec<Triangle> {
    triangles_of(Plane3d::new(Vec3::X, Vec2::splat(half)), [0.0; 3])
}

/// Whether the straight line between two points goes through a triangle.
pub fn crosses(from: Vec3, to: Vec3, triangle: &Triangle) -> bool {
    let [from, to] = [from, to].map(|it| it.as_dvec3());
    let [a, b, c] = triangle.map(|it| it.as_dvec3());
    let volume = |a: DVec3, b: DVec3, c: DVec3, d: DVec3| (b - a).cross(c - a).dot(d - a);
    let around = [(a, b), (b, c), (c, a)].map(|(start, end)| volume(from, to, start, end));
    volume(a, b, c, from) * volume(a, b, c, to) < 0.0
        && (around.iter().all(|it| *it >= 0.0) || around.iter().all(|it| *it <= 0.0))
}

/// A glTF document for some triangles, and its one buffer.
pub fn gltf(triangles: &[Triangle]) -> (Value, Vec<u8>) {
    let numbers = triangles.iter().flatten().flat_map(Vec3::to_array);
    let bytes: Vec<u8> = numbers.flat_map(f32::to_le_bytes).collect();
    let document = json!({
        "asset": { "version": "2.0" },
        "scenes": [{ "nodes": [0] }],
        "nodes": [{ "mesh": 0 }],
        "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0 } }] }],
        "accessors": [{
            "bufferView": 0, "componentType": 5126, "count": triangles.len() * 3, "type": "VEC3",
            "min": [-1e4, -1e4, -1e4], "max": [1e4, 1e4, 1e4],
        }],
        "bufferViews": [{ "buffer": 0, "byteLength": bytes.len() }],
        "buffers": [{ "byteLength": bytes.len() }],
    });
    (document, bytes)
}

pub fn glb((document, bytes): (Value, Vec<u8>)) -> Vec<u8> {
    let mut text = document.to_string().into_bytes();
    text.resize(text.len().next_multiple_of(4), b' ');
    let word = |number: usize| (number as u32).to_le_bytes();
    let whole = 28 + text.len() + bytes.len();
    let head = [*b"glTF", word(2), word(whole), word(text.len()), *b"JSON"];
    [
        head.as_flattened(),
        &text,
        &word(bytes.len()),
        b"BIN\0",
        &bytes,
    ]
    .concat()
}

/// `height` goes from 0 to 1, and is given the column and the row.
pub fn grey_png(side: u32, depth: png::BitDepth, height: impl Fn(u32, u32) -> f32) -> Vec<u8> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, side, side);
    encoder.set_depth(depth);
    let mut pixels = Vec::new();
    for height in (0..side * side).map(|at| height(at % side, at / side)) {
        match depth {
            png::BitDepth::Sixteen => {
                pixels.extend(((height * 65535.0).round() as u16).to_be_bytes())
            }
            _ => pixels.push((height * 255.0).round() as u8),
        }
    }
    encoder
        .write_header()
        .unwrap()
        .write_image_data(&pixels)
        .unwrap();
    file
}

/// Holds files for as long as a test runs.
pub struct Folder(pub tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn write(&self, bytes: &[u8], extension: &str) -> PathBuf {
        let number = std::fs::read_dir(&self.0).unwrap().count();
        let path = self.0.path().join(format!("{number}.{extension}"));
        std::fs::write(&path, bytes).unwrap();
        path
    }

    /// A line of a scene, for one model with more keys.
    pub fn model(&self, triangles: &[Triangle], more: &str) -> String {
        let path = self.write(&glb(gltf(triangles)), "glb");
        format!("models = [{{ file = {path:?}, {more} }}]")
    }

    pub fn terrain(&self, png: &[u8], more: &str) -> String {
        format!(
            "terrains = [{{ file = {:?}, {more} }}]",
            self.write(png, "png")
        )
    }
}
