//! Writing files on a desktop.

use std::{
    io::{self, Write},
    path::{Path, PathBuf},
};

use bevy_murmur::WholeFile;

/// The file appears whole or not at all.
pub fn write_whole(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut file = WholeFile::create(path)?;
    file.write_all(bytes)?;
    file.finish()
}

/// A name in the current folder that no file has.
pub fn unused_name(extension: &str) -> PathBuf {
    let name = (1..)
        .map(|number| PathBuf::from(format!("murmur-{number}.{extension}")))
        .find(|path| !path.exists())
        .unwrap_or_default();
    std::path::absolute(&name).unwrap_or(name)
}
