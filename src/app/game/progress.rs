//! The player's best results.

use std::{collections::BTreeMap, io};

use serde::{Deserialize, Serialize};

use super::storage::Storage;

const FORMAT_VERSION: i64 = 1;

/// Each part is the best so far, and they may come from different rounds.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
pub struct Best {
    pub stars: u8,
    /// Of the birds, home.
    pub percent: u8,
    /// Until enough were home.
    pub seconds: u32,
}

impl Best {
    fn or_better(self, other: Self) -> Self {
        Self {
            stars: self.stars.max(other.stars),
            percent: self.percent.max(other.percent),
            seconds: self.seconds.min(other.seconds),
        }
    }
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    version: i64,
    levels: BTreeMap<String, Best>,
}

pub struct Progress {
    storage: Storage,
    levels: BTreeMap<String, Best>,
    /// What the player should know about the file.
    pub message: Option<String>,
}

impl Progress {
    pub fn open(storage: Storage) -> Self {
        let mut progress = Self {
            storage,
            levels: BTreeMap::new(),
            message: None,
        };
        progress.sync(false);
        progress
    }

    pub fn best(&self, level: &str) -> Option<Best> {
        self.levels.get(level).copied()
    }

    /// Returns whether it beat an earlier result.
    pub fn record(&mut self, level: &str, result: Best) -> bool {
        let before = self.best(level);
        self.merge(level.to_owned(), result);
        self.sync(true);
        before.is_some_and(|before| before.or_better(result) != before)
    }

    fn merge(&mut self, level: String, result: Best) {
        self.levels
            .entry(level)
            .and_modify(|best| *best = best.or_better(result))
            .or_insert(result);
    }

    /// Always reads first, as another window may have stored a result meanwhile.
    fn sync(&mut self, saves: bool) {
        if let Err(why) = self
            .read()
            .and_then(|()| if saves { self.write() } else { Ok(()) })
        {
            self.tell(format!(
                "Progress is not being saved. {}: {why}",
                self.storage
            ));
        }
    }

    fn tell(&mut self, message: String) {
        crate::app::shared::stderr::tell(message.clone());
        self.message = Some(message);
    }

    fn read(&mut self) -> io::Result<()> {
        let Some(bytes) = self.storage.read()? else {
            return Ok(());
        };
        let table = toml::from_slice::<toml::Table>(&bytes).unwrap_or_default();
        if table
            .get("version")
            .and_then(toml::Value::as_integer)
            .is_some_and(|version| version > FORMAT_VERSION)
        {
            return Err(io::Error::other(
                "it is from a newer Murmur, and is left as it is",
            ));
        }
        let is_sound = |stored: &Stored| {
            stored.version == FORMAT_VERSION
                && stored
                    .levels
                    .values()
                    .all(|best| best.stars <= 3 && best.percent <= 100)
        };
        if let Some(stored) = table.try_into().ok().filter(is_sound) {
            stored
                .levels
                .into_iter()
                .for_each(|(level, best)| self.merge(level, best));
            return Ok(());
        }
        let aside = self.storage.set_aside()?;
        self.tell(format!(
            "Your progress was damaged. It has been set aside as {aside}"
        ));
        Ok(())
    }

    fn write(&self) -> io::Result<()> {
        let stored = Stored {
            version: FORMAT_VERSION,
            levels: self.levels.clone(),
        };
        self.storage
            .write(&toml::to_string(&stored).map_err(io::Error::other)?)
    }
}

#[cfg(test)]
mod tests {
    use std::{fs, path::PathBuf};

    use super::*;

    const GOOD: Best = Best {
        stars: 2,
        percent: 80,
        seconds: 70,
    };

    fn folder_with(contents: &[u8]) -> (tempfile::TempDir, PathBuf) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("progress.toml");
        fs::write(&path, contents).unwrap();
        (folder, path)
    }

    #[test]
    fn format_one_opens_and_two_windows_keep_the_best_of_both() {
        let (_folder, path) = folder_with(include_bytes!("../../../tests/stored/progress-1.toml"));
        let (mut first, mut second) = (
            Progress::open(Storage::at(&path)),
            Progress::open(Storage::at(&path)),
        );
        assert_eq!(
            (first.best("first-light"), &first.message),
            (Some(GOOD), &None)
        );
        assert!(
            first.record(
                "first-light",
                Best {
                    stars: 1,
                    percent: 55,
                    seconds: 41
                }
            ) && !second.record("hawks", GOOD)
        );
        let later = Progress::open(Storage::at(&path));
        assert_eq!(
            [later.best("first-light"), later.best("hawks")],
            [
                Some(Best {
                    seconds: 41,
                    ..GOOD
                }),
                Some(GOOD)
            ]
        );
        assert_eq!(later.best("file:mine.toml").map(|best| best.stars), Some(3));
    }

    #[test]
    fn a_damaged_file_is_set_aside_and_never_overwritten() {
        let (_folder, path) = folder_with(b"");
        for (damage, number) in [&b""[..], b"\xff\x00", b"version = 1\n[levels.a]\nstars = 2"]
            .into_iter()
            .zip(1..)
        {
            fs::write(&path, damage).unwrap();
            let mut progress = Progress::open(Storage::at(&path));
            progress.record("a", GOOD);
            assert!(
                progress
                    .message
                    .unwrap()
                    .contains(&format!("progress.damaged-{number}.toml"))
            );
            assert_eq!(
                fs::read(path.with_extension(format!("damaged-{number}.toml"))).unwrap(),
                damage
            );
            assert_eq!(Progress::open(Storage::at(&path)).best("a"), Some(GOOD));
        }
    }

    #[test]
    fn a_newer_file_is_left_alone() {
        let (_folder, path) = folder_with(b"version = 2");
        let mut progress = Progress::open(Storage::at(&path));
        progress.record("a", GOOD);
        assert!(progress.best("a").is_some() && progress.message.unwrap().contains("newer"));
        assert_eq!(fs::read(path).unwrap(), b"version = 2");
    }
}
