//! What goes wrong with a file or a value.

use std::{
    fmt, io,
    path::{Path, PathBuf},
    sync::Arc,
};

/// A file or value that could not be used. It says where, what was found, and what is allowed.
///
/// ```
/// # use bevy_murmur::FlockScene;
/// let error = FlockScene::from_toml("boids = 50\nseed = true").unwrap_err();
/// assert!(error.to_string().starts_with("line 2: seed is true, but must be"));
/// assert!(error.message().starts_with("seed is true"));
/// ```
#[derive(Clone, Debug)]
pub struct FileError {
    path: Option<PathBuf>,
    line: Option<u64>,
    message: String,
    cause: Option<Arc<io::Error>>,
}

impl fmt::Display for FileError {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match (&self.path, self.line) {
            (Some(path), Some(line)) => write!(formatter, "{}, line {line}: ", path.display())?,
            (Some(path), None) => write!(formatter, "{}: ", path.display())?,
            (None, Some(line)) => write!(formatter, "line {line}: ")?,
            (None, None) => {}
        }
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for FileError {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.cause.as_deref().map(|cause| cause as _)
    }
}

impl FileError {
    /// What is wrong, without the file and line.
    pub fn message(&self) -> &str {
        &self.message
    }

    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self {
            path: None,
            line: None,
            message: printable(&message.into()),
            cause: None,
        }
    }

    /// `action` completes "cannot be", as in "read" or "written".
    pub(super) fn io(action: &str, cause: io::Error) -> Self {
        let error = Self::new(format!("cannot be {action}: {cause}"));
        Self {
            cause: Some(Arc::new(cause)),
            ..error
        }
    }

    /// An empty path stands for text that has no file.
    pub(crate) fn in_file(self, path: &Path) -> Self {
        Self {
            path: (path != "").then(|| path.to_owned()),
            ..self
        }
    }

    pub(crate) fn at_line(self, line: u64) -> Self {
        Self {
            line: Some(line),
            ..self
        }
    }

    /// Only the message, for text that was not read from a file.
    pub(crate) fn without_place(self) -> Self {
        Self::new(self.message)
    }
}

/// Messages quote the input, which may be vast, or hold codes that a terminal would obey.
fn printable(message: &str) -> String {
    const KEPT_AT_EACH_END: usize = 400;
    let mut letters: Vec<char> = message
        .chars()
        .map(|letter| if letter.is_control() { ' ' } else { letter })
        .collect();
    if letters.len() > 2 * KEPT_AT_EACH_END {
        letters.splice(KEPT_AT_EACH_END..letters.len() - KEPT_AT_EACH_END, ['…']);
    }
    letters.into_iter().collect()
}
