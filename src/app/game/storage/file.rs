//! Where progress is kept on a desktop: a file in the platform's folder for application data.

use std::{
    fmt, fs,
    io::{self, Write},
    path::{Path, PathBuf},
};

use bevy_murmur::WholeFile;

/// Empty if there is no home folder.
pub struct Shelf(pub Option<PathBuf>);

impl Shelf {
    pub fn usual() -> Self {
        Self(
            directories::ProjectDirs::from("", "", "murmur")
                .map(|folders| folders.data_dir().join("progress.toml")),
        )
    }

    fn path(&self) -> io::Result<&Path> {
        self.0
            .as_deref()
            .ok_or_else(|| io::Error::other("there is no home folder"))
    }

    pub fn read(&self) -> io::Result<Option<Vec<u8>>> {
        match fs::read(self.path()?) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
            other => other.map(Some),
        }
    }

    pub fn write(&self, text: &str) -> io::Result<()> {
        let path = self.path()?;
        path.parent().map_or(Ok(()), fs::create_dir_all)?;
        let mut file = WholeFile::create(path)?;
        file.write_all(text.as_bytes())?;
        file.finish()
    }

    /// Moves what is kept out of the way, and says where to.
    pub fn set_aside(&self) -> io::Result<String> {
        let path = self.path()?;
        let mut names = (1..).map(|number| path.with_extension(format!("damaged-{number}.toml")));
        let aside = names.find(|aside| !aside.exists()).unwrap_or_default();
        fs::rename(path, &aside).map(|()| aside.display().to_string())
    }
}

impl fmt::Display for Shelf {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.0
            .as_deref()
            .unwrap_or(Path::new("progress.toml"))
            .display()
            .fmt(formatter)
    }
}
