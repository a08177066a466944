//! Lets a command end in good order when it is told to stop.

use std::{
    io,
    sync::{Arc, atomic::AtomicBool},
};

/// A flag that Ctrl-C or a request to end sets. A second one ends the program at once.
#[cfg(unix)]
pub fn catch_signals() -> io::Result<Arc<AtomicBool>> {
    let interrupted = Arc::new(AtomicBool::new(false));
    for signal in signal_hook::consts::TERM_SIGNALS {
        signal_hook::flag::register_conditional_shutdown(*signal, 1, interrupted.clone())?;
        signal_hook::flag::register(*signal, interrupted.clone())?;
    }
    // A terminal that closes counts too. Under nohup there is none, and the signal stays ignored.
    if io::IsTerminal::is_terminal(&io::stderr()) {
        signal_hook::flag::register(signal_hook::consts::SIGHUP, interrupted.clone())?;
    }
    // Caught, a limit on the size of files is an error like a full disk, and the draft is cleared
    // away.
    signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default())?;
    Ok(interrupted)
}

/// The same for Ctrl-C and Ctrl-Break. `signal-hook` would go through the C library, and crashes
/// with Wine's.
#[cfg(windows)]
pub fn catch_signals() -> io::Result<Arc<AtomicBool>> {
    let interrupted = Arc::new(AtomicBool::new(false));
    let flag = interrupted.clone();
    let handler = move || {
        if flag.swap(true, std::sync::atomic::Ordering::SeqCst) {
            std::process::exit(1);
        }
    };
    ctrlc::set_handler(handler).map_err(io::Error::other)?;
    Ok(interrupted)
}
