//! A glTF model for the tests: a red worm with a green crest.
//!
//! It is 4 long and faces -z. In Walk its tail bends on a joint, its crest rises by a morph target,
//! and the crest's node tilts. Run, Glide and Idle each hold the crest in a place of their own.

use bevy::prelude::*;
use serde_json::{Value, json};

/// A whole number of these fit in the animations' cycle.
pub const WALK_STEPS: u32 = 64;

#[derive(Default)]
struct Buffer {
    bytes: Vec<u8>,
    views: Vec<Value>,
    accessors: Vec<Value>,
}

impl Buffer {
    fn add(&mut self, bytes: Vec<u8>, mut accessor: Value) -> usize {
        accessor["bufferView"] = self.views.len().into();
        self.views
            .push(json!({"buffer": 0, "byteOffset": self.bytes.len(), "byteLength": bytes.len()}));
        self.bytes.extend(bytes);
        self.accessors.push(accessor);
        self.views.len() - 1
    }

    fn floats<const N: usize>(&mut self, rows: &[[f32; N]]) -> usize {
        let kind = match N {
            1 => "SCALAR".into(),
            16 => "MAT4".into(),
            _ => format!("VEC{N}"),
        };
        let bound = |pick: fn(f32, f32) -> f32| {
            Vec::from_iter((0..N).map(|at| rows.iter().map(|row| row[at]).reduce(pick)))
        };
        let accessor = json!({
            "componentType": 5126, "count": rows.len(), "type": kind,
            "min": bound(f32::min), "max": bound(f32::max),
        });
        self.add(
            rows.as_flattened()
                .iter()
                .flat_map(|it| it.to_le_bytes())
                .collect(),
            accessor,
        )
    }

    /// Returns its attributes and its positions.
    fn mesh(&mut self, mesh: Mesh) -> (Value, Vec<[f32; 3]>) {
        let mesh = mesh.with_duplicated_vertices();
        let rows = |attribute| {
            mesh.attribute(attribute)
                .unwrap()
                .as_float3()
                .unwrap()
                .to_vec()
        };
        let positions = rows(Mesh::ATTRIBUTE_POSITION);
        let normals = self.floats(&rows(Mesh::ATTRIBUTE_NORMAL));
        (
            json!({"POSITION": self.floats(&positions), "NORMAL": normals}),
            positions,
        )
    }

    /// Each track is a node, what it moves, and the accessor of its three keys.
    fn clip(&mut self, name: &str, tracks: &[(u32, &str, usize)]) -> Value {
        let seconds = WALK_STEPS as f32 / 60.0;
        let times = self.floats(&[[0.0], [seconds / 2.0], [seconds]]);
        let samplers = tracks
            .iter()
            .map(|it| json!({"input": times, "output": it.2}));
        let channels = (0..).zip(tracks).map(|(sampler, (node, path, _))| {
            json!({"sampler": sampler, "target": {"node": node, "path": path}})
        });
        let [samplers, channels]: [Vec<Value>; 2] = [samplers.collect(), channels.collect()];
        json!({"name": name, "samplers": samplers, "channels": channels})
    }
}

pub fn worm() -> Vec<u8> {
    worm_with(12, |_| {})
}

/// `sides` says how finely its body is cut.
pub fn worm_with(sides: u32, change: impl FnOnce(&mut Value)) -> Vec<u8> {
    let mut buffer = Buffer::default();
    let tube = Cylinder::new(0.4, 4.0)
        .mesh()
        .resolution(sides)
        .segments(8)
        .build();
    let (mut body, positions) =
        buffer.mesh(tube.rotated_by(Quat::from_rotation_x(90_f32.to_radians())));
    let tail = positions.iter().map(|[.., z]| (z + 0.5).clamp(0.0, 1.0));
    body["WEIGHTS_0"] = buffer
        .floats(&Vec::from_iter(tail.map(|it| [1.0 - it, it, 0.0, 0.0])))
        .into();
    let joints = json!({"componentType": 5121, "count": positions.len(), "type": "VEC4"});
    body["JOINTS_0"] = buffer
        .add([0, 1, 0, 0].repeat(positions.len()), joints)
        .into();
    let (crest, positions) = buffer.mesh(Cuboid::from_length(0.6).into());
    let raised = positions
        .iter()
        .map(|[_, y, _]| [0.0, y.max(0.0) * 3.0, 0.0]);
    let raised = buffer.floats(&Vec::from_iter(raised));

    let inverses = [0.0, -0.2].map(|z| Mat4::from_translation(Vec3::Z * z).to_cols_array());
    let inverses = buffer.floats(&inverses);
    let swing =
        buffer.floats(&[0.0, 1.2, 0.0].map(|angle| Quat::from_rotation_x(angle).to_array()));
    let rise = buffer.floats(&[[0.0], [1.0], [0.0]]);
    let mut clips = vec![buffer.clip(
        "Walk",
        &[
            (2, "rotation", swing),
            (4, "weights", rise),
            (4, "rotation", swing),
        ],
    )];
    for (name, place) in [
        ("Run", [0.0, 1.5, 0.0]),
        ("Glide", [0.0, -1.5, 0.0]),
        ("Idle", [0.0, 0.0, -2.3]),
    ] {
        let held = buffer.floats(&[place; 3]);
        clips.push(buffer.clip(name, &[(4, "translation", held)]));
    }
    let material = |color: [f32; 4]| {
        let surface = json!({"baseColorFactor": color, "metallicFactor": 0});
        json!({"pbrMetallicRoughness": surface})
    };
    let mut document = json!({
        "asset": {"version": "2.0"},
        "scenes": [{"nodes": [0]}],
        "nodes": [
            {"name": "Worm", "children": [1, 3, 4]},
            {"name": "Head", "children": [2]},
            {"name": "Tail", "translation": [0.0, 0.0, 0.2]},
            {"name": "Body", "mesh": 0, "skin": 0},
            {"name": "Crest", "mesh": 1, "translation": [0.0, 0.7, -1.2]},
        ],
        "skins": [{"joints": [1, 2], "inverseBindMatrices": inverses}],
        "meshes": [
            {"primitives": [{"attributes": body, "material": 0}]},
            {"primitives": [
                {"attributes": crest, "material": 1, "targets": [{"POSITION": raised}]},
            ]},
        ],
        "materials": [material([1.0, 0.0, 0.0, 1.0]), material([0.0, 1.0, 0.0, 1.0])],
        "animations": clips,
        "buffers": [{"byteLength": buffer.bytes.len()}],
        "bufferViews": buffer.views,
        "accessors": buffer.accessors,
    });
    change(&mut document);
    glb(&document, &buffer.bytes)
}

fn glb(document: &Value, bytes: &[u8]) -> Vec<u8> {
    let mut text = document.to_string().into_bytes();
    text.resize(text.len().next_multiple_of(4), b' ');
    let number = |number: usize| (number as u32).to_le_bytes();
    let whole = number(28 + text.len() + bytes.len());
    [
        b"glTF",
        &number(2)[..],
        &whole,
        &number(text.len()),
        b"JSON",
        &text,
        &number(bytes.len()),
        b"BIN\0",
        bytes,
    ]
    .concat()
}

pub fn is_green([red, green, _]: [u8; 3]) -> bool {
    green > 100 && red < 90
}

/// Whether the crest is anywhere.
pub fn shows_worm(picture: &crate::host::Picture) -> bool {
    picture
        .0
        .chunks(4)
        .any(|pixel| is_green([pixel[0], pixel[1], pixel[2]]))
}
