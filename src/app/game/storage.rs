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
    /// It has been set aside, under the name `aside`.
    Damaged {
        cause: String,
        aside: String,
    },
}

/// Says what is wrong with values that have the right types.
type Check<T> = fn(&T) -> Result<(), String>;

#[derive(Serialize)]
struct Versioned<'a, T> {
    version: i64,
    #[serde(flatten)]
    contents: &'a T,
}

impl Storage {
    /// What a newer release stored is an error, and must not be written over.
    pub fn load<T: DeserializeOwned>(&self, check: Check<T>) -> io::Result<Loaded<T>> {
        let Some(bytes) = self.read()? else {
            return Ok(Loaded::Nothing);
        };
        let contents = match read_table(&bytes) {
            Ok((version, _)) if version > FORMAT_VERSION => {
                let newer = "it is from a newer Murmur, and is left as it is";
                return Err(io::Error::other(newer));
            }
            Ok((_, table)) => read_contents(table, check),
            Err(cause) => Err(cause),
        };
        Ok(match contents {
            Ok(contents) => Loaded::Sound(contents),
            Err(cause) => Loaded::Damaged {
                cause,
                aside: self.set_aside()?,
            },
        })
    }

    pub fn save<T: Serialize>(&self, contents: &T) -> io::Result<()> {
        let versioned = Versioned {
            version: FORMAT_VERSION,
            contents,
        };
        self.write(&toml::to_string(&versioned).map_err(io::Error::other)?)
    }
}

/// The version, and the rest.
fn read_table(bytes: &[u8]) -> Result<(i64, toml::Table), String> {
    // Some editors begin a file with a byte-order mark.
    let text = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    let mut table = toml::from_slice::<toml::Table>(text).map_err(|error| {
        let before = text.iter().take(error.span().map_or(0, |span| span.start));
        let line = before.filter(|byte| **byte == b'\n').count() + 1;
        format!("line {line}: {}", error.message())
    })?;
    match table.remove("version").and_then(|it| it.as_integer()) {
        Some(version) if version >= 1 => Ok((version, table)),
        _ => Err(format!("version must be {FORMAT_VERSION}")),
    }
}

fn read_contents<T: DeserializeOwned>(table: toml::Table, check: Check<T>) -> Result<T, String> {
    let in_one_line = |error: toml::de::Error| error.to_string().trim().replace('\n', " ");
    let contents = table.try_into().map_err(in_one_line)?;
    check(&contents).map(|()| contents)
}
