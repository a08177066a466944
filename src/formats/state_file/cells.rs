//! A line's cells, and the numbers in them.

use csv_core::{ReadRecordResult, Reader, ReaderBuilder};

/// As in a spreadsheet.
const MOST_CELLS: usize = 1 << 14;

pub(super) struct Cells {
    reader: Reader,
    delimiter: char,
    text: Vec<u8>,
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

    /// Returns why the line is not one whole row, if it is not.
    pub fn split(&mut self, line: &str) -> Option<&'static str> {
        // The reader knows a quote only right after the delimiter.
        let close_up = || {
            line.split(self.delimiter)
                .map(|part| part.trim_start_matches(' '))
                .collect::<Vec<_>>()
                .join(&self.delimiter.to_string())
        };
        let closed_up = line.contains(" \"").then(close_up);
        let line = closed_up.as_deref().unwrap_or(line);
        self.text.resize(self.text.len().max(line.len() + 2), 0);
        self.ends
            .resize(self.ends.len().max(MOST_CELLS.min(line.len() + 2)), 0);
        self.count = 0;
        if line.is_empty() {
            return None;
        }
        self.reader.reset();
        let (_, read, filled, cells) =
            self.reader
                .read_record(line.as_bytes(), &mut self.text, &mut self.ends);
        if read < line.len() || cells == self.ends.len() {
            return Some("there are more than 16384 columns");
        }
        let (end, _, _, last) =
            self.reader
                .read_record(b"\n", &mut self.text[filled..], &mut self.ends[cells..]);
        self.count = cells + last;
        (end != ReadRecordResult::Record)
            .then_some("a quote is not closed on this line, but each boid must have one line")
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn get(&self, place: usize) -> &str {
        if place >= self.count {
            return "";
        }
        let start = place.checked_sub(1).map_or(0, |before| self.ends[before]);
        str::from_utf8(&self.text[start..self.ends[place]])
            .unwrap_or_default()
            .trim()
    }
}

/// Reads numbers with either decimal mark, as long as a file keeps to one.
#[derive(Default)]
pub(super) struct Numbers {
    mark: Option<char>,
    /// Whether some number could only have that mark as its decimal one.
    is_certain: bool,
}

impl Numbers {
    /// The error says what the cell must be.
    pub fn read(&mut self, cell: &str) -> Result<f32, &'static str> {
        let number = cell
            .parse()
            .or_else(|_| cell.replace('\u{2212}', "-").replace(',', ".").parse());
        let number = number
            .ok()
            .filter(|number: &f32| number.is_finite())
            .ok_or("a finite number, such as -1.5")?;
        if let Some(mark) = ['.', ','].into_iter().find(|mark| cell.contains(*mark)) {
            if self
                .mark
                .replace(mark)
                .is_some_and(|earlier| earlier != mark)
            {
                return Err(
                    "written with the decimal mark of the numbers before it, and no mark for thousands",
                );
            }
            self.is_certain = self.is_certain || mark == '.' || !may_be_thousands(cell);
        }
        Ok(number)
    }

    /// Whether there have been commas, and each could be the one in 1,250.
    pub fn are_ambiguous(&self) -> bool {
        self.mark == Some(',') && !self.is_certain
    }
}

fn may_be_thousands(cell: &str) -> bool {
    let digits = cell.trim_start_matches(['-', '+', '\u{2212}']);
    let parts = digits
        .split_once(',')
        .filter(|(_, after)| after.bytes().all(|digit| digit.is_ascii_digit()));
    parts.is_some_and(|(before, after)| {
        (1..=3).contains(&before.len()) && !before.starts_with('0') && after.len() == 3
    })
}
