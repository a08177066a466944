//! Finds a file's header, and from it the delimiter and the place of each column.
//!
//! A title may stand above the header, and the delimiter is not known. So each of the first lines
//! is split at each delimiter, until one names all the required columns. If none does, the error
//! is about the one that came closest.

use super::{
    cells::Cells,
    columns::{Column, PREFIX, names},
};
use crate::formats::{error::FileError, suggestion::suggestion, text::Lines};

/// How far down a file the header may be.
const MOST_TITLE_LINES: u64 = 100;

const DELIMITERS: [u8; 4] = *b",;\t|";

/// A column, and where a file has it.
#[derive(Clone, Copy)]
pub(super) struct FileColumn {
    pub column: Column,
    /// The index of its cell in a row, unless the file does not have it.
    pub index: Option<usize>,
}

/// The line that names a file's columns.
pub(super) struct Header {
    pub delimiter: u8,
    names: Vec<String>,
    line: u64,
}

impl Header {
    /// Reads up to the first line that names all the required columns.
    pub fn find(lines: &mut Lines, required: &[Column]) -> Result<Self, FileError> {
        let mut first_line = None;
        let mut closest = None;
        // A line with just one of the names is no header.
        let mut most_found = 1;
        for number in 1..=MOST_TITLE_LINES {
            let Some(line) = lines.next_line()? else {
                break;
            };
            first_line.get_or_insert_with(|| line.chars().take(60).collect::<String>());
            for delimiter in DELIMITERS {
                let header = Self::new(line.trim_start_matches('\u{feff}'), delimiter, number);
                let found = required.len() - header.missing(required).len();
                if found == required.len() {
                    header.check()?;
                    return Ok(header);
                }
                if found > most_found {
                    most_found = found;
                    closest = Some(header);
                }
            }
        }
        Err(match closest {
            Some(header) => header.missing_column_error(required),
            None => no_header_error(&first_line.unwrap_or_default(), required),
        })
    }

    /// Finds a column by its name.
    pub fn locate(&self, column: Column) -> FileColumn {
        let index = self.names.iter().position(|name| name == column.name());
        FileColumn { column, index }
    }

    /// How many columns it names.
    pub fn width(&self) -> usize {
        self.names.len()
    }

    fn new(text: &str, delimiter: u8, line: u64) -> Self {
        let mut cells = Cells::new(delimiter);
        // A title need not be a whole row.
        cells.split(text).ok();
        Self {
            delimiter,
            names: cells.iter().map(normalized).collect(),
            line,
        }
    }

    fn missing(&self, required: &[Column]) -> Vec<&'static str> {
        let is_missing = |column: &Column| self.locate(*column).index.is_none();
        names(required.iter().copied().filter(is_missing))
    }

    /// Refuses a column that is there twice, and one with our prefix that is not known.
    fn check(&self) -> Result<(), FileError> {
        let known = names(Column::readable());
        for name in &known {
            if self.names.iter().filter(|other| other == name).count() > 1 {
                let message = format!("there are two columns {name}, but there must be one");
                return Err(self.error(message));
            }
        }
        for name in &self.names {
            if name.starts_with(PREFIX) && !known.contains(&name.as_str()) {
                let hint = suggestion(name, &known);
                return Err(self.error(format!(
                    "the column {name} is not known{hint}; the file may need a newer Murmur"
                )));
            }
        }
        Ok(())
    }

    fn missing_column_error(&self, required: &[Column]) -> FileError {
        let missing = self.missing(required);
        let first = missing[0];
        let all = names(required.iter().copied()).join(",");
        let hint = self.misspelling(&missing).unwrap_or_default();
        self.error(format!(
            "there is no column {first}, but this world needs {all}{hint}"
        ))
    }

    /// Points to a column that may be meant as one of the missing ones.
    fn misspelling(&self, missing: &[&str]) -> Option<String> {
        let known = names(Column::readable());
        let mut unknown = self
            .names
            .iter()
            .filter(|name| !known.contains(&name.as_str()));
        unknown.find_map(|name| {
            let hint = suggestion(name, missing);
            (!hint.is_empty()).then(|| format!("; there is a column {name}{hint}"))
        })
    }

    fn error(&self, message: String) -> FileError {
        FileError::new(message).at_line(self.line)
    }
}

/// A header's cell, spelt as the columns' names are.
fn normalized(cell: &str) -> String {
    // NumPy puts `#` before the header.
    let name = cell.trim_start_matches('#').trim();
    name.to_lowercase().replace([' ', '-'], "_")
}

fn no_header_error(first_line: &str, required: &[Column]) -> FileError {
    let all = names(required.iter().copied()).join(",");
    let message =
        format!("found \"{first_line}\", but there must be a header that names the columns {all}");
    FileError::new(message).at_line(1)
}
