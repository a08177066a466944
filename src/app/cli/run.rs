//! `murmur run`.

use std::{
    io::{self, Write},
    path::{Path, PathBuf},
    sync::atomic::Ordering::SeqCst,
};

use bevy_murmur::{
    BoidState, Flock, FlockScene, Headless, Spacing, SpatialHash, Statistics, WholeFile,
};
use indicatif::{ProgressBar, ProgressStyle};

use super::{
    args::Run,
    failure::{Failure, Outcome},
    launch::{Launch, all_boids, healthy},
    outputs::{self, about, check_writable, spared},
};
use crate::app::shared::stderr::tell;
use crate::app::{painter::Painter, shared::animation::Animation};

const METRICS_HEADER: &str = "step,polarization,rotation,mean_speed,mean_neighbors,nearest_distance,groups,group_polarization";

pub fn run(launch: Launch, args: &Run) -> Outcome {
    check_outputs(&launch, args)?;
    let (scene, first) = (launch.scene.clone(), launch.first_step());
    let mut run = launch.headless()?;
    let (planned, interrupted) = (
        args.warmup.saturating_add(args.steps),
        super::signals::catch_signals()?,
    );
    let mut recorder = Recorder::start(&scene, args)?;
    // It draws only on a terminal.
    let progress = ProgressBar::new(planned);
    progress.set_style(
        ProgressStyle::with_template("{wide_bar} step {pos} of {len}, {eta} left")
            .unwrap_or(ProgressStyle::default_bar()),
    );
    let mut taken = 0;
    loop {
        healthy(&run)?;
        let is_last = taken == planned || interrupted.load(SeqCst);
        let is_due = taken
            .checked_sub(args.warmup)
            .is_some_and(|recorded| recorded % args.every.unwrap_or(1) == 0);
        recorder.record(&mut run, first + taken, is_due, is_last)?;
        if is_last {
            break;
        }
        run.advance(1);
        taken += 1;
        progress.set_position(taken);
    }
    progress.finish_and_clear();
    for (number, flock) in scene.flocks().enumerate() {
        if let Some(repairs) = run
            .state(number)
            .map(|state| state.repairs())
            .filter(|repairs| *repairs > 0)
        {
            let cause = "is dt too large, or speed.max unlimited?";
            tell(format!(
                "warning: {repairs} values of flock {:?} overflowed and were set to zero; {cause}",
                flock.name
            ));
        }
    }
    if taken == planned {
        return recorder.finish(run, first + taken, Path::to_owned);
    }
    recorder.finish(run, first + taken, |path| {
        let path = spared(path);
        tell(format!("What there is so far goes to {}", path.display()));
        path
    })?;
    Err(Failure::Failed(format!(
        "interrupted: the results end at step {} of {}",
        first + taken,
        first.saturating_add(planned)
    )))
}

/// Writes what was asked for.
struct Recorder<'a> {
    scene: &'a FlockScene,
    args: &'a Run,
    painter: Option<Painter<'a>>,
    metrics: Option<(&'a Path, WholeFile)>,
    /// The animation begins with its first frame.
    gif: Option<(&'a Path, Option<Animation>)>,
}

impl<'a> Recorder<'a> {
    fn start(scene: &'a FlockScene, args: &'a Run) -> Outcome<Self> {
        let start_metrics = |path: &'a Path| {
            about(
                path,
                WholeFile::create(path)
                    .and_then(|mut file| writeln!(file, "{METRICS_HEADER}").map(|()| (path, file))),
            )
        };
        let size = args.size.unwrap_or_else(|| Painter::usual_size(scene));
        Ok(Self {
            scene,
            args,
            painter: (args.gif.is_some() || args.png.is_some()).then(|| Painter::new(scene, size)),
            metrics: args.metrics.as_deref().map(start_metrics).transpose()?,
            gif: args.gif.as_deref().map(|path| (path, None)),
        })
    }

    fn record(&mut self, run: &mut Headless, step: u64, is_due: bool, is_last: bool) -> Outcome {
        if let Some((path, file)) = self.metrics.as_mut().filter(|_| is_due || is_last) {
            let written = about(
                path,
                write_metrics(file, step, &self.scene.flock, &run.boids(0)),
            );
            self.metrics.take_if(|_| written.is_err());
            self.survive_closed_pipe(written)?;
        }
        if let Some(((path, animation), painter)) = self
            .gif
            .as_mut()
            .zip(self.painter.as_mut())
            .filter(|_| is_due)
        {
            let boids = all_boids(run);
            let animation = match animation {
                Some(animation) => animation,
                None => animation.insert(about(
                    path,
                    Animation::create(path, painter.size(), &painter.swatches(&boids)),
                )?),
            };
            let seconds = self.args.every.unwrap_or(1) as f64 / 60.0;
            let written = about(
                path,
                animation.add(painter.paint(step, &boids).data(), seconds),
            );
            self.gif.take_if(|_| written.is_err());
            self.survive_closed_pipe(written)?;
        }
        Ok(())
    }

    /// A reader that has left ends the run only if nobody else is waiting for it.
    fn survive_closed_pipe(&self, written: Outcome) -> Outcome {
        let is_wanted = self.metrics.is_some()
            || self.gif.is_some()
            || self.args.out.is_some()
            || self.args.png.is_some();
        written.or_else(|failure| {
            if failure.is_closed_pipe() && is_wanted {
                Ok(())
            } else {
                Err(failure)
            }
        })
    }

    /// Tries every file, so that one that fails costs no other.
    fn finish(self, mut run: Headless, step: u64, place: impl Fn(&Path) -> PathBuf) -> Outcome {
        let (scene, args, mut results) = (self.scene, self.args, Vec::new());
        if let Some((path, mut painter)) = args.png.as_deref().zip(self.painter) {
            let picture = painter
                .paint(step, &all_boids(&mut run))
                .encode_png()
                .map_err(io::Error::other);
            results.push(
                about(path, picture).and_then(|picture| outputs::write(&place(path), &picture)),
            );
        }
        if let Some((path, file)) = self.metrics {
            results.push(about(path, file.finish_as(place(path))));
        }
        if let Some((path, Some(animation))) = self.gif {
            results.push(about(
                path,
                animation
                    .finish()
                    .and_then(|file| file.finish_as(place(path))),
            ));
        }
        // The index and then the entities make room for what follows, which for a million boids is as large.
        run.world_mut().insert_resource(SpatialHash::default());
        let wants_summary = [&args.out, &args.metrics, &args.gif, &args.png]
            .iter()
            .all(|path| path.is_none());
        let state = if wants_summary || args.out.is_some() {
            run.saved_state()
        } else {
            Default::default()
        };
        drop(run);
        results.extend(
            args.out
                .as_deref()
                .map(|path| Ok(state.save(place(path), scene)?)),
        );
        if wants_summary {
            let Statistics {
                boids,
                polarization,
                mean_speed,
                mean_neighbors,
                ..
            } = Statistics::of(&scene.flock, state.boids(0));
            let summary = format!(
                "polarization {polarization:.3}, mean speed {mean_speed:.3}, mean neighbours {mean_neighbors:.1}"
            );
            writeln!(io::stdout(), "{boids} boids after {step} steps: {summary}")?;
        }
        results
            .into_iter()
            .filter_map(Result::err)
            .find(|failure| !failure.is_closed_pipe())
            .map_or(Ok(()), Err)
    }
}

fn check_outputs(launch: &Launch, args: &Run) -> Outcome {
    let outputs = [
        ("--out", &args.out),
        ("--metrics", &args.metrics),
        ("--gif", &args.gif),
        ("--png", &args.png),
    ];
    let inputs = [("the scene", &launch.file), ("--from", &args.scene.from)];
    for (at, (option, path)) in outputs.iter().enumerate() {
        let Some(path) = path else { continue };
        check_writable(path)?;
        // A state may replace the one that it started from.
        let mut others = outputs[..at]
            .iter()
            .chain(&inputs)
            .filter(|(other, _)| (*option, *other) != ("--out", "--from"));
        if let Some((other, _)) = others.find(|(_, other)| {
            other
                .as_deref()
                .is_some_and(|other| outputs::is_same_file(other, path))
        }) {
            return Err(Failure::Misuse(format!(
                "{option} and {other} both name {}",
                path.display()
            )));
        }
    }
    Ok(())
}

fn write_metrics(
    file: &mut impl Write,
    step: u64,
    flock: &Flock,
    boids: &[BoidState],
) -> io::Result<()> {
    let Statistics {
        polarization,
        rotation,
        mean_speed,
        mean_neighbors,
        ..
    } = Statistics::of(flock, boids);
    let Spacing {
        nearest_distance,
        groups,
        group_polarization,
        ..
    } = Spacing::of(flock, boids);
    writeln!(
        file,
        "{step},{polarization},{rotation},{mean_speed},{mean_neighbors},{nearest_distance},{groups},{group_polarization}"
    )
}
