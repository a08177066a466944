//! The player's best results.

use std::{collections::BTreeMap, io};

use serde::{Deserialize, Serialize};

use super::storage::{Loaded, Storage};
use crate::app::shared::stderr::tell;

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
    levels: BTreeMap<String, Best>,
}

pub struct Progress {
    storage: Storage,
    levels: BTreeMap<String, Best>,
    /// What the player should know about the file.
    pub message: Option<String>,
}

impl Stored {
    fn check(&self) -> Result<(), String> {
        let mut levels = self.levels.iter();
        match levels.find(|(_, best)| best.stars > 3 || best.percent > 100) {
            Some((level, _)) => Err(format!("{level} has over 3 stars, or over 100 percent")),
            None => Ok(()),
        }
    }
}

impl Progress {
    pub fn open(storage: Storage) -> Self {
        let mut progress = Self {
            storage,
            levels: BTreeMap::new(),
            message: None,
        };
        if let Err(error) = progress.read() {
            progress.warn_not_saved(error);
        }
        progress
    }

    pub fn best(&self, level: &str) -> Option<Best> {
        self.levels.get(level).copied()
    }

    /// Whether no level has been won.
    pub fn is_empty(&self) -> bool {
        self.levels.is_empty()
    }

    /// Returns whether it beat an earlier result.
    pub fn record(&mut self, level: &str, result: Best) -> bool {
        let before = self.best(level);
        self.merge(level.to_owned(), result);
        // It reads first, as another window may have stored a result meanwhile.
        if let Err(error) = self.read().and_then(|()| self.write()) {
            self.warn_not_saved(error);
        }
        before.is_some_and(|before| before.or_better(result) != before)
    }

    fn merge(&mut self, level: String, result: Best) {
        self.levels
            .entry(level)
            .and_modify(|best| *best = best.or_better(result))
            .or_insert(result);
    }

    fn warn_not_saved(&mut self, error: io::Error) {
        let storage = &self.storage;
        self.warn(format!("Progress is not being saved. {storage}: {error}"));
    }

    fn warn(&mut self, message: String) {
        tell(message.clone());
        self.message = Some(message);
    }

    /// Merges in what is stored.
    fn read(&mut self) -> io::Result<()> {
        match self.storage.load(Stored::check)? {
            Loaded::Nothing => {}
            Loaded::Sound(stored) => {
                for (level, best) in stored.levels {
                    self.merge(level, best);
                }
            }
            Loaded::Damaged { cause, aside } => self.warn(format!(
                "Your progress was damaged ({cause}). It has been set aside as {aside}"
            )),
        }
        Ok(())
    }

    fn write(&self) -> io::Result<()> {
        let levels = self.levels.clone();
        self.storage.save(&Stored { levels })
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
        let mut first = Progress::open(Storage::at(&path));
        let mut second = Progress::open(Storage::at(&path));
        assert_eq!(first.best("first-light"), Some(GOOD));
        assert_eq!(first.message, None);

        let faster = Best {
            stars: 1,
            percent: 55,
            seconds: 41,
        };
        assert!(first.record("first-light", faster));
        assert!(!second.record("hawks", GOOD));

        let later = Progress::open(Storage::at(&path));
        let best_of_both = Best {
            seconds: 41,
            ..GOOD
        };
        assert_eq!(later.best("first-light"), Some(best_of_both));
        assert_eq!(later.best("hawks"), Some(GOOD));
        assert_eq!(later.best("file:mine.toml").map(|best| best.stars), Some(3));
    }

    #[test]
    fn a_damaged_file_is_set_aside_and_never_overwritten() {
        let (_folder, path) = folder_with(b"");
        let damages = [&b""[..], b"\xff\x00", b"version = 1\n[levels.a]\nstars = 2"];
        for (damage, number) in damages.into_iter().zip(1..) {
            fs::write(&path, damage).unwrap();
            let mut progress = Progress::open(Storage::at(&path));
            progress.record("a", GOOD);
            let aside = format!("progress.damaged-{number}.toml");
            assert!(progress.message.unwrap().contains(&aside));
            assert_eq!(fs::read(path.with_file_name(aside)).unwrap(), damage);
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
