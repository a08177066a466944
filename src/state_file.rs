//! Boids as CSV: a row each, with columns `x,y,vx,vy` or `x,y,z,vx,vy,vz`.

use std::{io::Write, path::Path};

use bevy::prelude::*;

use crate::{
    files::{self, FileError},
    model::{flock::Flock, start::BoidState},
};

const COLUMNS: [&str; 6] = ["x", "y", "z", "vx", "vy", "vz"];

fn columns_of(flock: &Flock) -> &'static [usize] {
    if flock.is_3d() { &[0, 1, 2, 3, 4, 5] } else { &[0, 1, 3, 4] }
}

fn header_of(flock: &Flock) -> String {
    columns_of(flock).iter().map(|&column| COLUMNS[column]).collect::<Vec<_>>().join(",")
}

/// Reads boids for a flock from a CSV file. Columns are found by name, and others are ignored.
pub fn read_boids(path: impl AsRef<Path>, flock: &Flock) -> Result<Vec<BoidState>, FileError> {
    files::lines::Lines::open(path.as_ref(), 1 << 30)
        .and_then(files::lines::Lines::into_text)
        .and_then(|text| parse(&text, flock))
        .map_err(|error| error.in_file(path.as_ref()))
}

/// Writes boids as CSV, in numbers that read back to the same bits. If that fails, any file that was there is left as it was.
pub fn write_boids(path: impl AsRef<Path>, flock: &Flock, boids: &[BoidState]) -> Result<(), FileError> {
    files::write_whole(path.as_ref(), |file| {
        writeln!(file, "{}", header_of(flock))?;
        boids.iter().try_for_each(|BoidState { position: p, velocity: v, .. }| {
            if flock.is_3d() {
                writeln!(file, "{},{},{},{},{},{}", p.x, p.y, p.z, v.x, v.y, v.z)
            } else {
                writeln!(file, "{},{},{},{}", p.x, p.y, v.x, v.y)
            }
        })
    })
}

fn parse(text: &str, flock: &Flock) -> Result<Vec<BoidState>, FileError> {
    let wanted = header_of(flock);
    let (header_line, delimiter) = find_header(text).ok_or_else(|| {
        let first: String = text.lines().next().unwrap_or_default().chars().take(60).collect();
        FileError::new(format!("found \"{first}\", but there must be a header that names the columns {wanted}"))
            .at_line(1)
    })?;
    let table = &text[text.split_inclusive('\n').take(header_line).map(str::len).sum()..];
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .flexible(true)
        .trim(csv::Trim::All)
        .from_reader(table.as_bytes());
    let in_header = |message: String| FileError::new(message).at_line(header_line as u64 + 1);
    let header = reader.headers().map_err(|error| in_header(error.to_string()))?.clone();
    let mut places = [None; 6];
    for (column, name) in COLUMNS.into_iter().enumerate() {
        let mut found = header.iter().enumerate().filter(|(_, found)| names(found, name));
        places[column] = found.next().map(|(place, _)| place);
        if found.next().is_some() {
            return Err(in_header(format!("there are two columns {name}, but there must be one")));
        }
        if places[column].is_none() && columns_of(flock).contains(&column) {
            return Err(in_header(format!("there is no column {name}, but this world needs {wanted}")));
        }
    }

    let (mut boids, mut record) = (Vec::new(), csv::StringRecord::new());
    while reader.read_record(&mut record).map_err(|error| FileError::new(error.to_string()))? {
        if record.iter().all(str::is_empty) {
            continue;
        }
        let start = record.position().map_or(0, |position| position.byte() as usize);
        let in_row = |message: String| {
            let row = table[start..].trim_start_matches(['\r', '\n']);
            FileError::new(message).at_offset(text, text.len() - row.len())
        };
        if record.iter().any(|cell| cell.contains('\n')) {
            return Err(in_row("a quote is not closed on this line, but each boid must have one line".into()));
        }
        if record.iter().skip(header.len()).any(|extra| !extra.is_empty()) {
            return Err(in_row(format!("there are {} values, but the header names {}", record.len(), header.len())));
        }
        let mut numbers = [0.0; 6];
        for (column, place) in places.iter().enumerate().filter_map(|(column, place)| Some((column, (*place)?))) {
            let (name, cell) = (COLUMNS[column], bare(record.get(place).unwrap_or_default()));
            numbers[column] = number(cell, delimiter)
                .ok_or_else(|| in_row(format!("{name} is \"{cell}\", but must be a finite number, such as -1.5")))?;
            if numbers[column] != 0.0 && !columns_of(flock).contains(&column) {
                return Err(in_row(format!(
                    "{name} is {cell}, but must be 0 in a 2D world; set world.size=[w,h,d] for 3D"
                )));
            }
        }
        boids.push(BoidState::new(Vec3::from_slice(&numbers), Vec3::from_slice(&numbers[3..])));
    }
    Ok(boids)
}

/// Without the spaces and quotes that the CSV reader leaves when a space comes first.
fn bare(cell: &str) -> &str {
    cell.trim().trim_matches('"').trim()
}

/// NumPy puts `#` before the header.
fn names(cell: &str, column: &str) -> bool {
    bare(cell.trim_start_matches('#')).eq_ignore_ascii_case(column)
}

/// The line that names the columns, which may follow a title, and the delimiter that it uses.
fn find_header(text: &str) -> Option<(usize, u8)> {
    text.lines().take(20).enumerate().find_map(|(at, line)| {
        let named = |delimiter: &u8| {
            let cells = line.split(char::from(*delimiter));
            cells.filter(|cell| COLUMNS.iter().any(|name| names(cell, name))).count() >= 2
        };
        b",;\t|".iter().copied().find(named).map(|delimiter| (at, delimiter))
    })
}

fn number(cell: &str, delimiter: u8) -> Option<f32> {
    // Spreadsheets separate with semicolons exactly where the comma is the decimal mark.
    let respelled = || cell.replace('\u{2212}', "-").replace(',', if delimiter == b';' { "." } else { "," }).parse();
    cell.parse().or_else(|_| respelled()).ok().filter(|number: &f32| number.is_finite())
}
