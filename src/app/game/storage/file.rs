//! Where progress or settings are kept on a desktop: a file in the folder for application data.

use std::{
    fmt, fs, io,
    path::{Path, PathBuf},
};

use bevy::prelude::Resource;
use directories::ProjectDirs;

use crate::app::shared::files::write_whole;

const FILE_NAME: &str = "progress.toml";

#[derive(Resource, Clone)]
pub struct Storage {
    /// Nothing if there is no home folder.
    path: Option<PathBuf>,
}

impl Storage {
    pub fn usual() -> Self {
        let folders = ProjectDirs::from("", "", "murmur");
        Self {
            path: folders.map(|folders| folders.data_dir().join(FILE_NAME)),
        }
    }

    /// Another file in the same folder.
    pub fn beside(&self, name: &'static str) -> Self {
        let beside = |path: &Path| path.with_file_name(name).with_extension("toml");
        Self {
            path: self.path.as_deref().map(beside),
        }
    }

    #[cfg(test)]
    pub fn at(path: &Path) -> Self {
        Self {
            path: Some(path.to_owned()),
        }
    }

    fn path(&self) -> io::Result<&Path> {
        self.path
            .as_deref()
            .ok_or_else(|| io::Error::other("there is no home folder"))
    }

    pub(super) fn read(&self) -> io::Result<Option<Vec<u8>>> {
        match fs::read(self.path()?) {
            Ok(bytes) => Ok(Some(bytes)),
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
            Err(error) => Err(error),
        }
    }

    pub(super) fn write(&self, text: &str) -> io::Result<()> {
        let path = self.path()?;
        if let Some(folder) = path.parent() {
            fs::create_dir_all(folder)?;
        }
        write_whole(path, text.as_bytes())
    }

    /// Moves what is kept out of the way, and says where to.
    pub(super) fn set_aside(&self) -> io::Result<String> {
        let path = self.path()?;
        let mut names = (1..).map(|number| path.with_extension(format!("damaged-{number}.toml")));
        let aside = names.find(|aside| !aside.exists()).unwrap_or_default();
        fs::rename(path, &aside)?;
        Ok(aside.display().to_string())
    }
}

impl fmt::Display for Storage {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let path = self.path.as_deref().unwrap_or(Path::new(FILE_NAME));
        path.display().fmt(formatter)
    }
}
