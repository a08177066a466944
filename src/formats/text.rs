//! The one reader of text: scenes, levels and states all come through it.
//!
//! UTF-16 is known by a file's first bytes, and turned into UTF-8 as it is read. Any other text is
//! split into lines as bytes, and taken for a Windows code page only if it proves not to be UTF-8.

use std::{
    borrow::Cow,
    fs::File,
    io::{self, BufRead, BufReader, Read},
    path::Path,
};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::error::FileError;

const LONGEST_LINE: usize = 8 << 20;

/// How many bytes are looked at to tell what kind of file it is.
const SAMPLE_BYTES: u64 = 1024;

/// How a ZIP archive and an old Microsoft Office file begin.
const ARCHIVE_SIGNATURES: [&[u8]; 2] = [b"PK\x03\x04", b"\xd0\xcf\x11\xe0"];

/// DOS programs end a file with this.
const CTRL_Z: u8 = 0x1a;

/// Lines of text, whatever their encoding and line ends. Only one is held at a time.
pub(crate) struct Lines<'a> {
    source: BufReader<Box<dyn Read + 'a>>,
    line: Vec<u8>,
    number: u64,
    /// If so, a `\n` that comes next belongs to the same line end.
    ended_with_return: bool,
    bytes_read: u64,
    most_bytes: u64,
}

impl<'a> Lines<'a> {
    pub fn open(path: &Path, most_bytes: u64) -> Result<Self, FileError> {
        let file = File::open(path).map_err(unreadable)?;
        if file.metadata().is_ok_and(|found| found.len() > most_bytes) {
            return Err(too_large(most_bytes));
        }
        Self::new(file, most_bytes)
    }

    pub fn new(mut source: impl Read + 'a, most_bytes: u64) -> Result<Self, FileError> {
        let mut start = Vec::new();
        let mut sample = source.by_ref().take(SAMPLE_BYTES);
        sample.read_to_end(&mut start).map_err(unreadable)?;
        if ARCHIVE_SIGNATURES
            .iter()
            .any(|signature| start.starts_with(signature))
        {
            return Err(FileError::new(
                "is a workbook, document or archive; save it as plain text or CSV",
            ));
        }
        // A byte-order mark overrides the guess.
        let decoded = DecodeReaderBytesBuilder::new()
            .encoding(guess_utf16(&start))
            .bom_override(true)
            .utf8_passthru(true)
            .strip_bom(true)
            .build(io::Cursor::new(start).chain(source));
        Ok(Self {
            source: BufReader::with_capacity(1 << 16, Box::new(decoded)),
            line: Vec::new(),
            number: 0,
            ended_with_return: false,
            bytes_read: 0,
            most_bytes,
        })
    }

    /// The number of the last line, from 1.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// For a table, where only ASCII matters. A line that is not UTF-8 is read as Windows-1252.
    pub fn next_line(&mut self) -> Result<Option<Cow<'_, str>>, FileError> {
        if !self.fill_line()? {
            return Ok(None);
        }
        if let Ok(text) = str::from_utf8(&self.line) {
            return Ok(Some(text.into()));
        }
        let (text, _) = WINDOWS_1252.decode_without_bom_handling(&self.line);
        Ok(Some(text))
    }

    /// All that is left, with `\n` between lines.
    pub fn into_text(mut self) -> Result<String, FileError> {
        let mut bytes = Vec::new();
        while self.fill_line()? {
            bytes.extend_from_slice(&self.line);
            bytes.push(b'\n');
        }
        Ok(String::from_utf8(bytes).unwrap_or_else(|error| from_code_page(error.as_bytes())))
    }

    /// Returns whether there was another line.
    fn fill_line(&mut self) -> Result<bool, FileError> {
        self.line.clear();
        self.number += 1;
        loop {
            let bytes = self.source.fill_buf().map_err(unreadable)?;
            let Some(&first) = bytes.first() else {
                self.line.pop_if(|last| *last == CTRL_Z);
                return Ok(!self.line.is_empty());
            };
            let follows_return = std::mem::take(&mut self.ended_with_return);
            if follows_return && first == b'\n' {
                self.source.consume(1);
                continue;
            }
            let length = bytes
                .iter()
                .position(|byte| matches!(byte, b'\n' | b'\r' | 0))
                .unwrap_or(bytes.len());
            let end = bytes.get(length).copied();
            self.line.extend_from_slice(&bytes[..length]);
            let taken = length + usize::from(end.is_some());
            self.source.consume(taken);
            self.bytes_read += taken as u64;
            self.ended_with_return = end == Some(b'\r');
            self.check_limits()?;
            match end {
                Some(0) => return Err(self.error("this is not text; save the file as UTF-8")),
                Some(_) => return Ok(true),
                None => {}
            }
        }
    }

    fn check_limits(&self) -> Result<(), FileError> {
        if self.bytes_read > self.most_bytes {
            return Err(too_large(self.most_bytes));
        }
        if self.line.len() > LONGEST_LINE {
            let most = LONGEST_LINE >> 20;
            let message = format!("the line is too long: it may have at most {most} MiB");
            return Err(self.error(message));
        }
        Ok(())
    }

    fn error(&self, message: impl Into<String>) -> FileError {
        FileError::new(message).at_line(self.number)
    }
}

/// A whole text that is in memory already, however long its lines.
#[cfg(feature = "render")]
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let start = &bytes[..bytes.len().min(SAMPLE_BYTES as usize)];
    // A byte-order mark overrides the guess.
    match guess_utf16(start)
        .unwrap_or(encoding_rs::UTF_8)
        .decode(bytes)
    {
        (text, _, false) => text,
        _ => from_code_page(bytes).into(),
    }
}

fn unreadable(error: io::Error) -> FileError {
    FileError::io("read", error)
}

fn too_large(most_bytes: u64) -> FileError {
    let most = most_bytes >> 20;
    FileError::new(format!(
        "is too large: such a file may have at most {most} MiB"
    ))
}

/// Every other byte of ASCII in UTF-16 is zero.
fn guess_utf16(start: &[u8]) -> Option<&'static Encoding> {
    let zeros_from = |first: usize| {
        let every_other = start.iter().skip(first).step_by(2);
        every_other.filter(|byte| **byte == 0).count()
    };
    let even = zeros_from(0);
    let odd = zeros_from(1);
    let is_clear = even.abs_diff(odd) > start.len() / 8 + 1;
    is_clear.then_some(if odd > even { UTF_16LE } else { UTF_16BE })
}

fn from_code_page(bytes: &[u8]) -> String {
    let (text, _) = guess_code_page(bytes).decode_without_bom_handling(bytes);
    text.into_owned()
}

fn guess_code_page(bytes: &[u8]) -> &'static Encoding {
    // An accent here and there is too little to guess from, but other scripts give runs of such
    // bytes.
    let is_beyond_ascii = |run: &[u8]| run.iter().all(|byte| !byte.is_ascii());
    if !bytes.windows(3).any(is_beyond_ascii) {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    detector.guess(None, Utf8Detection::Deny)
}
