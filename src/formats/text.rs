//! The one reader of text: scenes, levels and states all come through it.

use std::{
    borrow::Cow,
    fs::File,
    io::{self, BufRead, BufReader, Read},
    path::Path,
};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::error::FileError;

const LONGEST_LINE: usize = 8 << 20;

/// Lines of text, whatever their encoding and line ends. Only one is held at a time.
pub(crate) struct Lines<'a> {
    source: BufReader<Box<dyn Read + 'a>>,
    line: Vec<u8>,
    /// Of the last line, from 1.
    pub number: u64,
    ended_with_return: bool,
    bytes_read: u64,
    most_bytes: u64,
}

fn unreadable(error: io::Error) -> FileError {
    FileError::io("read", error)
}

fn too_large(most_bytes: u64) -> FileError {
    FileError::new(format!(
        "is too large: such a file may have at most {} MiB",
        most_bytes >> 20
    ))
}

fn from_code_page(bytes: &[u8]) -> String {
    let mut encoding = WINDOWS_1252;
    // An accent here and there is too little to guess from, but other scripts give runs of such bytes.
    if bytes
        .windows(3)
        .any(|run| run.iter().all(|byte| !byte.is_ascii()))
    {
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(bytes, true);
        encoding = detector.guess(None, Utf8Detection::Deny);
    }
    encoding.decode_without_bom_handling(bytes).0.into_owned()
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
        source
            .by_ref()
            .take(1024)
            .read_to_end(&mut start)
            .map_err(unreadable)?;
        if start.starts_with(b"PK\x03\x04") || start.starts_with(b"\xd0\xcf\x11\xe0") {
            return Err(FileError::new(
                "is a workbook, document or archive; save it as plain text or CSV",
            ));
        }
        // Every other byte of ASCII in UTF-16 is zero. A byte-order mark overrides this guess.
        let [even, odd] = [0, 1].map(|first| {
            start
                .iter()
                .skip(first)
                .step_by(2)
                .filter(|byte| **byte == 0)
                .count()
        });
        let is_clear = even.abs_diff(odd) > start.len() / 8 + 1;
        let unmarked_utf16 = is_clear.then_some(if odd > even { UTF_16LE } else { UTF_16BE });
        let decoded = DecodeReaderBytesBuilder::new()
            .encoding(unmarked_utf16)
            .bom_override(true)
            .utf8_passthru(true)
            .strip_bom(true)
            .build(io::Cursor::new(start).chain(source));
        let source = BufReader::with_capacity(1 << 16, Box::new(decoded) as Box<dyn Read>);
        Ok(Self {
            source,
            line: Vec::new(),
            number: 0,
            ended_with_return: false,
            bytes_read: 0,
            most_bytes,
        })
    }

    /// For a table, where only ASCII matters. A line that is not UTF-8 is read as Windows-1252.
    pub fn next_line(&mut self) -> Result<Option<Cow<'_, str>>, FileError> {
        if !self.fill_line()? {
            return Ok(None);
        }
        let text = str::from_utf8(&self.line).map(Cow::from);
        Ok(Some(text.unwrap_or_else(|_| {
            WINDOWS_1252.decode_without_bom_handling(&self.line).0
        })))
    }

    /// All that is left, with `\n` between lines.
    pub fn into_text(mut self) -> Result<String, FileError> {
        let mut bytes = Vec::new();
        while self.fill_line()? {
            bytes.extend(self.line.iter().chain(b"\n"));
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
                // DOS programs end a file with Ctrl-Z.
                self.line.pop_if(|last| *last == 0x1a);
                return Ok(!self.line.is_empty());
            };
            if std::mem::take(&mut self.ended_with_return) && first == b'\n' {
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
            let here = |message: String| Err(FileError::new(message).at_line(self.number));
            match end {
                _ if self.bytes_read > self.most_bytes => return Err(too_large(self.most_bytes)),
                _ if self.line.len() > LONGEST_LINE => {
                    return here(format!(
                        "the line is too long: it may have at most {} MiB",
                        LONGEST_LINE >> 20
                    ));
                }
                Some(0) => return here("this is not text; save the file as UTF-8".into()),
                Some(_) => return Ok(true),
                None => {}
            }
        }
    }
}
