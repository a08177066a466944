//! With Windows' names, and its files that cannot be replaced while they are open.

use std::{
    fs::{self, File},
    io::Write,
    os::windows::fs::OpenOptionsExt,
    thread,
    time::Duration,
};

use bevy_murmur::WholeFile;

use super::{ENDLESS, names};
use crate::support::*;

/// As a spreadsheet does: others may read it, and no more.
fn hold_open(murmur: &Program, name: &str) -> File {
    const FILE_SHARE_READ: u32 = 1;
    let mut options = File::options();
    let options = options.read(true).share_mode(FILE_SHARE_READ);
    options.open(murmur.path(name)).unwrap()
}

fn draft_over_old(murmur: &Program) -> WholeFile {
    murmur.write("end.csv", "old");
    let mut file = WholeFile::create(murmur.path("end.csv")).unwrap();
    file.write_all(b"new").unwrap();
    file
}

#[test]
fn a_file_that_is_open_is_refused_before_the_run() {
    let murmur = Program::new();
    murmur.write("end.csv", "old");
    let _held = hold_open(&murmur, "end.csv");
    let arguments = format!("{ENDLESS} --out end.csv");
    murmur.fails(&arguments, 1, &["end.csv: cannot be written"]);
}

#[test]
fn a_file_that_is_opened_meanwhile_loses_neither_version() {
    let murmur = Program::new();
    let file = draft_over_old(&murmur);
    let _held = hold_open(&murmur, "end.csv");
    assert!(file.finish().is_err());
    assert_eq!(murmur.read("end.csv"), b"old");
    assert_eq!(murmur.read("end.rescued-1.csv"), b"new");
}

#[test]
fn a_file_that_is_open_for_a_moment_is_waited_for() {
    let murmur = Program::new();
    let mut file = draft_over_old(&murmur);
    file.flush().unwrap();
    let held = hold_open(&murmur, "end.csv");
    thread::spawn(|| {
        thread::sleep(Duration::from_millis(100));
        drop(held);
    });
    file.finish().unwrap();
    assert_eq!(murmur.read("end.csv"), b"new");
}

#[test]
fn a_name_in_other_letters_is_the_same_file() {
    let murmur = Program::new();
    murmur.write("scene.toml", "boids = 5");
    murmur.fails("run scene.toml --out SCENE.toml", 2, &["both name"]);
    murmur.fails(r"run classic --out a --metrics .\A", 2, &["both name"]);
}

#[test]
fn nul_is_a_device_and_dev_is_a_folder() {
    let murmur = Program::new();
    let state = murmur.succeeds("run classic --steps 2 --metrics NUL --out -");
    assert!(state.starts_with("x,y,") && names(&murmur).is_empty());
    assert!(WholeFile::destination(r"\dev\end.csv").is_some());
}

#[test]
fn a_scene_names_its_model_so_that_other_systems_find_it() {
    let murmur = Program::new();
    fs::create_dir_all(murmur.path("saved")).unwrap();
    fs::create_dir_all(murmur.path("models")).unwrap();
    murmur.write("mine.toml", r"model = { file = 'models\fish.glb' }");
    let scene = bevy_murmur::FlockScene::load(murmur.path("mine.toml")).unwrap();
    scene.save(murmur.path(r"saved\mine.toml")).unwrap();
    let saved = String::from_utf8(murmur.read("saved/mine.toml")).unwrap();
    assert!(saved.contains(r#""../models/fish.glb""#), "{saved}");
}
