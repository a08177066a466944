//! Writes a state, a row for each boid.

use std::io::{self, Write};

use super::columns::{Column, marks_empty_flocks, names};
use crate::{
    flock::{Flock, boid_state::BoidState},
    scene::{FlockScene, saved_state::SavedState},
};

/// What is the same in all the rows of a flock.
#[derive(Default)]
struct FlockCells {
    step: u64,
    number: usize,
    next_id: u32,
    name: String,
}

pub(super) fn write_boids(
    out: &mut impl Write,
    flock: &Flock,
    boids: &[BoidState],
) -> io::Result<()> {
    let columns = Column::required(flock.is_3d());
    write_header(out, &columns)?;
    let unused = FlockCells::default();
    for boid in boids {
        write_row(out, &columns, &unused, Some(boid))?;
    }
    Ok(())
}

pub(super) fn write_state(
    out: &mut impl Write,
    state: &SavedState,
    scene: &FlockScene,
) -> io::Result<()> {
    let columns = Column::for_state(state, scene);
    let marks_empty_flocks = marks_empty_flocks(state, scene);
    write_header(out, &columns)?;
    for (number, (flock, saved)) in scene.flocks().zip(&state.flocks).enumerate() {
        let Some(saved) = saved else {
            continue;
        };
        let cells = FlockCells {
            step: state.step,
            number,
            next_id: saved.next_id,
            name: text_cell(&flock.name),
        };
        if saved.boids.is_empty() && marks_empty_flocks {
            write_row(out, &columns, &cells, None)?;
        }
        for boid in &saved.boids {
            write_row(out, &columns, &cells, Some(boid))?;
        }
    }
    Ok(())
}

fn write_header(out: &mut impl Write, columns: &[Column]) -> io::Result<()> {
    writeln!(out, "{}", names(columns.iter().copied()).join(","))
}

/// With no boid, the row stands for an empty flock and has only the flock's cells.
fn write_row(
    out: &mut impl Write,
    columns: &[Column],
    flock: &FlockCells,
    boid: Option<&BoidState>,
) -> io::Result<()> {
    for (index, &column) in columns.iter().enumerate() {
        if index > 0 {
            out.write_all(b",")?;
        }
        match (column, boid) {
            (Column::Step, _) => write!(out, "{}", flock.step)?,
            (Column::Flock, _) => write!(out, "{}", flock.number)?,
            (Column::NextId, _) => write!(out, "{}", flock.next_id)?,
            (Column::FlockName, _) => out.write_all(flock.name.as_bytes())?,
            (Column::Id, Some(boid)) => write!(out, "{}", boid.id)?,
            (_, Some(boid)) => {
                if let Some(number) = column.number(boid) {
                    write!(out, "{number}")?;
                }
            }
            (_, None) => {}
        }
    }
    out.write_all(b"\n")
}

/// A cell that a spreadsheet shows as it is, and never takes for a formula, a number or a date.
fn text_cell(name: &str) -> String {
    let is_boolean = ["true", "false"].contains(&name.to_lowercase().as_str());
    let is_word = name.starts_with(char::is_alphabetic) && !is_boolean;
    let text_mark = if is_word { "" } else { "'" };
    // Where the separator is a semicolon, a spreadsheet starts a new cell after one, whatever the
    // quotes.
    let escaped = name
        .replace(char::is_control, " ")
        .replace(';', ";'")
        .replace('"', "\"\"");
    format!("\"{text_mark}{escaped}\"")
}
