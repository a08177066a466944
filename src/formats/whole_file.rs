//! A file that appears whole or not at all.

mod draft;
mod stream;

use std::{
    fs::{self, File, Permissions},
    io::{self, BufWriter, Write},
    path::{Path, PathBuf},
};

use self::{
    draft::Draft,
    stream::{is_stream, open_stream},
};
use super::error::FileError;

/// So that a loop of links comes to an end.
const MOST_LINKS: usize = 39;

/// A file that appears whole or not at all.
///
/// It writes to a hidden draft beside the file, which takes the file's place in [`Self::finish`].
/// Dropped before that, it leaves no trace. A device or pipe cannot be replaced, so it is added to.
///
/// ```no_run
/// use std::io::Write;
///
/// use bevy_murmur::WholeFile;
///
/// let mut file = WholeFile::create("scores.csv")?;
/// writeln!(file, "level,score")?;
/// file.finish()?;
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct WholeFile {
    file: BufWriter<File>,
    /// A device or pipe has none.
    draft: Option<Draft>,
}

impl WholeFile {
    /// The file that writing to `path` would make or replace, after following links. It need not
    /// exist yet. `None` for a device, a pipe or standard output, which is only added to.
    ///
    /// ```
    /// use bevy_murmur::WholeFile;
    ///
    /// assert_eq!(WholeFile::destination("new.csv"), Some("new.csv".into()));
    /// assert_eq!(WholeFile::destination("/dev/stdout"), None);
    /// ```
    pub fn destination(path: impl AsRef<Path>) -> Option<PathBuf> {
        let path = path.as_ref();
        (!is_stream(path)).then(|| follow_links(path))
    }

    /// Starts a draft. A file that is already at `path` stays as it is until [`Self::finish`].
    ///
    /// # Errors
    ///
    /// If `path` names a folder or a read-only file, or its folder cannot be written to.
    pub fn create(path: impl AsRef<Path>) -> io::Result<Self> {
        let path = path.as_ref();
        let Some(target) = Self::destination(path) else {
            return Ok(Self {
                file: BufWriter::new(open_stream(path)?),
                draft: None,
            });
        };
        let permissions = permissions_if_writable(&target)?;
        if names_a_folder(&target) {
            return Err(io::Error::other("it names a folder, not a file"));
        }
        let (file, draft) = Draft::beside(target)?;
        if let Some(permissions) = permissions {
            // Some file systems have none to set.
            file.set_permissions(permissions).ok();
        }
        Ok(Self {
            file: BufWriter::new(file),
            draft: Some(draft),
        })
    }

    /// Puts the draft in the file's place.
    ///
    /// # Errors
    ///
    /// If the draft cannot be written out or renamed. The old file is then left as it was. A draft
    /// that is whole is kept beside it, and the error says under what name.
    pub fn finish(self) -> io::Result<()> {
        let target = self.draft.as_ref().map(|draft| draft.target.clone());
        self.finish_as(target.unwrap_or_default())
    }

    /// Finishes under another name, on the same file system. A device or pipe is only flushed.
    ///
    /// # Errors
    ///
    /// As for [`Self::finish`].
    pub fn finish_as(self, path: impl AsRef<Path>) -> io::Result<()> {
        let file = self
            .file
            .into_inner()
            .map_err(io::IntoInnerError::into_error)?;
        let Some(draft) = self.draft else {
            return Ok(());
        };
        file.sync_all()?;
        drop(file);
        draft.put_at(&follow_links(path.as_ref()))
    }
}

impl Write for WholeFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

/// Makes a whole file from what `write` puts in it.
pub(super) fn write_whole(
    path: &Path,
    write: impl FnOnce(&mut WholeFile) -> io::Result<()>,
) -> Result<(), FileError> {
    let written = WholeFile::create(path).and_then(|mut file| {
        write(&mut file)?;
        file.finish()
    });
    written.map_err(|error| FileError::io("written", error).in_file(path))
}

/// Where links lead, also to a file that is not there yet.
fn follow_links(path: &Path) -> PathBuf {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let Ok(target) = fs::read_link(&path) else {
            break;
        };
        path = path.with_file_name("").join(target);
    }
    path
}

/// The permissions of the file, if there is one. It is opened for writing, because renaming would
/// go over a file that its owner has made read-only.
fn permissions_if_writable(path: &Path) -> io::Result<Option<Permissions>> {
    match File::options().append(true).open(path) {
        Ok(file) => Ok(Some(file.metadata()?.permissions())),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(error) => Err(error),
    }
}

fn names_a_folder(path: &Path) -> bool {
    path.file_name().is_none() || path.to_string_lossy().ends_with(std::path::is_separator)
}
