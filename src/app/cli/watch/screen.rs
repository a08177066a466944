//! Takes over the terminal, and gives it back however the program ends.

use std::{
    io::{self, Write},
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering::SeqCst},
    },
};

use crossterm::{
    cursor::{Hide, Show},
    execute,
    style::ResetColor,
    terminal::{self, EndSynchronizedUpdate, EnterAlternateScreen, LeaveAlternateScreen},
};

use super::images::KITTY_DELETE;
use crate::app::cli::{args::Graphics, signals::catch_signals};

static TAKEN: AtomicBool = AtomicBool::new(false);

pub struct Screen {
    graphics: Graphics,
    interrupted: Arc<AtomicBool>,
}

impl Screen {
    pub fn take(graphics: Graphics) -> io::Result<Self> {
        let interrupted = catch_signals()?;
        // Before the message is printed, or it would vanish with the alternate screen.
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            give_back(graphics);
            report(panic);
        }));
        terminal::enable_raw_mode()?;
        TAKEN.store(true, SeqCst);
        let screen = Self {
            graphics,
            interrupted,
        };
        execute!(io::stdout(), EnterAlternateScreen, Hide)?;
        Ok(screen)
    }

    /// Whether a signal has asked the program to end.
    pub fn is_interrupted(&self) -> bool {
        self.interrupted.load(SeqCst)
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        give_back(self.graphics);
    }
}

/// Errors are dropped: the terminal may be gone, and there is nowhere else to report them.
fn give_back(graphics: Graphics) {
    if TAKEN.swap(false, SeqCst) {
        if graphics == Graphics::Kitty {
            io::stdout().write_all(KITTY_DELETE).ok();
        }
        execute!(
            io::stdout(),
            EndSynchronizedUpdate,
            ResetColor,
            Show,
            LeaveAlternateScreen
        )
        .ok();
        terminal::disable_raw_mode().ok();
    }
}

#[cfg(all(test, unix))]
mod tests {
    use portable_pty::{CommandBuilder, PtySize, native_pty_system};

    use super::*;

    /// Runs itself again in a pseudo-terminal, where it panics with the screen taken.
    #[test]
    fn a_panic_gives_the_screen_back_and_shows_its_message() {
        const INSIDE: &str = "MURMUR_TEST_INSIDE_TERMINAL";
        if std::env::var_os(INSIDE).is_some() {
            let _screen = Screen::take(Graphics::Text).unwrap();
            panic!("on purpose");
        }
        let size = PtySize {
            rows: 60,
            cols: 200,
            ..Default::default()
        };
        let terminal = native_pty_system().openpty(size).unwrap();
        let mut command = CommandBuilder::new(std::env::current_exe().unwrap());
        command.args(["a_panic_gives_the_screen_back", "--nocapture"]);
        command.env(INSIDE, "1");
        command.env("RUST_BACKTRACE", "0");
        let mut child = terminal.slave.spawn_command(command).unwrap();
        drop(terminal.slave);
        let mut output = Vec::new();
        let mut reader = terminal.master.try_clone_reader().unwrap();
        reader.read_to_end(&mut output).ok();
        assert!(!child.wait().unwrap().success());
        assert!(String::from_utf8_lossy(&output).contains("\x1b[?1049h"));
        let mut parser = vt100::Parser::new(60, 200, 0);
        parser.process(&output);
        assert!(!parser.screen().alternate_screen() && !parser.screen().hide_cursor());
        assert!(parser.screen().contents().contains("on purpose"));
    }
}
