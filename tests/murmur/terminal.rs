//! `murmur watch`, in a real pseudo-terminal.

use std::{
    io::{Read, Write},
    sync::{Arc, Mutex},
};

use base64::prelude::*;
use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};
use tiny_skia::Pixmap;

use crate::support::wait_for;

struct Terminal {
    master: Box<dyn MasterPty + Send>,
    keyboard: Box<dyn Write + Send>,
    child: Box<dyn Child + Send + Sync>,
    seen: Arc<Mutex<(Vec<u8>, vt100::Parser)>>,
}

impl Terminal {
    fn run(arguments: &str, variables: &[(&str, &str)]) -> Self {
        let pair = native_pty_system()
            .openpty(PtySize {
                rows: 31,
                cols: 100,
                ..Default::default()
            })
            .unwrap();
        let mut command = CommandBuilder::new(env!("CARGO_BIN_EXE_murmur"));
        command.args(arguments.split_whitespace());
        command.env_clear();
        variables
            .iter()
            .for_each(|(name, value)| command.env(name, value));
        let child = pair.slave.spawn_command(command).unwrap();
        let (seen, mut reader) = (
            Arc::new(Mutex::new((Vec::new(), vt100::Parser::new(31, 100, 0)))),
            pair.master.try_clone_reader().unwrap(),
        );
        let shared = seen.clone();
        std::thread::spawn(move || {
            let mut buffer = [0; 1 << 16];
            while let Ok(count @ 1..) = reader.read(&mut buffer) {
                let mut seen = shared.lock().unwrap();
                seen.0.extend(&buffer[..count]);
                seen.1.process(&buffer[..count]);
            }
        });
        Self {
            keyboard: pair.master.take_writer().unwrap(),
            master: pair.master,
            child,
            seen,
        }
    }

    fn screen(&self) -> vt100::Screen {
        self.seen.lock().unwrap().1.screen().clone()
    }

    fn output(&self) -> String {
        String::from_utf8_lossy(&self.seen.lock().unwrap().0).into_owned()
    }

    /// The step counter, once this row shows it along with these words.
    fn step_in_row(&self, row: usize, words: &str) -> u64 {
        let line = || {
            self.screen()
                .rows(0, 200)
                .nth(row)
                .filter(|line| line.contains(words))
        };
        wait_for("the status line", || {
            line()?
                .strip_prefix("step ")?
                .split(' ')
                .next()?
                .parse()
                .ok()
        })
    }

    fn press(&mut self, keys: &str) {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
    }

    fn assert_given_back(&mut self) {
        assert!(self.child.wait().unwrap().success());
        wait_for("the screen", || {
            (!self.screen().alternate_screen() && !self.screen().hide_cursor()).then_some(())
        });
        assert!(format!("{:?}", self.master.get_termios().unwrap().local_flags).contains("ICANON"));
    }
}

#[test]
fn characters_move_pause_step_follow_a_resize_and_quit() {
    let mut terminal = Terminal::run("watch classic", &[("TERM", "xterm-256color")]);
    wait_for("some steps", || {
        (terminal.step_in_row(30, "space pauses") > 6).then_some(())
    });
    terminal.press(" ");
    let (paused_at, screen) = (terminal.step_in_row(30, "paused"), terminal.screen());
    assert!(screen.alternate_screen() && screen.hide_cursor());
    assert!(
        screen
            .contents()
            .chars()
            .filter(|character| ('←'..='↙').contains(character))
            .count()
            > 40
    );
    assert_eq!(screen.cell(0, 0).unwrap().bgcolor(), vt100::Color::Idx(231));
    terminal.press("n");
    wait_for("one step", || {
        (terminal.step_in_row(30, "paused") == paused_at + 1).then_some(())
    });
    terminal
        .seen
        .lock()
        .unwrap()
        .1
        .screen_mut()
        .set_size(12, 60);
    terminal
        .master
        .resize(PtySize {
            rows: 12,
            cols: 60,
            ..Default::default()
        })
        .unwrap();
    assert_eq!(terminal.step_in_row(11, "paused"), paused_at + 1);
    terminal.press("q");
    terminal.assert_given_back();
}

#[test]
fn plain_murmur_falls_back_to_the_terminal_and_ends_on_ctrl_c_or_a_signal() {
    for by_signal in [false, true] {
        let mut terminal = Terminal::run("", &[]);
        terminal.step_in_row(30, "q quits");
        assert!(
            terminal.output().contains("no display")
                && terminal
                    .screen()
                    .contents()
                    .chars()
                    .any(|dots| ('\u{2801}'..='\u{28ff}').contains(&dots))
        );
        if by_signal {
            std::process::Command::new("sh")
                .args([
                    "-c",
                    &format!("kill -INT {}", terminal.child.process_id().unwrap()),
                ])
                .status()
                .unwrap();
        } else {
            terminal.press("\x03");
        }
        terminal.assert_given_back();
    }
}

#[test]
fn inline_images_decode_to_the_flock() {
    for (variable, start, end) in [
        (("TERM_PROGRAM", "iTerm.app"), "\x1b]1337;File=", "\x07"),
        (("TERM", "xterm-kitty"), "\x1b_G", "\x1b\\"),
    ] {
        let mut terminal = Terminal::run("watch classic --steps 2", &[variable]);
        terminal.assert_given_back();
        let (output, mut text, mut pictures) = (terminal.output(), String::new(), Vec::new());
        for code in output
            .split(start)
            .skip(1)
            .map(|rest| rest.split_once(end).unwrap().0)
        {
            let Some((keys, data)) = code.rsplit_once([':', ';']) else {
                continue;
            };
            assert!(!keys.contains("m=") || data.len() <= 4096);
            text += data;
            if !keys.contains("m=1") {
                pictures.push(
                    Pixmap::decode_png(&BASE64_STANDARD.decode(std::mem::take(&mut text)).unwrap())
                        .unwrap(),
                );
            }
        }
        assert!(
            pictures.len() == 2
                && pictures[0] != pictures[1]
                && (pictures[0].width(), pictures[0].height()) == (800, 480)
        );
        let dark = pictures[0]
            .pixels()
            .iter()
            .filter(|pixel| pixel.red() < 100)
            .count();
        assert!(
            (1500..4000).contains(&dark),
            "{dark} dark pixels for 75 chevrons"
        );
    }
}
