//! Lets a command end in good order when it is told to stop.

use std::{
    io,
    sync::{Arc, atomic::AtomicBool},
};

/// A flag that Ctrl-C or a request to end sets. A second one ends the program at once.
pub fn catch_signals() -> io::Result<Arc<AtomicBool>> {
    let interrupted = Arc::new(AtomicBool::new(false));
    for signal in signal_hook::consts::TERM_SIGNALS {
        signal_hook::flag::register_conditional_shutdown(*signal, 1, interrupted.clone())?;
        signal_hook::flag::register(*signal, interrupted.clone())?;
    }
    #[cfg(windows)]
    signal_hook::flag::register(signal_hook::consts::SIGBREAK, interrupted.clone())?;
    // A terminal that closes counts too. Under nohup there is none, and the signal stays ignored.
    #[cfg(unix)]
    if io::IsTerminal::is_terminal(&io::stderr()) {
        signal_hook::flag::register(signal_hook::consts::SIGHUP, interrupted.clone())?;
    }
    // Caught, a limit on the size of files is an error like a full disk, and the draft is cleared
    // away.
    #[cfg(unix)]
    signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default())?;
    Ok(interrupted)
}
