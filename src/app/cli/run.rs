//! `murmur run`.

mod metrics;
mod recorder;
mod trajectory;

use std::{collections::HashSet, path::Path, sync::atomic::Ordering::SeqCst};

use bevy_murmur::{FlockScene, FlockState, Headless};
use indicatif::{ProgressBar, ProgressStyle};

use self::recorder::Recorder;
use super::{
    args::Run,
    failure::{Failure, Outcome},
    launch::{Launch, check_flocks},
    outputs::{check_writable, is_same_file, path_for_stopped_run},
    signals::catch_signals,
};
use crate::app::shared::stderr::tell;

pub fn run(launch: Launch, args: &Run) -> Outcome {
    check_outputs(&launch, args)?;
    let scene = launch.scene.clone();
    let first_step = launch.first_step();
    let mut run = launch.headless()?;
    let interrupted = catch_signals()?;
    let mut recorder = Recorder::start(&scene, args)?;
    let planned = args.warmup.saturating_add(args.steps);
    let progress = progress_bar(planned);
    let mut taken = 0;
    let mut told = HashSet::new();
    loop {
        check_flocks(&run)?;
        for warning in flight_warnings(&scene, &run) {
            if told.insert(warning.clone()) {
                progress.suspend(|| tell(warning));
            }
        }
        let is_last = taken == planned || interrupted.load(SeqCst);
        let is_due =
            taken >= args.warmup && (taken - args.warmup).is_multiple_of(args.every.unwrap_or(1));
        if is_due || is_last {
            recorder.add_metrics(&mut run, first_step + taken)?;
        }
        if is_due {
            recorder.add_trajectory(&mut run, first_step + taken)?;
            recorder.add_frame(&mut run, first_step + taken)?;
        }
        if is_last {
            break;
        }
        run.advance(1);
        taken += 1;
        progress.set_position(taken);
    }
    progress.finish_and_clear();
    warn_of_overflows(&scene, &run);

    let last_step = first_step + taken;
    if taken == planned {
        return recorder.finish(run, last_step, Path::to_owned);
    }
    recorder.finish(run, last_step, |path| {
        let path = path_for_stopped_run(path);
        tell(format!("What there is so far goes to {}", path.display()));
        path
    })?;
    Err(Failure::Failed(format!(
        "interrupted: the results end at step {last_step} of {}",
        first_step.saturating_add(planned)
    )))
}

/// It draws only on a terminal.
fn progress_bar(steps: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_bar} step {pos} of {len}, {eta} left");
    ProgressBar::new(steps).with_style(style.unwrap_or(ProgressStyle::default_bar()))
}

/// The problems that `check_flocks` lets pass.
fn flight_warnings(scene: &FlockScene, run: &Headless) -> impl Iterator<Item = String> {
    scene.flocks().enumerate().filter_map(|(index, flock)| {
        let problem = run.state(index)?.problem()?;
        Some(format!("warning: flock {:?}: {problem}", flock.name))
    })
}

fn warn_of_overflows(scene: &FlockScene, run: &Headless) {
    for (index, flock) in scene.flocks().enumerate() {
        let repairs = run.state(index).map_or(0, FlockState::repairs);
        if repairs > 0 {
            tell(format!(
                "warning: {repairs} values of flock {:?} overflowed and were set to zero; \
                 is dt too large, or speed.max unlimited?",
                flock.name
            ));
        }
    }
}

/// Each must be writable, and be neither an input nor another output.
fn check_outputs(launch: &Launch, args: &Run) -> Outcome {
    let outputs = [
        ("--out", &args.out),
        ("--metrics", &args.metrics),
        ("--trajectory", &args.trajectory),
        ("--gif", &args.gif),
        ("--png", &args.png),
    ];
    let inputs = [("the scene", &launch.file), ("--from", &args.scene.from)];
    for (index, &(option, path)) in outputs.iter().enumerate() {
        let Some(path) = path else { continue };
        check_writable(path)?;
        for &(other, other_path) in outputs[..index].iter().chain(&inputs) {
            // A state may replace the one that it started from.
            let may_replace = option == "--out" && other == "--from";
            if let Some(other_path) = other_path
                && !may_replace
                && is_same_file(other_path, path)
            {
                let why = format!("{option} and {other} both name {}", path.display());
                return Err(Failure::Misuse(why));
            }
        }
    }
    Ok(())
}
