//! Files appear whole or not at all, and old ones survive.

#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

use std::{
    fs,
    io::{Read, Write},
    process::Stdio,
};

use bevy_murmur::WholeFile;

use crate::support::*;

const ENDLESS: &str = "run classic --steps 4000000000";

fn names(murmur: &Program) -> Vec<String> {
    let mut names: Vec<_> = fs::read_dir(&murmur.0)
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    names
}

#[test]
fn a_path_that_cannot_be_written_is_refused_before_the_run() {
    let murmur = Program::new();
    murmur.write("file", "");
    for (option, path) in [
        ("--out", "nowhere/a"),
        ("--metrics", "."),
        ("--trajectory", "nowhere/a"),
        ("--gif", "file/a"),
        ("--png", "new/"),
        ("--out", "/dev/none/a"),
    ] {
        murmur.fails(
            &format!("{ENDLESS} {option} {path}"),
            1,
            &[path, "cannot be written"],
        );
    }
    assert_eq!(names(&murmur), ["file"]);
}

#[test]
fn a_closed_pipe_ends_quietly_and_costs_no_other_file() {
    let murmur = Program::new();
    let endless = format!("{ENDLESS} --metrics -");
    for arguments in [
        &endless,
        &endless.replace("--metrics", "--trajectory"),
        "run million-2d --boids 30000 --steps 0 --out -",
        "run classic --steps 3000 --metrics - --out end.csv",
    ] {
        let mut child = murmur
            .command(arguments)
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        child
            .stdout
            .take()
            .unwrap()
            .read_exact(&mut [0; 4])
            .unwrap();
        let output = child.wait_with_output().unwrap();
        assert!(
            output.status.success() && output.stderr.is_empty(),
            "{arguments}: {output:?}"
        );
    }
    assert!(murmur.read("end.csv").ends_with(b",3000\n"));
}

#[test]
fn a_whole_draft_that_cannot_take_its_place_is_kept_and_named() {
    let murmur = Program::new();
    murmur.write("end.rescued-1.csv", "older");
    let mut file = WholeFile::create(murmur.path("end.csv")).unwrap();
    file.write_all(b"hours of work").unwrap();
    fs::create_dir_all(murmur.path("end.csv/taken")).unwrap();
    let error = file.finish().unwrap_err().to_string();
    assert!(error.ends_with("end.rescued-2.csv"), "{error}");
    assert_eq!(murmur.read("end.rescued-2.csv"), b"hours of work");
    assert_eq!(murmur.read("end.rescued-1.csv"), b"older");
    assert_eq!(names(&murmur).len(), 3);
}
