//! Colours and other escape codes in a terminal.

use std::io::{self, IsTerminal};

use bevy::log::{BoxedFmtLayer, tracing_subscriber::fmt::Layer};

/// Writes Bevy's log, in colour only where that is understood.
pub fn log() -> BoxedFmtLayer {
    let layer = Layer::default().with_writer(io::stderr);
    if io::stderr().is_terminal() && takes_escape_codes() {
        Box::new(layer)
    } else {
        Box::new(layer.with_ansi(false))
    }
}

/// A Windows console prints them as text until it is told not to, which this does.
pub fn takes_escape_codes() -> bool {
    #[cfg(windows)]
    return crossterm::ansi_support::supports_ansi();
    #[cfg(not(windows))]
    true
}
