//! Reads numbers as the spreadsheets of any country write them.

use crate::formats::thousands::Grouped;

/// The minus sign of typography, which some programs write in place of a hyphen.
const MINUS: char = '\u{2212}';

const FINITE: &str = "a finite number, such as -1.5";

/// Reads numbers with either decimal mark, as long as a file keeps to one.
#[derive(Default)]
pub(super) struct Numbers {
    mark: Option<char>,
    /// Whether some number could only have that mark as its decimal one.
    is_certain: bool,
    /// Known once some number could only have it between its thousands.
    thousands_mark: Option<char>,
}

impl Numbers {
    /// The error says what the cell must be.
    pub fn read(&mut self, cell: &str) -> Result<f32, &'static str> {
        let plain = finite_number(cell);
        // Only a file that marks thousands pays for the search.
        if (plain.is_none() || self.thousands_mark.is_some())
            && let Some(grouped) = self.grouped(unsigned(cell))
        {
            return self.read_grouped(&grouped, cell.starts_with(['-', MINUS]));
        }
        let number = plain.ok_or(FINITE)?;
        if let Some(mark) = ['.', ','].into_iter().find(|mark| cell.contains(*mark)) {
            self.keep_to(mark)?;
            self.is_certain = self.is_certain || mark == '.' || !may_be_thousands(cell);
        }
        Ok(number)
    }

    /// A spreadsheet may have added `.0`, or marks for thousands.
    pub fn whole_number(&self, cell: &str) -> Option<u64> {
        if let Some(grouped) = self.grouped(cell) {
            let is_whole = grouped.fraction.bytes().all(|digit| digit == b'0');
            return grouped.whole.parse().ok().filter(|_| is_whole);
        }
        let digits = match cell.split_once(['.', ',']) {
            Some((digits, "0" | "00")) => digits,
            _ => cell,
        };
        digits.parse().ok()
    }

    /// Whether there have been commas, and each could be the one in 1,250.
    pub fn are_ambiguous(&self) -> bool {
        self.mark == Some(',') && !self.is_certain
    }

    /// `1,250` counts only in a file that is known to have commas between its thousands.
    fn grouped<'a>(&self, digits: &'a str) -> Option<Grouped<'a>> {
        Grouped::parse(digits)
            .filter(|grouped| !grouped.may_be_decimal || self.thousands_mark == Some(grouped.mark))
    }

    fn read_grouped(&mut self, grouped: &Grouped, is_negative: bool) -> Result<f32, &'static str> {
        let sign = if is_negative { "-" } else { "" };
        let plain = format!("{sign}{}.{}", grouped.whole, grouped.fraction);
        let number = finite_number(&plain).ok_or(FINITE)?;
        if let Some(mark) = grouped.decimal_mark {
            self.keep_to(mark)?;
            self.is_certain = true;
        }
        self.thousands_mark = Some(grouped.mark);
        Ok(number)
    }

    fn keep_to(&mut self, mark: char) -> Result<(), &'static str> {
        if *self.mark.get_or_insert(mark) != mark {
            return Err("written with the decimal mark of the numbers before it, \
                and no mark for thousands");
        }
        Ok(())
    }
}

fn finite_number(cell: &str) -> Option<f32> {
    let number: f32 = match cell.parse() {
        Ok(number) => number,
        Err(_) => cell.replace(MINUS, "-").replace(',', ".").parse().ok()?,
    };
    number.is_finite().then_some(number)
}

fn unsigned(cell: &str) -> &str {
    cell.strip_prefix(['-', '+', MINUS]).unwrap_or(cell)
}

fn may_be_thousands(cell: &str) -> bool {
    Grouped::parse(unsigned(cell)).is_some()
}
