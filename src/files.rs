//! Reading and writing files, and what goes wrong with them.

pub(crate) mod lines;
mod suggestion;
pub(crate) mod whole_file;

use std::{
    fmt, io,
    path::{Path, PathBuf},
    sync::Arc,
};

pub use self::{suggestion::suggestion, whole_file::WholeFile};

/// A file or value that could not be used. It says where, what was found, and what is allowed.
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

    fn io(doing: &str, cause: io::Error) -> Self {
        let error = Self::new(format!("cannot be {doing}: {cause}"));
        Self {
            cause: Some(Arc::new(cause)),
            ..error
        }
    }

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

    pub(crate) fn at_offset(self, text: &str, offset: usize) -> Self {
        self.at_line(
            1 + text
                .bytes()
                .take(offset)
                .filter(|byte| *byte == b'\n')
                .count() as u64,
        )
    }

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

pub(crate) fn write_whole(
    path: &Path,
    write: impl FnOnce(&mut WholeFile) -> io::Result<()>,
) -> Result<(), FileError> {
    let written =
        WholeFile::create(path).and_then(|mut file| write(&mut file).and_then(|()| file.finish()));
    written.map_err(|error| FileError::io("written", error).in_file(path))
}
