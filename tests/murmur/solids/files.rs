//! Model and height files from the command line: found beside the scene, drawn, or refused.

use bevy::prelude::*;
use bevy_murmur::prelude::*;
use png::BitDepth;
use serde_json::{Value, json};

use super::shapes::*;
use crate::support::*;

fn cube() -> (Value, Vec<u8>) {
    gltf(&triangles_of(Cuboid::from_length(1.0), [0.0; 3]))
}

fn changed(change: impl FnOnce(&mut Value)) -> Vec<u8> {
    let (mut document, bytes) = cube();
    change(&mut document);
    glb((document, bytes))
}

#[test]
fn files_are_found_beside_the_scene_and_are_in_its_picture() {
    let program = Program::new();
    std::fs::create_dir(program.path("level")).unwrap();
    let (mut document, bytes) = cube();
    document["buffers"][0]["uri"] = json!("the%20cube.bin");
    document["nodes"] =
        json!([{ "children": [1], "translation": [0, 1, 0] }, { "mesh": 0, "scale": [2, 1, 1] }]);
    program.write("level/cube.gltf", format!("\u{feff}{document}"));
    program.write("level/the cube.bin", bytes);
    program.write(
        "level/hill.png",
        grey_png(9, BitDepth::Eight, |x, _| x as f32 / 8.0),
    );
    let things = [
        "",
        "models = [{ file = 'cube.gltf', scale = 150 }]",
        "terrains = [{ file = 'hill.png', size = [900, 200, 600], position = [0, -300, 0] }]",
    ];
    let pictures = things.map(|thing| {
        program.write(
            "level/a.toml",
            format!("boids = 0\nworld.size = [1280, 720, 720]\n{thing}"),
        );
        program.succeeds("run level/a.toml --steps 1 --size 160x90 --png a.png");
        tiny_skia::Pixmap::decode_png(&program.read("a.png")).unwrap()
    });
    let [bare, with_cube, with_hill] = pictures.each_ref().map(|picture| picture.pixels());
    let changed_rows = |picture: &[_]| {
        let changed = (0..bare.len()).filter(|at| bare[*at] != picture[*at]);
        (
            changed.clone().count(),
            mean(changed.map(|at| (at / 160) as f32)),
        )
    };
    let [(cube, cube_row), (hill, hill_row)] = [with_cube, with_hill].map(changed_rows);
    assert!(
        (100..500).contains(&cube) && cube_row < 40.0,
        "{cube} at {cube_row}"
    );
    assert!(
        (500..3000).contains(&hill) && hill_row > 52.0,
        "{hill} at {hill_row}"
    );
}

#[test]
fn a_file_that_cannot_be_used_is_named_with_the_cause() {
    let program = Program::new();
    let whole = glb(cube());
    let hill = grey_png(64, BitDepth::Sixteen, |x, z| (x * z % 61) as f32 / 60.0);
    let mut vast = Vec::new();
    drop(png::Encoder::new(&mut vast, 6146, 90_000).write_header());
    let copies = |it: &mut Value| {
        it["nodes"][0]["mesh"] = json!(0);
        it["scenes"][0]["nodes"] = json!(vec![0; 170_000]);
    };
    let models = [
        (Vec::new(), "not a .glb or .gltf"),
        (hill.clone(), "not a .glb or .gltf"),
        (whole[..whole.len() - 40].to_vec(), "cut short"),
        (
            changed(|it| it["accessors"][0]["count"] = json!(9_000_000_000u64)),
            "more than 2000000 triangles",
        ),
        (changed(copies), "more than 2000000 triangles"),
        (
            changed(|it| it["accessors"][0]["count"] = json!(900)),
            "damaged",
        ),
        (
            changed(|it| it["accessors"][0]["type"] = json!("VEC2")),
            "damaged",
        ),
        (
            changed(|it| it["meshes"][0]["primitives"][0]["attributes"]["POSITION"] = json!(7)),
            "damaged",
        ),
        (
            changed(|it| it["nodes"][0]["children"] = json!([0])),
            "circle of nodes",
        ),
        (changed(|it| it["nodes"] = json!([{}])), "no triangles"),
        (
            changed(|it| it["buffers"][0]["uri"] = json!("gone.bin")),
            "gone.bin, and there is no such",
        ),
        (
            changed(|it| it["extensionsRequired"] = json!(["KHR_draco_mesh_compression"])),
            "compressed with draco",
        ),
    ];
    let terrains = [
        (whole.clone(), "not a PNG"),
        (hill[..hill.len() / 2].to_vec(), "cannot be read"),
        (vast, "6146 by 90000, but may be at most 6145"),
    ];
    for (key, files) in [("models", &models[..]), ("terrains", &terrains)] {
        program.write("a.toml", format!("{key} = [{{ file = 'bad.file' }}]"));
        for (bytes, cause) in files {
            program.write("bad.file", bytes);
            program.fails("run a.toml --steps 1 --out a.csv", 1, &["bad.file", cause]);
        }
        std::fs::remove_file(program.path("bad.file")).unwrap();
        program.fails(
            "run a.toml --steps 1 --out a.csv",
            1,
            &["bad.file", "no such file"],
        );
        program.write("a.toml", format!("{key} = [{{ file = 'murmur://hill' }}]"));
        program.fails(
            "run a.toml --steps 1 --out a.csv",
            1,
            &["murmur://hill", "There are"],
        );
    }
    assert!(!program.path("a.csv").exists());
}

#[test]
fn no_changed_byte_of_a_model_makes_the_reader_panic() {
    let folder = Folder::new();
    let whole = glb(cube());
    let path = folder.write(&whole, "glb");
    let model = SolidModel::from(path.to_str().unwrap());
    let mut refused = 0;
    for at in 0..whole.len() - 400 {
        for byte in [0, b'0', b'1', b'9', 0xff] {
            let mut damaged = whole.clone();
            damaged[at] = byte;
            std::fs::write(&path, damaged).unwrap();
            refused += usize::from(model.load_mesh().is_err());
        }
    }
    assert!(refused > 1000, "{refused}");
}

#[test]
fn a_saved_scene_names_its_files_from_its_own_folder() {
    let folder = Folder::new();
    let text = "models = [{ file = 'a/b.glb#Scene1', scale = 2 }, { file = 'murmur://tree' }]\n\
        terrains = [{ file = 'c.png' }]";
    let scene = FlockScene::load(folder.write(text.as_bytes(), "toml")).unwrap();
    assert_eq!(scene.models[0].item.scale, Vec3::splat(2.0));
    let copy = folder.0.path().join("copy.toml");
    scene.save(&copy).unwrap();
    let saved = FlockScene::from_toml(&std::fs::read_to_string(&copy).unwrap()).unwrap();
    assert_eq!(saved, FlockScene::from_toml(text).unwrap());
}
