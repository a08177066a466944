//! The hidden file that is written first, and how it takes another's place.

use std::{
    fs::{self, File},
    hash::{BuildHasher, RandomState},
    io, mem,
    path::{Path, PathBuf},
    thread,
    time::Duration,
};

/// Windows replaces no file that is open, and a virus scanner opens each new one for a moment.
const TRIES: u32 = if cfg!(windows) { 10 } else { 1 };
const PAUSE: Duration = Duration::from_millis(50);

/// It is deleted when it is dropped.
#[derive(Debug)]
pub(super) struct Draft {
    /// Empty once it is no longer ours to delete.
    path: PathBuf,
    /// The file that it is to replace.
    pub target: PathBuf,
}

impl Draft {
    pub fn beside(target: PathBuf) -> io::Result<(File, Self)> {
        let name = format!(".murmur-{:016x}.draft", RandomState::new().hash_one(()));
        // Absolute, so that it is found again if the working folder changes.
        let path = std::path::absolute(target.with_file_name(name))?;
        Ok((File::create_new(&path)?, Self { path, target }))
    }

    /// If that fails, it is kept: it may hold hours of work.
    pub fn put_at(mut self, place: &Path) -> io::Result<()> {
        let path = mem::take(&mut self.path);
        let Err(error) = rename_patiently(&path, place) else {
            return Ok(());
        };
        let stem = self.target.file_stem().unwrap_or_default().display();
        let extension = self.target.extension().unwrap_or_default();
        let named = |number: u32| {
            path.with_file_name(format!("{stem}.rescued-{number}"))
                .with_added_extension(extension)
        };
        let unused = (1..).map(named).find(|name| !name.exists());
        let renamed = unused.filter(|name| fs::rename(&path, name).is_ok());
        let kept = renamed.unwrap_or(path);
        if !kept.exists() {
            return Err(error);
        }
        let message = format!("{error}; what was written is in {}", kept.display());
        Err(io::Error::new(error.kind(), message))
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        if !self.path.as_os_str().is_empty() {
            fs::remove_file(&self.path).ok();
        }
    }
}

fn rename_patiently(from: &Path, to: &Path) -> io::Result<()> {
    let mut tries_left = TRIES;
    loop {
        tries_left -= 1;
        match fs::rename(from, to) {
            Err(_) if tries_left > 0 => thread::sleep(PAUSE),
            outcome => return outcome,
        }
    }
}
