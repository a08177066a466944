//! Reading and writing files, and what goes wrong with them.

use std::{
    fmt,
    fs::{self, File},
    io::{self, BufWriter, Write},
    path::{Path, PathBuf},
};

/// A file or value that could not be used. It says where, what was found, and what is allowed.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub struct FileError {
    path: Option<PathBuf>,
    line: Option<u64>,
    message: String,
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

impl FileError {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { path: None, line: None, message: message.into() }
    }

    pub(crate) fn in_file(self, path: &Path) -> Self {
        Self { path: Some(path.to_owned()), ..self }
    }

    pub(crate) fn at_line(self, line: u64) -> Self {
        Self { line: Some(line), ..self }
    }

    pub(crate) fn at_offset(self, text: &str, offset: usize) -> Self {
        self.at_line(1 + text.bytes().take(offset).filter(|byte| *byte == b'\n').count() as u64)
    }

    pub(crate) fn without_place(self) -> Self {
        Self::new(self.message)
    }
}

pub(crate) fn read_text(path: &Path) -> Result<String, FileError> {
    let bytes = fs::read(path).map_err(|error| FileError::new(format!("cannot be read: {error}")));
    bytes.and_then(decode).map_err(|error| error.in_file(path))
}

/// Takes UTF-8, and UTF-16 if it has a byte-order mark, as Windows tools write it.
pub(crate) fn decode(bytes: Vec<u8>) -> Result<String, FileError> {
    let utf16 = |rest: &[u8], unit: fn([u8; 2]) -> u16| {
        let units: Vec<u16> = rest.as_chunks().0.iter().copied().map(unit).collect();
        String::from_utf16(&units).map_err(|_| FileError::new("is not valid UTF-16; save it as UTF-8"))
    };
    let mut text = match &bytes[..] {
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes)?,
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes)?,
        _ => String::from_utf8(bytes).map_err(|error| {
            let good = String::from_utf8_lossy(&error.as_bytes()[..error.utf8_error().valid_up_to()]);
            FileError::new("this is not UTF-8 text; save the file as UTF-8").at_offset(&good, good.len())
        })?,
    };
    if text.starts_with('\u{feff}') {
        text.remove(0);
    }
    if text.contains('\0') {
        return Err(FileError::new("is not text, or is UTF-16 with no byte-order mark; save it as UTF-8"));
    }
    // A lone carriage return ends a line in files from old Mac programs.
    Ok(if text.contains('\n') { text } else { text.replace('\r', "\n") })
}

/// Writes beside the file and then takes its place, so that a failure or crash leaves the old one whole.
pub(crate) fn write_whole(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), FileError> {
    let write_to = |file: io::Result<File>| {
        let mut file = BufWriter::new(file?);
        write(&mut file)?;
        file.into_inner().map_err(io::IntoInnerError::into_error)
    };
    // A link keeps pointing at the file, and a device or pipe is added to, even if it leads to a file.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let written = if path.parent() == Some(Path::new("/dev"))
        || path.starts_with("/dev/fd")
        || fs::metadata(path).is_ok_and(|found| !found.is_file())
    {
        write_to(File::options().append(true).open(path)).map(drop)
    } else {
        let draft = target.with_added_extension(format!("{}.tmp", std::process::id()));
        let written =
            write_to(File::create(&draft)).and_then(|file| file.sync_all()).and_then(|()| fs::rename(&draft, &target));
        written.inspect_err(|_| _ = fs::remove_file(&draft))
    };
    written.map_err(|error| FileError::new(format!("cannot be written: {error}")).in_file(path))
}

/// ` (did you mean x?)` if one of the names is close to the word.
pub(crate) fn suggestion(word: &str, names: &[&str]) -> String {
    let scored = names.iter().map(|name| (strsim::jaro_winkler(&word.to_lowercase(), name), name));
    let closest = scored.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|(likeness, _)| *likeness > 0.8);
    closest.map_or(String::new(), |(_, name)| format!(" (did you mean {name}?)"))
}
