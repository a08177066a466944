//! The tests of past releases are never edited, or they would stop speaking for those releases.

use std::{
    fs,
    path::{Path, PathBuf},
};

use crate::portable::checksums::fnv;

/// Each release's folder under `tests/`, and its checksum. Add to this list, and never change it.
const FROZEN: [(&str, u64); 1] = [("release-1", 0x03e1_dedd_29d4_b36c)];

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            files.extend(files_under(&path));
        } else if !path.ends_with(".DS_Store") {
            files.push(path);
        }
    }
    files
}

/// Of the files' names, lengths and contents.
fn checksum(folder: &Path) -> u64 {
    let mut files = files_under(folder);
    files.sort();
    let mut bytes = Vec::new();
    for file in files {
        let name = file.strip_prefix(folder).unwrap().to_string_lossy();
        let contents = fs::read(&file).unwrap();
        bytes.extend(format!("{} {}\n", name.replace('\\', "/"), contents.len()).bytes());
        bytes.extend(contents);
    }
    fnv(bytes.into_iter())
}

#[test]
fn the_tests_of_past_releases_are_as_they_were() {
    let tests = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests");
    for (release, expected) in FROZEN {
        let found = checksum(&tests.join(release));
        assert!(
            found == expected,
            "a file in tests/{release} was edited, added or removed (the checksum is {found:#x}). \
             Put it back as it was, and mend the change that broke it."
        );
    }
}
