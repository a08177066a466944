//! Picks the command, and turns its failure into a message and an exit code.

use std::{
    io::{self, IsTerminal},
    process::ExitCode,
};

use bevy_murmur::{FlockScene, suggestion};
use clap::{CommandFactory, Parser};

use super::{
    args::{Args, Command, Graphics, Run},
    bench, desktop,
    failure::{Failure, Outcome},
    launch::{Launch, is_file},
    play, presets, run, shutdown, watch,
};
use crate::app::shared::{scenes::OPENING_PRESET, stderr::tell};

pub fn main() -> ExitCode {
    let outcome = parse().and_then(dispatch);
    shutdown::park_background_threads();
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        // As in `murmur presets classic | head`.
        Err(failure) if failure.is_closed_pipe() => ExitCode::SUCCESS,
        Err(failure) => {
            tell(format!("error: {failure}"));
            failure.exit_code()
        }
    }
}

fn parse() -> Outcome<Args> {
    let parsed = Args::try_parse();
    let is_help = parsed.as_ref().is_err_and(|error| !error.use_stderr());
    if !is_help {
        refuse_misspelt_command(parsed.is_ok())?;
    }
    Ok(parsed.unwrap_or_else(|error| error.exit()))
}

/// A first word that is no command is taken for a scene, and the error would be about that.
fn refuse_misspelt_command(may_be_scene: bool) -> Outcome {
    let word = std::env::args_os().nth(1).unwrap_or_default();
    let word = word.to_string_lossy();
    let program = Args::command();
    let mut commands: Vec<_> = program.get_subcommands().map(|it| it.get_name()).collect();
    commands.push("help");
    let presets: Vec<_> = FlockScene::preset_names().collect();
    let is_known = word.starts_with('-')
        || commands.contains(&&*word)
        || is_file(&word)
        || FlockScene::preset(&word).is_some();
    let hint = suggestion(&word, &commands);
    let is_nearer_a_preset = suggestion(&word, &[presets, commands.clone()].concat()) != hint;
    if is_known || hint.is_empty() || (may_be_scene && is_nearer_a_preset) {
        return Ok(());
    }
    let commands = commands.join(", ");
    Err(Failure::Misuse(format!(
        "there is no command {word:?}{hint}. The commands are {commands}"
    )))
}

fn dispatch(args: Args) -> Outcome {
    match args.command {
        None => {
            let mut options = args.scene;
            // A state with no scene named was written for the default of `run`.
            if options.from.is_none() {
                options.scene.get_or_insert(OPENING_PRESET.into());
            }
            open(Launch::new(&options)?)
        }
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
