//! Finds the rows that a spreadsheet has besides boids: units at the top, and totals at the end.
//!
//! A file may be a pipe, so there is no looking ahead. A row with a label such as "Total" is held
//! back until the next shows whether it was the end.

use super::{cells::Cells, columns::Column, header::Header};
use crate::formats::error::FileError;

const LABELS: [&str; 7] = [
    "total",
    "totals",
    "grand total",
    "sum",
    "mean",
    "average",
    "avg",
];

/// These stand for a number that is missing, and are no units.
const MISSING: [&str; 7] = ["nan", "inf", "infinity", "na", "n/a", "null", "none"];

/// A labelled row that no boid has followed yet.
pub(super) struct HeldRow {
    pub line: String,
    pub number: u64,
    label: &'static str,
    /// The label as the file has it.
    written: String,
}

pub(super) struct ExtraRows {
    /// The cells of position and velocity.
    motion: Vec<usize>,
    flock_number: Option<usize>,
    flock_name: Option<usize>,
    is_first: bool,
    has_boids: bool,
    held: Vec<HeldRow>,
    /// Labels that boids have had, and which so are only words in this file.
    ordinary: Vec<&'static str>,
    notes: Vec<FileError>,
}

impl ExtraRows {
    pub fn new(header: &Header) -> Self {
        let index = |column| header.locate(column).index;
        let motion = Column::position().chain(Column::velocity());
        Self {
            motion: motion.filter_map(index).collect(),
            flock_number: index(Column::Flock),
            flock_name: index(Column::FlockName),
            is_first: true,
            has_boids: false,
            held: Vec::new(),
            ordinary: Vec::new(),
            notes: Vec::new(),
        }
    }

    /// Whether a row that is not blank is to be passed over, at least for now.
    pub fn takes(&mut self, cells: &Cells, line: &str, number: u64) -> bool {
        if std::mem::take(&mut self.is_first) && self.are_units(cells) {
            let note = FileError::new("the row under the header is skipped, as it has units");
            self.notes.push(note.at_line(number));
            return true;
        }
        let Some((label, written)) = self.label(cells) else {
            return false;
        };
        // A word that comes twice, or before any boid, sums nothing up.
        let is_repeated = self.held.iter().any(|row| row.label == label);
        if !is_repeated {
            self.held.push(HeldRow {
                line: line.to_owned(),
                number,
                label,
                written: written.to_owned(),
            });
        }
        !is_repeated && self.has_boids
    }

    /// Gives back the rows before this one that have turned out not to be the end.
    pub fn release_before(&mut self, number: u64) -> Vec<HeldRow> {
        self.has_boids = true;
        let mut rows = std::mem::take(&mut self.held);
        for row in &rows {
            self.ordinary.push(row.label);
            let fate = "is read as a boid, as is any other like it; only totals at the end are not";
            self.notes.push(row.note(fate));
        }
        rows.retain(|row| row.number < number);
        rows
    }

    /// What to tell the user, once the file has ended.
    pub fn into_notes(mut self) -> Vec<FileError> {
        let skipped = self
            .held
            .iter()
            .map(|row| row.note("is skipped, as it is no boid"));
        self.notes.extend(skipped);
        self.notes
    }

    fn are_units(&self, cells: &Cells) -> bool {
        let mut motion = self.motion.iter().map(|index| cells.get(*index));
        motion.clone().any(|cell| !cell.is_empty()) && motion.all(may_be_unit)
    }

    fn label<'a>(&self, cells: &'a Cells) -> Option<(&'static str, &'a str)> {
        // A flock may be called anything.
        let is_in_flock = self
            .flock_number
            .is_some_and(|index| !cells.get(index).is_empty());
        let name = self.flock_name.filter(|_| is_in_flock);
        cells
            .words()
            .filter(|(index, _)| Some(*index) != name)
            .filter_map(|(_, word)| Some((as_label(word)?, word)))
            .find(|(label, _)| !self.ordinary.contains(label))
    }
}

impl HeldRow {
    fn note(&self, fate: &str) -> FileError {
        let message = format!("the row labelled \"{}\" {fate}", self.written);
        FileError::new(message).at_line(self.number)
    }
}

fn as_label(word: &str) -> Option<&'static str> {
    let word = word.trim_end_matches([':', ' ']);
    LABELS
        .into_iter()
        .find(|label| label.eq_ignore_ascii_case(word))
}

/// As `m/s`, `[m s-1]` and `-` may. A spreadsheet's errors begin with `#`.
fn may_be_unit(cell: &str) -> bool {
    let word = cell.trim_start_matches(|letter: char| !letter.is_alphanumeric());
    let is_missing = MISSING
        .iter()
        .any(|missing| missing.eq_ignore_ascii_case(word));
    !(is_missing || cell.starts_with('#') || word.starts_with(char::is_numeric))
}
