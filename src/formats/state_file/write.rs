//! Writes a state, with only the columns that its scene needs.

use std::io::{self, Write};

use super::header::*;
use crate::{
    model::{flock::Flock, motion::Integrator, start::BoidState},
    scene::{FlockScene, saved_state::SavedState},
};

pub(super) fn write_boids(
    out: &mut impl Write,
    flock: &Flock,
    boids: &[BoidState],
) -> io::Result<()> {
    let columns = motion_columns(flock.is_3d());
    write_header(out, columns, "")?;
    boids
        .iter()
        .try_for_each(|boid| write_row(out, columns, Some(boid), [0; 3], ""))
}

pub(super) fn write_state(
    out: &mut impl Write,
    state: &SavedState,
    scene: &FlockScene,
) -> io::Result<()> {
    let flocks = || {
        (0..)
            .zip(scene.flocks().zip(&state.flocks))
            .filter_map(|(at, (flock, saved))| Some((at, flock, saved.as_ref()?)))
    };
    let (is_3d, has_others) = (
        scene.flocks().any(Flock::is_3d),
        !scene.other_flocks.is_empty(),
    );
    let marks_empty_flocks =
        has_others || !scene.emitters.is_empty() || flocks().any(|(.., saved)| saved.next_id > 0);
    let mut columns = motion_columns(is_3d).to_vec();
    if scene
        .flocks()
        .any(|flock| flock.integrator == Integrator::Verlet)
    {
        columns.extend((ACCELERATION..).take(if is_3d { 3 } else { 2 }));
    }
    if flocks().any(|(.., saved)| saved.boids.iter().any(|boid| boid.keepsake.is_some())) {
        columns.extend(KEEPSAKE..STEP);
    }
    columns.extend([STEP].into_iter().chain(has_others.then_some(FLOCK)));
    if flocks().any(|(.., saved)| {
        saved.next_id as usize != saved.boids.len()
            || (marks_empty_flocks && saved.boids.is_empty())
    }) {
        columns.extend([ID, NEXT_ID]);
    }
    write_header(out, &columns, if has_others { ",flock" } else { "" })?;
    for (number, flock, saved) in flocks() {
        let name = if has_others {
            format!(",{}", as_text(&flock.name))
        } else {
            String::new()
        };
        let shared = [state.step, number, saved.next_id.into()];
        if saved.boids.is_empty() && marks_empty_flocks {
            write_row(out, &columns, None, shared, &name)?;
        }
        saved
            .boids
            .iter()
            .try_for_each(|boid| write_row(out, &columns, Some(boid), shared, &name))?;
    }
    Ok(())
}

fn write_header(out: &mut impl Write, columns: &[usize], more: &str) -> io::Result<()> {
    writeln!(
        out,
        "{}{more}",
        columns
            .iter()
            .map(|column| NAMES[*column])
            .collect::<Vec<_>>()
            .join(",")
    )
}

fn write_row(
    out: &mut impl Write,
    columns: &[usize],
    boid: Option<&BoidState>,
    [step, flock, next_id]: [u64; 3],
    more: &str,
) -> io::Result<()> {
    for &column in columns {
        if column != POSITION {
            out.write_all(b",")?;
        }
        match (column, boid) {
            (STEP, _) => write!(out, "{step}"),
            (FLOCK, _) => write!(out, "{flock}"),
            (NEXT_ID, _) => write!(out, "{next_id}"),
            (_, None) => Ok(()),
            (ID, Some(boid)) => write!(out, "{}", boid.id),
            (KEEPSAKE.., Some(boid)) => boid
                .keepsake
                .map_or(Ok(()), |kept| write!(out, "{}", kept[column - KEEPSAKE])),
            (_, Some(boid)) => {
                write!(
                    out,
                    "{}",
                    [boid.position, boid.velocity, boid.last_acceleration][column / 3][column % 3]
                )
            }
        }?;
    }
    writeln!(out, "{more}")
}

/// A cell that a spreadsheet shows as it is, and never takes for a formula, a number or a date.
fn as_text(name: &str) -> String {
    let is_word = name.starts_with(char::is_alphabetic)
        && !["true", "false"].contains(&name.to_lowercase().as_str());
    // Where the separator is a semicolon, a spreadsheet starts a new cell after one, whatever the quotes.
    let line = name
        .replace(char::is_control, " ")
        .replace(';', ";'")
        .replace('"', "\"\"");
    format!("\"{}{line}\"", if is_word { "" } else { "'" })
}
