//! Where progress and settings are kept. Each platform has its own type, with the same methods.

#[cfg(target_family = "wasm")]
mod browser;
#[cfg(not(target_family = "wasm"))]
mod file;

use std::io;

use serde::{Serialize, de::DeserializeOwned};

#[cfg(target_family = "wasm")]
pub use self::browser::Storage;
#[cfg(not(target_family = "wasm"))]
pub use self::file::Storage;

const FORMAT_VERSION: i64 = 1;

pub enum Loaded<T> {
    Nothing,
    Sound(T),
    /// It has been set aside, under this name.
    Damaged(String),
}

#[derive(Serialize)]
struct Versioned<'a, T> {
    version: i64,
    #[serde(flatten)]
    contents: &'a T,
}

impl Storage {
    /// What a newer release stored is an error, and must not be written over.
    pub fn load<T: DeserializeOwned>(&self, is_sound: fn(&T) -> bool) -> io::Result<Loaded<T>> {
        let Some(bytes) = self.read()? else {
            return Ok(Loaded::Nothing);
        };
        // Some editors begin a file with a byte-order mark.
        let text = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes);
        let mut table = toml::from_slice::<toml::Table>(text).unwrap_or_default();
        let version = table.remove("version").and_then(|it| it.as_integer());
        if version.is_some_and(|version| version > FORMAT_VERSION) {
            return Err(io::Error::other(
                "it is from a newer Murmur, and is left as it is",
            ));
        }
        match table.try_into().ok().filter(is_sound) {
            Some(contents) if version == Some(FORMAT_VERSION) => Ok(Loaded::Sound(contents)),
            _ => self.set_aside().map(Loaded::Damaged),
        }
    }

    pub fn save<T: Serialize>(&self, contents: &T) -> io::Result<()> {
        let versioned = Versioned {
            version: FORMAT_VERSION,
            contents,
        };
        self.write(&toml::to_string(&versioned).map_err(io::Error::other)?)
    }
}
