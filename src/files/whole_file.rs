//! A file that appears whole or not at all.

use std::{
    fs::{self, File},
    io::{self, BufWriter, Write},
    path::{Path, PathBuf},
};

use tempfile::TempPath;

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
    /// The draft, and the path that it is for.
    draft: Option<(TempPath, PathBuf)>,
}

/// Also true for standard output when that leads to a file.
pub fn is_stream(path: &Path) -> bool {
    path.parent() == Some(Path::new("/dev"))
        || path.starts_with("/dev/fd")
        || path.starts_with("/proc/self/fd")
        || fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

fn open_stream(path: &Path) -> io::Result<File> {
    // Opened anew, a file that a shell redirects to would not move the shell's place in it, and be written over.
    #[cfg(unix)]
    if ["/dev/stdout", "/dev/fd/1"].map(Path::new).contains(&path) {
        return Ok(std::os::fd::AsFd::as_fd(&io::stdout())
            .try_clone_to_owned()?
            .into());
    }
    File::options().append(true).open(path)
}

/// Where links lead, also to a file that is not there yet.
pub fn followed(path: &Path) -> PathBuf {
    let next = |link: &PathBuf| {
        fs::read_link(link)
            .ok()
            .map(|target| link.with_file_name("").join(target))
    };
    std::iter::successors(Some(path.to_owned()), next)
        .take(40)
        .last()
        .unwrap_or_default()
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
        (!is_stream(path)).then(|| followed(path))
    }

    /// Starts a draft. A file that is already at `path` stays as it is until [`Self::finish`].
    ///
    /// # Errors
    ///
    /// If `path` names a folder or a read-only file, or its folder cannot be written to.
    pub fn create(path: impl AsRef<Path>) -> io::Result<Self> {
        let path = path.as_ref();
        if is_stream(path) {
            return Ok(Self {
                file: BufWriter::new(open_stream(path)?),
                draft: None,
            });
        }
        let target = followed(path);
        // Renaming would go over a file that its owner has made read-only.
        let permissions = match File::options().append(true).open(&target) {
            Ok(old) => Some(old.metadata()?.permissions()),
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        if target.file_name().is_none()
            || target.to_string_lossy().ends_with(std::path::is_separator)
        {
            return Err(io::Error::other("it names a folder, not a file"));
        }
        let folder = Path::new(".").join(target.with_file_name(""));
        let (file, draft) = tempfile::Builder::new()
            .prefix(".murmur-")
            .suffix(".draft")
            .make_in(folder, |path| File::create_new(path))?
            .into_parts();
        if let Some(permissions) = permissions {
            // Some file systems have none to set.
            file.set_permissions(permissions).ok();
        }
        Ok(Self {
            file: BufWriter::new(file),
            draft: Some((draft, target)),
        })
    }

    /// Puts the draft in the file's place.
    ///
    /// # Errors
    ///
    /// If the draft cannot be written out or renamed. The old file is then left as it was.
    pub fn finish(self) -> io::Result<()> {
        let target = self.draft.as_ref().map(|(_, target)| target.clone());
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
        let Some((draft, _)) = self.draft else {
            return Ok(());
        };
        file.sync_all()?;
        drop(file);
        Ok(draft.persist(followed(path.as_ref()))?)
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
