//! A real window under Xvfb, driven with real mouse and key events.

use std::{
    collections::HashMap,
    io::{BufRead, BufReader},
    process::{Child, Command, Stdio},
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    thread,
};

use bevy::prelude::*;
use tiny_skia::Pixmap;

use crate::support::wait_for;

struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

/// What the program has logged.
#[derive(Default)]
struct Log {
    controls: HashMap<String, Rect>,
    frames: u64,
    problems: Vec<String>,
}

pub struct Desktop {
    program: Process,
    _server: Process,
    display: String,
    log: Arc<Mutex<Log>>,
    _turn: MutexGuard<'static, ()>,
}

impl Desktop {
    /// Starts the `murmur` program, and waits until it takes input.
    pub fn open(command: Command) -> Self {
        let desktop = Self::launch(command);
        desktop.frames(8);
        desktop.xdotool("search --name Murmur windowmove 0 0 windowfocus");
        desktop
    }

    pub fn launch(mut command: Command) -> Self {
        // Software drawing takes every core, so windows take turns.
        static TURN: Mutex<()> = Mutex::new(());
        let turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
        let server = Command::new("Xvfb")
            .args([
                "-displayfd",
                "1",
                "-screen",
                "0",
                "1280x720x24",
                "-nolisten",
                "tcp",
                "-noreset",
            ])
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn();
        let mut server = Process(server.expect("Xvfb, which scripts/test installs"));
        let display = format!(
            ":{}",
            BufReader::new(server.0.stdout.take().unwrap())
                .lines()
                .next()
                .unwrap()
                .unwrap()
        );
        command
            .env("DISPLAY", &display)
            .env("WINIT_X11_SCALE_FACTOR", "1")
            .env("NO_COLOR", "1")
            .env("RUST_LOG", "error,bevy_murmur=warn,murmur_ui=trace");
        let (mut program, log) = (
            Process(command.stderr(Stdio::piped()).spawn().unwrap()),
            Arc::<Mutex<Log>>::default(),
        );
        let (lines, shared) = (
            BufReader::new(program.0.stderr.take().unwrap()).lines(),
            log.clone(),
        );
        thread::spawn(move || {
            lines
                .map_while(Result::ok)
                .for_each(|line| shared.lock().unwrap().read(line))
        });
        Self {
            program,
            _server: server,
            display,
            log,
            _turn: turn,
        }
    }

    /// Lets the program finish this many frames.
    pub fn frames(&self, count: u64) {
        let until = self.log.lock().unwrap().frames + count;
        wait_for("frames", || {
            let log = self.log.lock().unwrap();
            let (frames, problems) = (log.frames, log.problems.join("\n"));
            drop(log);
            assert!(problems.is_empty(), "{problems}");
            (frames >= until).then_some(())
        });
    }

    pub fn send(&self, arguments: &str) {
        assert!(
            Command::new("xdotool")
                .args(arguments.split_whitespace())
                .env("DISPLAY", &self.display)
                .status()
                .expect("xdotool")
                .success()
        );
    }

    pub fn xdotool(&self, arguments: &str) {
        self.send(arguments);
        self.frames(3);
    }

    pub fn has(&self, control: &str) -> bool {
        self.log.lock().unwrap().controls.contains_key(control)
    }

    /// The game logs its buttons while they are shown, and not when they go.
    pub fn forget(&self, control: &str) {
        self.log.lock().unwrap().controls.remove(control);
    }

    /// Waits until a control is on screen.
    #[track_caller]
    pub fn find(&self, control: &str) -> Rect {
        wait_for(control, || {
            self.log.lock().unwrap().controls.get(control).copied()
        })
    }

    pub fn move_to(&self, point: Vec2) {
        self.xdotool(&format!("mousemove {} {}", point.x as i32, point.y as i32));
    }

    #[track_caller]
    pub fn click(&self, control: &str) {
        self.move_to(self.find(control).center());
        self.xdotool("click 1");
    }

    pub fn drag(&self, points: &[Vec2]) {
        self.move_to(points[0]);
        self.xdotool("mousedown 1");
        points[1..].iter().for_each(|point| self.move_to(*point));
        self.xdotool("mouseup 1");
    }

    pub fn picture(&self) -> Pixmap {
        let shot = Command::new("import")
            .args(["-silent", "-window", "root", "-quality", "10", "png24:-"])
            .env("DISPLAY", &self.display)
            .output()
            .expect("ImageMagick");
        Pixmap::decode_png(&shot.stdout).unwrap()
    }

    /// Stops the program meanwhile, so that a slow machine gets as long to think as a fast one.
    pub fn while_frozen(&self, think: impl FnOnce()) {
        let signal = |name: &str| {
            assert!(
                Command::new("sh")
                    .args(["-c", &format!("kill -{name} {}", self.program.0.id())])
                    .status()
                    .unwrap()
                    .success()
            )
        };
        signal("STOP");
        think();
        signal("CONT");
    }

    pub fn assert_exits(mut self) {
        assert!(wait_for("the program to end", || self.program.0.try_wait().unwrap()).success());
    }
}

impl Log {
    fn read(&mut self, line: String) {
        match line
            .split_once("murmur_ui: ")
            .map(|(_, rest)| rest.split(' ').collect::<Vec<_>>())
            .as_deref()
        {
            Some(["frame"]) => self.frames += 1,
            Some(["gone", key @ ..]) => _ = self.controls.remove(&key.join(" ")),
            Some(["control", key @ .., "at", left, top, right, bottom]) => {
                let [left, top, right, bottom] =
                    [left, top, right, bottom].map(|number| number.parse().unwrap());
                self.controls
                    .insert(key.join(" "), Rect::new(left, top, right, bottom));
            }
            // It says so when it finds no portal.
            _ if line.contains("rfd::") => {}
            _ if ["ERROR", "WARN", "panicked", "No window"]
                .iter()
                .any(|word| line.contains(word)) =>
            {
                self.problems.push(line)
            }
            _ => {}
        }
    }
}
