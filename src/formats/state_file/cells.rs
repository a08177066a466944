//! Splits a line of CSV into cells.

use std::borrow::Cow;

use csv_core::{ReadRecordResult, Reader, ReaderBuilder};

/// As in a spreadsheet.
const MOST_CELLS: usize = 1 << 14;

/// The cells of one line. Its buffers are used again for the next.
pub(super) struct Cells {
    reader: Reader,
    delimiter: char,
    /// The cells one after another, without their quotes.
    text: Vec<u8>,
    /// Where each cell ends in `text`.
    ends: Vec<usize>,
    count: usize,
}

impl Cells {
    pub fn new(delimiter: u8) -> Self {
        Self {
            reader: ReaderBuilder::new().delimiter(delimiter).build(),
            delimiter: delimiter.into(),
            text: Vec::new(),
            ends: Vec::new(),
            count: 0,
        }
    }

    /// Takes a new line. The error says why it is not one whole row.
    pub fn split(&mut self, line: &str) -> Result<(), &'static str> {
        let line = without_spaces_before_quotes(line, self.delimiter);
        self.make_room(line.len() + 2);
        self.count = 0;
        if line.is_empty() {
            return Ok(());
        }
        self.reader.reset();
        let (_, bytes_read, bytes_written, cells) =
            self.reader
                .read_record(line.as_bytes(), &mut self.text, &mut self.ends);
        if bytes_read < line.len() || cells == self.ends.len() {
            return Err("there are more than 16384 columns");
        }
        // The last cell is not complete until the reader has seen the end of the line.
        let text = &mut self.text[bytes_written..];
        let ends = &mut self.ends[cells..];
        let (result, _, _, last_cells) = self.reader.read_record(b"\n", text, ends);
        self.count = cells + last_cells;
        if result != ReadRecordResult::Record {
            return Err("a quote is not closed on this line, but each boid must have one line");
        }
        Ok(())
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// A cell without the spaces around it. Those beyond the end of the line are empty.
    pub fn get(&self, index: usize) -> &str {
        if index >= self.count {
            return "";
        }
        str::from_utf8(self.bytes(index)).unwrap_or_default().trim()
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.count).map(|index| self.get(index))
    }

    /// The cells that begin with a letter, each with its index. It is quick to pass a number.
    pub fn words(&self) -> impl Iterator<Item = (usize, &str)> {
        (0..self.count)
            .filter(|index| {
                let first = self.bytes(*index).trim_ascii_start().first();
                first.is_some_and(u8::is_ascii_alphabetic)
            })
            .map(|index| (index, self.get(index)))
    }

    /// Whether this cell and all after it are empty.
    pub fn are_empty_from(&self, first: usize) -> bool {
        (first..self.count).all(|index| self.get(index).is_empty())
    }

    fn bytes(&self, index: usize) -> &[u8] {
        let start = if index == 0 { 0 } else { self.ends[index - 1] };
        &self.text[start..self.ends[index]]
    }

    fn make_room(&mut self, bytes: usize) {
        if self.text.len() < bytes {
            self.text.resize(bytes, 0);
            self.ends.resize(bytes.min(MOST_CELLS), 0);
        }
    }
}

/// The reader knows a quote only right after the delimiter.
fn without_spaces_before_quotes(line: &str, delimiter: char) -> Cow<'_, str> {
    if !line.contains(" \"") {
        return line.into();
    }
    let parts: Vec<&str> = line
        .split(delimiter)
        .map(|part| part.trim_start_matches(' '))
        .collect();
    parts.join(&delimiter.to_string()).into()
}
