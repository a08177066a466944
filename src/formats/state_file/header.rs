//! The columns of a state, and where a file has them.

use super::cells::Cells;
use crate::{
    formats::{error::FileError, suggestion::suggestion, text::Lines},
    model::flock::Flock,
};

/// Ours have a prefix, so that no column of a user's own is ever taken for one.
const PREFIX: &str = "murmur_";

pub(super) const NAMES: [&str; 17] = [
    "x",
    "y",
    "z",
    "vx",
    "vy",
    "vz",
    "murmur_ax",
    "murmur_ay",
    "murmur_az",
    "murmur_keepsake_1",
    "murmur_keepsake_2",
    "murmur_keepsake_3",
    "murmur_keepsake_4",
    "murmur_step",
    "murmur_flock",
    "murmur_id",
    "murmur_next_id",
];

// Places in `NAMES`.
pub(super) const POSITION: usize = 0;
pub(super) const VELOCITY: usize = 3;
pub(super) const ACCELERATION: usize = 6;
pub(super) const KEEPSAKE: usize = 9;
pub(super) const STEP: usize = 13;
pub(super) const FLOCK: usize = 14;
pub(super) const ID: usize = 15;
pub(super) const NEXT_ID: usize = 16;

/// How far down a file the header may be.
const MOST_TITLE_LINES: u64 = 100;

/// The columns of position and velocity.
pub(super) fn motion_columns(is_3d: bool) -> &'static [usize] {
    if is_3d {
        &[0, 1, 2, 3, 4, 5]
    } else {
        &[0, 1, 3, 4]
    }
}

pub(super) struct Header {
    pub delimiter: u8,
    /// The cell of each of [`NAMES`].
    pub places: [Option<usize>; NAMES.len()],
    names: Vec<String>,
    line: u64,
}

impl Header {
    /// Reads up to the first line that names all that the flock needs.
    pub fn find(lines: &mut Lines, flock: &Flock) -> Result<Self, FileError> {
        let wanted = motion_columns(flock.is_3d());
        let found = |header: &Self| {
            wanted
                .iter()
                .filter(|column| header.places[**column].is_some())
                .count()
        };
        let (mut best, mut first_line) = (None::<Self>, None);
        for number in 1..=MOST_TITLE_LINES {
            let Some(line) = lines.next_line()? else {
                break;
            };
            first_line.get_or_insert_with(|| line.chars().take(60).collect::<String>());
            for header in b",;\t|"
                .map(|delimiter| Self::new(line.trim_start_matches('\u{feff}'), delimiter, number))
            {
                if found(&header) == wanted.len() {
                    return header.checked();
                } else if found(&header) > best.as_ref().map_or(1, found) {
                    best = Some(header);
                }
            }
        }
        let all = wanted
            .iter()
            .map(|column| NAMES[*column])
            .collect::<Vec<_>>()
            .join(",");
        let Some(header) = best else {
            let first = first_line.unwrap_or_default();
            let message = format!(
                "found \"{first}\", but there must be a header that names the columns {all}"
            );
            return Err(FileError::new(message).at_line(1));
        };
        let missing: Vec<_> = wanted
            .iter()
            .filter(|column| header.places[**column].is_none())
            .map(|column| NAMES[*column])
            .collect();
        let others = header
            .names
            .iter()
            .filter(|name| !NAMES.contains(&name.as_str()));
        let slip = others
            .map(|name| (name, suggestion(name, &missing)))
            .find(|(_, hint)| !hint.is_empty());
        let hint = slip.map_or(String::new(), |(name, hint)| {
            format!("; there is a column {name}{hint}")
        });
        Err(header.error(format!(
            "there is no column {}, but this world needs {all}{hint}",
            missing[0]
        )))
    }

    fn new(line: &str, delimiter: u8, number: u64) -> Self {
        let mut cells = Cells::new(delimiter);
        cells.split(line);
        // NumPy puts `#` before the header.
        let name = |place| {
            cells
                .get(place)
                .trim_start_matches('#')
                .trim()
                .to_lowercase()
                .replace([' ', '-'], "_")
        };
        let names: Vec<String> = (0..cells.count()).map(name).collect();
        let places = NAMES.map(|wanted| names.iter().position(|name| name == wanted));
        Self {
            delimiter,
            places,
            names,
            line: number,
        }
    }

    fn checked(self) -> Result<Self, FileError> {
        let is_twice = |wanted: &&str| self.names.iter().filter(|name| name == wanted).count() > 1;
        if let Some(name) = NAMES.into_iter().find(is_twice) {
            return Err(self.error(format!(
                "there are two columns {name}, but there must be one"
            )));
        }
        if let Some(name) = self
            .names
            .iter()
            .find(|name| name.starts_with(PREFIX) && !NAMES.contains(&name.as_str()))
        {
            let hint = suggestion(name, &NAMES);
            return Err(self.error(format!(
                "the column {name} is not known{hint}; the file may need a newer Murmur"
            )));
        }
        Ok(self)
    }

    pub fn width(&self) -> usize {
        self.names.len()
    }

    fn error(&self, message: String) -> FileError {
        FileError::new(message).at_line(self.line)
    }
}
