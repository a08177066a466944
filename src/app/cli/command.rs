//! Picks the command, and turns its failure into a message and an exit code.

use std::{
    io::{self, IsTerminal, Write},
    process::ExitCode,
};

use bevy_murmur::FlockScene;
use clap::Parser;

use super::{
    args::{self, Args, Command},
    bench, desktop,
    failure::{Failure, Outcome},
    launch::Launch,
    run, watch,
};
use crate::app::shared::{scenes, stderr::tell};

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
        return Ok(out.write_all(
            scenes::preset(name)
                .map_err(Failure::Misuse)?
                .to_toml()
                .as_bytes(),
        )?);
    }
    for name in FlockScene::preset_names() {
        writeln!(
            out,
            "{name:<12} {}",
            scenes::preset(name).map_err(Failure::Misuse)?.description
        )?;
    }
    Ok(())
}
