//! Reads a state, a line at a time.

use std::path::Path;

use bevy::log::warn;

use super::{
    columns::Column,
    extra_rows::ExtraRows,
    header::{FileColumn, Header},
    row::Row,
};
use crate::{
    flock::{
        Flock, MOST_BOIDS,
        boid_state::{BoidState, Carried},
    },
    formats::{error::FileError, text::Lines},
    scene::saved_state::{SavedFlock, SavedState},
};

/// Room for the most boids that a scene may have, with every column.
const MOST_BYTES: u64 = 8 << 30;

const MOST_STEPS: u64 = 1 << 53;

/// Leaves room to number all the rows that may follow.
const HIGHEST_ID: u32 = u32::MAX - MOST_BOIDS;

/// What to do with the rows of flocks beyond those that are asked for.
#[derive(Clone, Copy)]
pub(super) enum OtherFlocks {
    Refuse,
    Skip,
}

/// Reads the boids of these flocks, the main one first.
pub(super) fn read(
    path: &Path,
    flocks: &[&Flock],
    other_flocks: OtherFlocks,
) -> Result<SavedState, FileError> {
    let (state, notes) = Lines::open(path, MOST_BYTES)
        .and_then(|lines| read_lines(lines, flocks, other_flocks))
        .map_err(|error| error.in_file(path))?;
    for note in notes {
        warn!("{}", note.in_file(path));
    }
    Ok(state)
}

/// Also returns what the user should know about how it was read.
fn read_lines(
    mut lines: Lines,
    flocks: &[&Flock],
    other_flocks: OtherFlocks,
) -> Result<(SavedState, Vec<FileError>), FileError> {
    let header = Header::find(&mut lines, &Column::required(flocks[0].is_3d()))?;
    let mut reader = StateReader::new(&header, flocks, other_flocks);
    let mut extra_rows = ExtraRows::new(&header);
    let mut row = Row::new(&header);
    let mut number = lines.number();
    while let Some(line) = lines.next_line()? {
        number += 1;
        row.start(&line).map_err(at_line(number))?;
        if row.is_blank() || extra_rows.takes(row.cells(), &line, number) {
            continue;
        }
        for held in extra_rows.release_before(number) {
            row.start(&held.line).map_err(at_line(held.number))?;
            reader.add_line(&mut row, held.number)?;
            row.start(&line).map_err(at_line(number))?;
        }
        reader.add_line(&mut row, number)?;
    }
    // Spreadsheets separate with semicolons exactly where the comma is the decimal mark.
    if let Some(line) = reader.first_ambiguous_line
        && row.commas_are_ambiguous()
        && header.delimiter != b';'
    {
        let message = "the comma in a number here may mark decimals or thousands; \
            write numbers as 1.25 or 1250";
        return Err(FileError::new(message).at_line(line));
    }
    let state = SavedState {
        step: reader.step.unwrap_or(0),
        flocks: reader.saved,
    };
    Ok((state, extra_rows.into_notes()))
}

fn at_line(number: u64) -> impl Fn(String) -> FileError {
    move |message| FileError::new(message).at_line(number)
}

/// Gathers a state from rows.
struct StateReader<'a> {
    layout: Layout,
    flocks: &'a [&'a Flock],
    highest_flock_number: u64,
    saved: Vec<Option<SavedFlock>>,
    step: Option<u64>,
    rows: u32,
    first_ambiguous_line: Option<u64>,
}

impl<'a> StateReader<'a> {
    fn new(header: &Header, flocks: &'a [&'a Flock], other_flocks: OtherFlocks) -> Self {
        // The main flock comes from the file, even if that has no row for it.
        let mut saved = vec![None; flocks.len()];
        saved[0] = Some(SavedFlock::default());
        Self {
            layout: Layout::new(header),
            flocks,
            highest_flock_number: match other_flocks {
                OtherFlocks::Refuse => flocks.len() as u64 - 1,
                OtherFlocks::Skip => u32::MAX.into(),
            },
            saved,
            step: None,
            rows: 0,
            first_ambiguous_line: None,
        }
    }

    fn add_line(&mut self, row: &mut Row, number: u64) -> Result<(), FileError> {
        self.add_row(row).map_err(at_line(number))?;
        if row.commas_are_ambiguous() {
            self.first_ambiguous_line.get_or_insert(number);
        }
        Ok(())
    }

    fn add_row(&mut self, row: &mut Row) -> Result<(), String> {
        row.check_width()?;
        self.read_step(row)?;
        let number = row
            .whole_number(self.layout.flock, self.highest_flock_number)
            .map_err(|message| message + ", the number of one of the scene's flocks")?
            .unwrap_or(0) as usize;
        self.rows += 1;
        if self.rows > MOST_BOIDS {
            return Err(format!(
                "there are too many rows: a scene may have {MOST_BOIDS} boids"
            ));
        }
        let Some(flock) = self.flocks.get(number) else {
            return Ok(());
        };
        let saved = self.saved[number].get_or_insert_default();
        add_to_flock(saved, row, &self.layout, flock.is_3d())
    }

    fn read_step(&mut self, row: &Row) -> Result<(), String> {
        let Some(step) = row.whole_number(self.layout.step, MOST_STEPS)? else {
            return Ok(());
        };
        let first_step = *self.step.get_or_insert(step);
        if step != first_step {
            let name = Column::Step.name();
            return Err(format!(
                "{name} is {step}, but must be the same in every row"
            ));
        }
        Ok(())
    }
}

/// Where a file has each value, looked up once for all its rows.
struct Layout {
    position: Vec<FileColumn>,
    velocity: Vec<FileColumn>,
    carried: [Vec<FileColumn>; Carried::COUNT],
    keepsake: Vec<FileColumn>,
    step: FileColumn,
    flock: FileColumn,
    id: FileColumn,
    next_id: FileColumn,
}

impl Layout {
    fn new(header: &Header) -> Self {
        let locate = |column| header.locate(column);
        Self {
            position: Column::position().map(locate).collect(),
            velocity: Column::velocity().map(locate).collect(),
            carried: Carried::ALL.map(|carried| Column::carried(carried).map(locate).collect()),
            keepsake: Column::keepsake().map(locate).collect(),
            step: locate(Column::Step),
            flock: locate(Column::Flock),
            id: locate(Column::Id),
            next_id: locate(Column::NextId),
        }
    }
}

fn add_to_flock(
    saved: &mut SavedFlock,
    row: &mut Row,
    layout: &Layout,
    is_3d: bool,
) -> Result<(), String> {
    if let Some(next_id) = row.whole_number(layout.next_id, u32::MAX.into())? {
        saved.next_id = saved.next_id.max(next_id as u32);
        // Such a row stands for a flock with no boids.
        if !has_boid(row, layout) {
            return Ok(());
        }
    }
    let id = read_id(row, layout, saved.boids.last())?;
    let boid = read_boid(row, layout, id, is_3d)?;
    if saved.boids.try_reserve(1).is_err() {
        return Err("there is not enough memory for so many boids".into());
    }
    saved.boids.push(boid);
    saved.next_id = saved.next_id.max(id + 1);
    Ok(())
}

fn has_boid(row: &Row, layout: &Layout) -> bool {
    let mut motion = layout.position.iter().chain(&layout.velocity);
    motion.any(|column| row.has(*column)) || row.has(layout.id)
}

/// A row with no id gets the one after that of the flock's previous boid.
fn read_id(row: &Row, layout: &Layout, previous: Option<&BoidState>) -> Result<u32, String> {
    let lowest = previous.map_or(0, |boid| boid.id + 1);
    let written = row.whole_number(layout.id, HIGHEST_ID.into())?;
    let id = written.map_or(lowest, |id| id as u32);
    if id < lowest {
        let allowed =
            "above that of the flock's row before; without the column, rows are numbered anew";
        return Err(row.must_be(layout.id, allowed));
    }
    Ok(id)
}

fn read_boid(row: &mut Row, layout: &Layout, id: u32, is_3d: bool) -> Result<BoidState, String> {
    let mut boid = BoidState {
        id,
        ..BoidState::default()
    };
    row.read_into(boid.position.as_mut(), &layout.position, is_3d)?;
    row.read_into(boid.velocity.as_mut(), &layout.velocity, is_3d)?;
    for (carried, columns) in Carried::ALL.into_iter().zip(&layout.carried) {
        row.read_into(carried.numbers_mut(&mut boid), columns, is_3d)?;
    }
    if layout.keepsake.iter().any(|column| row.has(*column)) {
        row.read_into(boid.keepsake.insert([0.0; 4]), &layout.keepsake, is_3d)?;
    }
    Ok(boid)
}
