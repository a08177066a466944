//! Reads numbers as the spreadsheets of any country write them.

/// The minus sign of typography, which some programs write in place of a hyphen.
const MINUS: char = '\u{2212}';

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
        let number = finite_number(cell).ok_or("a finite number, such as -1.5")?;
        let Some(mark) = ['.', ','].into_iter().find(|mark| cell.contains(*mark)) else {
            return Ok(number);
        };
        let earlier = self.mark.replace(mark);
        if earlier.is_some_and(|earlier| earlier != mark) {
            return Err("written with the decimal mark of the numbers before it, \
                and no mark for thousands");
        }
        self.is_certain = self.is_certain || mark == '.' || !may_be_thousands(cell);
        Ok(number)
    }

    /// Whether there have been commas, and each could be the one in 1,250.
    pub fn are_ambiguous(&self) -> bool {
        self.mark == Some(',') && !self.is_certain
    }
}

/// A spreadsheet may have added `.0`.
pub(super) fn whole_number(cell: &str) -> Option<u64> {
    let digits = match cell.split_once(['.', ',']) {
        Some((digits, "0" | "00")) => digits,
        _ => cell,
    };
    digits.parse().ok()
}

fn finite_number(cell: &str) -> Option<f32> {
    let number: f32 = match cell.parse() {
        Ok(number) => number,
        Err(_) => cell.replace(MINUS, "-").replace(',', ".").parse().ok()?,
    };
    number.is_finite().then_some(number)
}

fn may_be_thousands(cell: &str) -> bool {
    let digits = cell.trim_start_matches(['-', '+', MINUS]);
    let Some((before, after)) = digits.split_once(',') else {
        return false;
    };
    (1..=3).contains(&before.len())
        && !before.starts_with('0')
        && after.len() == 3
        && after.bytes().all(|digit| digit.is_ascii_digit())
}
