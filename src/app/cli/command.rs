//! Picks the command, and turns its failure into a message and an exit code.

use std::{
    io::{self, IsTerminal},
    process::ExitCode,
};

use clap::Parser;

use super::{
    args::{Args, Command, Graphics, Run},
    bench, desktop,
    failure::Outcome,
    launch::Launch,
    play, presets, run, watch,
};
use crate::app::shared::stderr::tell;

pub fn main() -> ExitCode {
    match dispatch(Args::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        // As in `murmur presets classic | head`.
        Err(failure) if failure.is_closed_pipe() => ExitCode::SUCCESS,
        Err(failure) => {
            tell(format!("error: {failure}"));
            failure.exit_code()
        }
    }
}

fn dispatch(args: Args) -> Outcome {
    match args.command {
        None => open(Launch::new(&args.scene)?),
        Some(Command::Run(args)) => run::run(Launch::new(&args.scene)?, &args),
        Some(Command::Watch(args)) => {
            watch::watch(Launch::new(&args.scene)?, args.graphics, args.steps)
        }
        Some(Command::Bench(args)) => bench::bench(&args),
        Some(Command::Presets { name: None }) => presets::list(),
        Some(Command::Presets { name: Some(name) }) => presets::print(&name),
        Some(Command::Play(args)) => play::play(&args),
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
        return watch::watch(launch, Graphics::Auto, None);
    }
    let is_large = launch.scene.flock.boids > 100_000;
    let steps = if is_large { 10 } else { 200 };
    tell(format!(
        "No window: {why}. There is no terminal either, so this is a run of {steps} steps."
    ));
    let args = Run {
        steps,
        ..Default::default()
    };
    run::run(launch, &args)
}
