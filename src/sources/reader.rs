//! Reads a file's bytes: through the game's asset server, or from the disk if it has none.

use std::{fs::File, io::Read};

use bevy::{asset::io::AssetReaderError, prelude::*, tasks::futures_lite::AsyncReadExt};

use crate::geometry::load::AssetFolder;

const MOST_BYTES: u64 = 1 << 30;

#[derive(Default)]
pub(super) struct Reader(Option<(AssetServer, AssetFolder)>);

impl Reader {
    pub fn new(server: Option<&AssetServer>, folder: Option<&AssetFolder>) -> Self {
        Self(server.cloned().zip(folder.cloned()))
    }

    pub async fn read(&self, file: &str) -> Result<Vec<u8>, String> {
        let mut bytes = Vec::new();
        let Some((server, folder)) = &self.0 else {
            check_on_disk(file.as_ref())?;
            let read = File::open(file).and_then(|it| it.take(MOST_BYTES).read_to_end(&mut bytes));
            return read.map(|_| bytes).map_err(unreadable);
        };
        let path = folder.asset_path(file)?;
        if let Some(folder) = &folder.path
            && !file.contains("://")
            && folder.join(path.path()).exists()
        {
            check_on_disk(&folder.join(path.path()))?;
        }
        let source = server.get_source(path.source()).map_err(unreadable)?;
        let opened = source.reader().read(path.path()).await;
        let opened = opened.map_err(|error| match error {
            AssetReaderError::NotFound(_) => NO_SUCH_FILE.into(),
            other => unreadable(other),
        })?;
        let mut limited = opened.take(MOST_BYTES + 1);
        limited.read_to_end(&mut bytes).await.map_err(unreadable)?;
        check_size(bytes.len() as u64)?;
        Ok(bytes)
    }
}

const NO_SUCH_FILE: &str = "there is no such file";

/// Opening a pipe would never end.
fn check_on_disk(path: &std::path::Path) -> Result<(), String> {
    match path.metadata() {
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => Err(NO_SUCH_FILE.into()),
        Err(error) => Err(unreadable(error)),
        Ok(found) if !found.is_file() => Err("it is not a file".into()),
        Ok(found) => check_size(found.len()),
    }
}

fn check_size(bytes: u64) -> Result<(), String> {
    if bytes > MOST_BYTES {
        return Err(format!("it is larger than {} GiB", MOST_BYTES >> 30));
    }
    Ok(())
}

pub(super) fn unreadable(error: impl std::fmt::Display) -> String {
    let error = error.to_string();
    format!(
        "it cannot be read: {}",
        error.lines().next().unwrap_or_default()
    )
}
