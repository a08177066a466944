//! Picks the command, and turns its failure into a message and an exit code.

use std::{
    error::Error,
    io::{self, IsTerminal, Write},
    process::ExitCode,
    sync::{Arc, atomic::AtomicBool},
};

use bevy_murmur::{FileError, FlockScene};
use clap::Parser;

use super::{
    args::{self, Args, Command},
    bench, desktop,
    launch::{self, Launch},
    run, watch,
};

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    /// The command line is wrong.
    #[error("{0}")]
    Misuse(String),
    #[error("{0}")]
    Failed(String),
    #[error(transparent)]
    File(#[from] FileError),
    #[error(transparent)]
    Output(#[from] io::Error),
}

pub type Outcome<T = ()> = Result<T, Failure>;

impl Failure {
    pub fn is_closed_pipe(&self) -> bool {
        let cause = match self {
            Self::Output(error) => Some(error),
            Self::File(error) => error.source().and_then(|cause| cause.downcast_ref()),
            _ => None,
        };
        cause.is_some_and(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
    }
}

/// Unlike `eprintln!`, this does not panic when nobody is listening.
pub fn tell(message: String) {
    writeln!(io::stderr(), "{message}").ok();
}

pub fn main() -> ExitCode {
    match dispatch(Args::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        // As in `murmur presets classic | head`.
        Err(failure) if failure.is_closed_pipe() => ExitCode::SUCCESS,
        Err(failure) => {
            tell(format!("error: {failure}"));
            ExitCode::from(if matches!(failure, Failure::Misuse(_)) {
                2
            } else {
                1
            })
        }
    }
}

/// A flag that Ctrl-C or a request to end sets. A second one ends the program at once.
pub fn catch_signals() -> io::Result<Arc<AtomicBool>> {
    let interrupted = Arc::new(AtomicBool::new(false));
    for signal in signal_hook::consts::TERM_SIGNALS {
        signal_hook::flag::register_conditional_shutdown(*signal, 1, interrupted.clone())?;
        signal_hook::flag::register(*signal, interrupted.clone())?;
    }
    // A terminal that closes counts too. Under nohup there is none, and the signal stays ignored.
    #[cfg(unix)]
    if io::stderr().is_terminal() {
        signal_hook::flag::register(signal_hook::consts::SIGHUP, interrupted.clone())?;
    }
    // Caught, a limit on the size of files is an error like a full disk, and the draft is cleared away.
    #[cfg(unix)]
    signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default())?;
    Ok(interrupted)
}

fn dispatch(args: Args) -> Outcome {
    match args.command {
        None => open(Launch::new(&args.scene)?),
        Some(Command::Run(args)) => run::run(Launch::new(&args.scene)?, &args),
        Some(Command::Watch(args)) => {
            watch::watch(Launch::new(&args.scene)?, args.graphics, args.steps)
        }
        Some(Command::Bench(args)) => bench::bench(&args),
        Some(Command::Presets { name }) => presets(name.as_deref()),
        Some(Command::Play(args)) => desktop::play(&args),
    }
}

/// The window, or failing that the terminal, or failing that a short run.
fn open(launch: Launch) -> Outcome {
    let why = match desktop::create(launch.threads) {
        Ok(app) => return desktop::explore(app, launch),
        Err(why) => why,
    };
    if io::stdout().is_terminal() {
        tell(format!(
            "No window: {why}. Playing in the terminal instead."
        ));
        return watch::watch(launch, args::Graphics::Auto, None);
    }
    let short = args::Run {
        steps: if launch.scene.flock.boids > 100_000 {
            10
        } else {
            200
        },
        ..Default::default()
    };
    tell(format!(
        "No window: {why}. There is no terminal either, so this is a run of {} steps.",
        short.steps
    ));
    run::run(launch, &short)
}

fn presets(name: Option<&str>) -> Outcome {
    let mut out = io::stdout().lock();
    if let Some(name) = name {
        return Ok(out.write_all(launch::preset(name)?.to_toml().as_bytes())?);
    }
    for name in FlockScene::preset_names() {
        writeln!(out, "{name:<12} {}", launch::preset(name)?.description)?;
    }
    Ok(())
}
