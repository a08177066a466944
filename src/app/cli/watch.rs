//! `murmur watch`: the flock in a terminal.

mod characters;
mod images;
mod screen;

use std::{
    io::{self, IsTerminal, Write},
    time::{Duration, Instant},
};

use bevy::prelude::UVec2;
use bevy_murmur::{BoidState, FlockScene};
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
    launch::{Launch, all_boids, check_flocks},
};
use crate::app::{
    painter::{Models, Painter},
    shared::console::takes_escape_codes,
};

const FRAME: Duration = Duration::from_micros(33_333);

pub fn watch(launch: Launch, graphics: Graphics, last_step: Option<u64>) -> Outcome {
    if !(io::stdout().is_terminal() && takes_escape_codes()) {
        let why = "watch needs a terminal; `murmur run --gif` writes an animation to a file";
        return Err(Failure::Failed(why.into()));
    }
    let graphics = match graphics {
        Graphics::Auto => images::detect(),
        chosen => chosen,
    };
    let scene = launch.scene.clone();
    let name = launch.name.clone();
    let first_step = launch.first_step();
    let mut run = launch.headless()?;
    let mut viewer = Viewer {
        name,
        scene: &scene,
        models: Models::load(&scene),
        graphics,
        painter: None,
        first_step,
        step: 0,
        is_paused: false,
        needs_drawing: true,
    };
    let last_step = last_step.unwrap_or(u64::MAX);
    let screen = Screen::take(graphics)?;
    while !screen.is_interrupted() {
        let deadline = Instant::now() + FRAME;
        if std::mem::take(&mut viewer.needs_drawing) {
            viewer.draw(&all_boids(&mut run))?;
        }
        if viewer.step >= last_step {
            break;
        }
        let Request::Steps(wanted) = viewer.read_keys_until(deadline)? else {
            break;
        };
        let steps = wanted.min(last_step - viewer.step);
        run.advance(steps);
        check_flocks(&run)?;
        viewer.step += steps;
        viewer.needs_drawing |= steps > 0;
    }
    Ok(())
}

struct Viewer<'a> {
    name: String,
    scene: &'a FlockScene,
    models: Models,
    graphics: Graphics,
    /// Kept for as long as the terminal keeps its size.
    painter: Option<Painter<'a>>,
    first_step: u64,
    /// Counted from `first_step`.
    step: u64,
    is_paused: bool,
    needs_drawing: bool,
}

/// What to do after a frame.
enum Request {
    Steps(u64),
    Quit,
}

impl Viewer<'_> {
    fn draw(&mut self, boids: &[Vec<BoidState>]) -> io::Result<()> {
        let (columns, rows) = match terminal::size() {
            Ok((columns, rows)) if columns > 0 && rows > 0 => (columns, rows),
            _ => (80, 24),
        };
        let status_row = rows.max(2) - 1;
        let cells = UVec2::new(columns.into(), status_row.into());
        let mut frame = Vec::new();
        queue!(frame, BeginSynchronizedUpdate, MoveTo(0, 0))?;
        if self.graphics == Graphics::Text {
            characters::draw(&mut frame, self.scene, boids, cells)?;
        } else {
            let size = images::size_for(cells);
            let painter = match &mut self.painter {
                Some(painter) if painter.size() == size => painter,
                stale => stale.insert(Painter::new(self.scene, &self.models, size)),
            };
            let picture = painter.paint(self.first_step + self.step, boids);
            images::draw(&mut frame, self.graphics, picture, cells)?;
        }
        let status = self.status(boids.iter().map(Vec::len).sum());
        let status: String = status.chars().take(usize::from(columns) - 1).collect();
        queue!(
            frame,
            ResetColor,
            MoveTo(0, status_row),
            Print(status),
            Clear(ClearType::UntilNewLine),
            EndSynchronizedUpdate
        )?;
        io::stdout().write_all(&frame)?;
        io::stdout().flush()
    }

    fn status(&self, boids: usize) -> String {
        let Self { step, name, .. } = self;
        let pause = if self.is_paused {
            "paused: space resumes"
        } else {
            "space pauses"
        };
        format!("step {step} | {pause}, n steps, q quits | {name}, {boids} boids")
    }

    fn read_keys_until(&mut self, deadline: Instant) -> io::Result<Request> {
        let mut single_steps = 0;
        while event::poll(deadline.saturating_duration_since(Instant::now()))? {
            self.needs_drawing = true;
            match event::read()? {
                Event::Key(key) if key.kind != KeyEventKind::Release => match key.code {
                    KeyCode::Char('q' | 'Q') | KeyCode::Esc => return Ok(Request::Quit),
                    KeyCode::Char('c') if key.modifiers.contains(KeyModifiers::CONTROL) => {
                        return Ok(Request::Quit);
                    }
                    KeyCode::Char(' ' | 'p') => self.is_paused = !self.is_paused,
                    KeyCode::Char('n' | '.') => {
                        self.is_paused = true;
                        single_steps += 1;
                    }
                    _ => {}
                },
                Event::Resize(..) => queue!(io::stdout(), Clear(ClearType::All))?,
                _ => {}
            }
        }
        if self.is_paused {
            Ok(Request::Steps(single_steps))
        } else {
            let due = self.scene.flock.steps_per_second() * FRAME.as_secs_f32();
            Ok(Request::Steps((due.round() as u64).clamp(1, 16)))
        }
    }
}
