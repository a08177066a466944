//! The files that a command writes.

use std::{
    fs, io,
    path::{Path, PathBuf},
};

use bevy_murmur::WholeFile;

use super::failure::{Failure, Outcome};
use crate::app::shared::files::write_whole;

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

fn is_stream(path: &Path) -> bool {
    WholeFile::destination(path).is_none()
}

/// Whether two paths lead to one file or stream, which need not be there yet.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    let [a, b] = [a, b].map(|path| resolve(path).map(PathBuf::into_os_string));
    // Their usual file systems take no notice of case.
    if cfg!(any(windows, target_os = "macos")) {
        let [a, b] = [a, b].map(|path| Some(path?.to_string_lossy().to_lowercase()));
        return a == b;
    }
    a == b
}

/// Unlike [`WholeFile::destination`], this follows the links of a stream too.
fn resolve(path: &Path) -> Option<PathBuf> {
    let mut path = Path::new(".").join(path);
    for _ in 0..MOST_LINKS {
        match fs::read_link(&path) {
            Ok(target) => path = path.with_file_name("").join(target),
            Err(_) => break,
        }
    }
    let folder = fs::canonicalize(path.parent()?).ok()?;
    let path = folder.join(path.file_name()?);
    // Windows has short names for files too.
    Some(fs::canonicalize(&path).unwrap_or(path))
}

/// Names the file in an error from writing it.
pub fn writing<T>(path: &Path, result: io::Result<T>) -> Outcome<T> {
    result.map_err(|error| match error.kind() {
        io::ErrorKind::BrokenPipe => Failure::Output(error),
        _ => Failure::Failed(format!("{}: cannot be written: {error}", path.display())),
    })
}

/// Finds out before a long run, and without touching it, that a file cannot be written.
pub fn check_writable(path: &Path) -> Outcome {
    // Opening a pipe would end it for its reader. On Windows, so would asking whether it exists.
    if !(is_stream(path) && (cfg!(windows) || path.exists())) {
        writing(path, WholeFile::create(path))?;
    }
    Ok(())
}

pub fn write(path: &Path, bytes: &[u8]) -> Outcome {
    writing(path, write_whole(path, bytes))
}

/// Where the results of a run that was stopped go: never over a file that is there.
pub fn path_for_stopped_run(path: &Path) -> PathBuf {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    // Shortened, so that the new name is not too long for the file system.
    let stem = &stem[..stem.floor_char_boundary(200)];
    let numbered = (1_u32..).map(|number| {
        path.with_file_name(format!("{stem}.stopped-{number}"))
            .with_added_extension(path.extension().unwrap_or_default())
    });
    std::iter::once(path.to_owned())
        .chain(numbered)
        .find(|name| is_stream(name) || !name.exists())
        .unwrap_or_default()
}
