//! `murmur watch`: the flock in a terminal.

mod characters;
mod images;
mod screen;

use std::{
    io::{self, IsTerminal, Write},
    time::{Duration, Instant},
};

use bevy::prelude::UVec2;
use crossterm::{
    cursor::MoveTo,
    event::{self, Event, KeyCode, KeyEventKind, KeyModifiers},
    queue,
    style::{Print, ResetColor},
    terminal::{self, BeginSynchronizedUpdate, Clear, ClearType, EndSynchronizedUpdate},
};

use self::screen::Screen;
use super::{
    args::Graphics,
    failure::{Failure, Outcome},
    launch::{Launch, all_boids, healthy},
};
use crate::app::painter::Painter;

const STEPS_PER_FRAME: u64 = 2;
const FRAME: Duration = Duration::from_micros(33_333);

pub fn watch(launch: Launch, graphics: Graphics, last_step: Option<u64>) -> Outcome {
    if !io::stdout().is_terminal() {
        return Err(Failure::Failed(
            "watch needs a terminal; `murmur run --gif` writes an animation to a file".into(),
        ));
    }
    let graphics = if graphics == Graphics::Auto {
        images::detect()
    } else {
        graphics
    };
    let (name, scene, first_step) = (
        launch.name.clone(),
        launch.scene.clone(),
        launch.first_step(),
    );
    let mut run = launch.headless()?;
    let screen = Screen::take(graphics)?;
    let (mut step, mut paused, mut stale, mut painter) = (0, false, true, None);
    while !screen.is_interrupted() {
        let deadline = Instant::now() + FRAME;
        if std::mem::take(&mut stale) {
            let (columns, rows) = terminal::size()
                .ok()
                .filter(|size| size.0 > 0 && size.1 > 0)
                .unwrap_or((80, 24));
            let (cells, boids) = (
                UVec2::new(columns.into(), rows.max(2) as u32 - 1),
                all_boids(&mut run),
            );
            let mut frame = Vec::new();
            queue!(frame, BeginSynchronizedUpdate, MoveTo(0, 0))?;
            if graphics == Graphics::Text {
                characters::draw(&mut frame, &scene, &boids, cells)?;
            } else {
                let size = images::size_for(cells);
                painter.take_if(|painter: &mut Painter| painter.size() != size);
                images::draw(
                    &mut frame,
                    graphics,
                    painter
                        .get_or_insert_with(|| Painter::new(&scene, size))
                        .paint(first_step + step, &boids),
                    cells,
                )?;
            }
            let (count, pause) = (
                boids.iter().map(Vec::len).sum::<usize>(),
                if paused {
                    "paused: space resumes"
                } else {
                    "space pauses"
                },
            );
            let status = format!("step {step} | {pause}, n steps, q quits | {name}, {count} boids");
            let status: String = status.chars().take(usize::from(columns) - 1).collect();
            queue!(
                frame,
                ResetColor,
                MoveTo(0, cells.y as u16),
                Print(status),
                Clear(ClearType::UntilNewLine),
                EndSynchronizedUpdate
            )?;
            io::stdout().write_all(&frame)?;
            io::stdout().flush()?;
        }
        if last_step.is_some_and(|last| step >= last) {
            break;
        }
        let mut single_steps = 0;
        while event::poll(deadline.saturating_duration_since(Instant::now()))? {
            stale = true;
            match event::read()? {
                Event::Key(key) if key.kind != KeyEventKind::Release => match key.code {
                    KeyCode::Char('q' | 'Q') | KeyCode::Esc => return Ok(()),
                    KeyCode::Char('c') if key.modifiers.contains(KeyModifiers::CONTROL) => {
                        return Ok(());
                    }
                    KeyCode::Char(' ' | 'p') => paused = !paused,
                    KeyCode::Char('n' | '.') => (paused, single_steps) = (true, single_steps + 1),
                    _ => {}
                },
                Event::Resize(..) => queue!(io::stdout(), Clear(ClearType::All))?,
                _ => {}
            }
        }
        let steps = if paused {
            single_steps
        } else {
            STEPS_PER_FRAME
        }
        .min(last_step.unwrap_or(u64::MAX) - step);
        run.advance(steps);
        healthy(&run)?;
        (step, stale) = (step + steps, stale || steps > 0);
    }
    Ok(())
}
