//! Reads a state, a line at a time.

use std::path::Path;

use bevy::prelude::*;

use super::{
    cells::{Cells, Numbers},
    header::*,
};
use crate::{
    formats::{error::FileError, text::Lines},
    model::{
        flock::{Flock, MOST_BOIDS},
        motion::is_sane,
        start::BoidState,
    },
    scene::saved_state::{SavedFlock, SavedState},
};

/// Room for the most boids that a scene may have, with every column.
const MOST_BYTES: u64 = 8 << 30;

pub(super) fn read(
    path: &Path,
    flocks: &[&Flock],
    skips_other_flocks: bool,
) -> Result<SavedState, FileError> {
    let state =
        Lines::open(path, MOST_BYTES).and_then(|lines| parse(lines, flocks, skips_other_flocks));
    state.map_err(|error| error.in_file(path))
}

fn parse(
    mut lines: Lines,
    flocks: &[&Flock],
    skips_other_flocks: bool,
) -> Result<SavedState, FileError> {
    let header = Header::find(&mut lines, flocks[0])?;
    let mut row = Row {
        cells: Cells::new(header.delimiter),
        numbers: default(),
        header,
    };
    let mut state = SavedState {
        step: 0,
        flocks: vec![None; flocks.len()],
    };
    state.flocks[0] = Some(default());
    let (mut rows, mut step, mut first_doubt) = (0, None, None);
    while let Some(line) = lines.next_line()? {
        let fault = row.cells.split(&line);
        let mut take_row = || {
            if let Some(fault) = fault {
                return Err(fault.to_owned());
            } else if (0..row.cells.count()).all(|place| row.cells.get(place).is_empty()) {
                return Ok(());
            }
            row.check_width()?;
            if let Some(now) = row
                .whole(STEP, 1 << 53)?
                .filter(|now| *step.get_or_insert(*now) != *now)
            {
                return Err(format!(
                    "{} is {now}, but must be the same in every row",
                    NAMES[STEP]
                ));
            }
            let most = if skips_other_flocks {
                u32::MAX.into()
            } else {
                flocks.len() as u64 - 1
            };
            let flock = row
                .whole(FLOCK, most)
                .map_err(|why| why + ", the number of one of the scene's flocks")?;
            let number = flock.unwrap_or(0) as usize;
            rows += 1;
            match state.flocks.get_mut(number) {
                _ if rows > MOST_BOIDS => Err(format!(
                    "there are too many rows: a scene may have {MOST_BOIDS} boids"
                )),
                Some(saved) => row.add_to(saved.get_or_insert_default(), flocks[number]),
                None => Ok(()),
            }
        };
        take_row().map_err(|message| FileError::new(message).at_line(lines.number))?;
        first_doubt = first_doubt.or(row.numbers.are_ambiguous().then_some(lines.number));
    }
    // Spreadsheets separate with semicolons exactly where the comma is the decimal mark.
    if let Some(line) =
        first_doubt.filter(|_| row.numbers.are_ambiguous() && row.header.delimiter != b';')
    {
        let message = "the comma in a number here may mark decimals or thousands; write numbers as 1.25 or 1250";
        return Err(FileError::new(message).at_line(line));
    }
    state.step = step.unwrap_or(0);
    Ok(state)
}

struct Row {
    header: Header,
    cells: Cells,
    numbers: Numbers,
}

impl Row {
    fn cell(&self, column: usize) -> &str {
        self.header.places[column].map_or("", |place| self.cells.get(place))
    }

    fn refusal(&self, column: usize, wanted: &str) -> String {
        format!(
            "{} is \"{}\", but must be {wanted}",
            NAMES[column],
            self.cell(column)
        )
    }

    fn check_width(&self) -> Result<(), String> {
        let (found, named) = (self.cells.count(), self.header.width());
        if (named..found).all(|place| self.cells.get(place).is_empty()) {
            return Ok(());
        }
        Err(format!(
            "there are {found} values, but the header names {named}"
        ))
    }

    /// Nothing if the cell is empty. A spreadsheet may have added `.0`.
    fn whole(&self, column: usize, most: u64) -> Result<Option<u64>, String> {
        let cell = self.cell(column);
        let digits = cell
            .split_once(['.', ','])
            .filter(|(_, rest)| ["0", "00"].contains(rest))
            .map_or(cell, |parts| parts.0);
        let number = digits.parse().ok().filter(|number| *number <= most);
        if number.is_none() && !cell.is_empty() {
            return Err(self.refusal(column, &format!("a whole number from 0 to {most}")));
        }
        Ok(number)
    }

    fn number(&mut self, column: usize, is_needed: bool) -> Result<f32, String> {
        let cell = self.header.places[column].map_or("", |place| self.cells.get(place));
        if cell.is_empty() && !is_needed {
            return Ok(0.0);
        }
        self.numbers
            .read(cell)
            .map_err(|wanted| self.refusal(column, wanted))
    }

    fn vector(&mut self, first: usize, flock: &Flock) -> Result<Vec3, String> {
        let is_needed = first != ACCELERATION;
        let (x, y) = (
            self.number(first, is_needed)?,
            self.number(first + 1, is_needed)?,
        );
        let vector = Vec3::new(x, y, self.number(first + 2, is_needed && flock.is_3d())?);
        if vector.z != 0.0 && !flock.is_3d() {
            Err(self.refusal(first + 2, "0 in a 2D world; set world.size=[w,h,d] for 3D"))
        } else if !is_sane(vector) {
            Err(self.refusal(first + vector.abs().max_position(), "well below 1e15"))
        } else {
            Ok(vector)
        }
    }

    fn add_to(&mut self, saved: &mut SavedFlock, flock: &Flock) -> Result<(), String> {
        let next_id = self.whole(NEXT_ID, u32::MAX.into())?;
        saved.next_id = saved.next_id.max(next_id.unwrap_or(0) as u32);
        // Such a row stands for a flock with no boids.
        if next_id.is_some()
            && (POSITION..ACCELERATION)
                .chain([ID])
                .all(|column| self.cell(column).is_empty())
        {
            return Ok(());
        }
        let least_id = saved.boids.last().map_or(0, |last| last.id + 1);
        let id = self
            .whole(ID, u64::from(u32::MAX - MOST_BOIDS))?
            .map_or(least_id, |id| id as u32);
        if id < least_id {
            return Err(self.refusal(
                ID,
                "above that of the flock's row before; without the column, rows are numbered anew",
            ));
        }
        let mut boid = BoidState::new(self.vector(POSITION, flock)?, self.vector(VELOCITY, flock)?);
        (boid.id, boid.last_acceleration) = (id, self.vector(ACCELERATION, flock)?);
        if !self.cell(KEEPSAKE).is_empty() {
            for (column, number) in (KEEPSAKE..).zip(boid.keepsake.insert([0.0; 4])) {
                *number = self.number(column, false)?;
            }
        }
        saved
            .boids
            .try_reserve(1)
            .map_err(|_| "there is not enough memory for so many boids")?;
        saved.boids.push(boid);
        saved.next_id = saved.next_id.max(id + 1);
        Ok(())
    }
}
