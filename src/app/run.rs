//! `murmur run`.

use std::{
    fs::{self, File},
    io::{self, BufWriter, Write},
    path::Path,
    sync::atomic::Ordering::SeqCst,
};

use bevy_murmur::{BoidState, Flock, Spacing, SpatialHash, Statistics, write_boids};
use indicatif::{ProgressBar, ProgressStyle};

use super::{
    Failure, Outcome,
    animation::Animation,
    args::Run,
    launch::{Launch, all_boids, healthy},
    painter::Painter,
};

const METRICS_HEADER: &str =
    "step,polarization,rotation,mean_speed,mean_neighbors,nearest_distance,groups,group_polarization";

pub fn run(launch: Launch, args: &Run) -> Outcome {
    check_outputs(&launch, args)?;
    let (scene, every) = (launch.scene.clone(), args.every.unwrap_or(1));
    let mut run = launch.headless()?;
    let mut painter = Painter::new(&scene, args.size.unwrap_or_else(|| Painter::usual_size(&scene)));
    let mut metrics =
        args.metrics.as_deref().map(|path| about(path, start_metrics(path)).map(|file| (path, file))).transpose()?;
    let mut animation = None;
    let planned = args.warmup.saturating_add(args.steps);
    let (mut last, interrupted) = (planned, super::catch_signals()?);
    // It draws only on a terminal.
    let progress = ProgressBar::new(last);
    progress.set_style(
        ProgressStyle::with_template("{wide_bar} step {pos} of {len}, {eta} left")
            .unwrap_or(ProgressStyle::default_bar()),
    );

    for step in 0..=planned {
        run.advance(step.min(1));
        healthy(&run)?;
        progress.set_position(step);
        // What has been recorded so far is finished properly.
        if interrupted.load(SeqCst) {
            last = step;
        }
        let due = step.checked_sub(args.warmup).is_some_and(|recorded| recorded % every == 0);
        if let Some((path, file)) = metrics.as_mut().filter(|_| due || step == last) {
            about(path, write_metrics(file, step, &scene.flock, &run.boids(0)))?;
        }
        if let Some(path) = args.gif.as_deref().filter(|_| due) {
            let boids = all_boids(&mut run);
            let animation = match &mut animation {
                Some(animation) => animation,
                None => {
                    animation.insert(about(path, Animation::create(path, painter.size(), &painter.swatches(&boids)))?)
                }
            };
            about(path, animation.add(painter.paint(step, &boids).data(), every as f64 / 60.0))?;
        }
        if step == last {
            break;
        }
    }
    progress.finish_and_clear();

    if let Some(path) = &args.png {
        about(path, painter.paint(last, &all_boids(&mut run)).save_png(path).map_err(io::Error::other))?;
    }
    // The index and then the entities make room for what follows, which for a million boids is as large.
    run.world_mut().insert_resource(SpatialHash::default());
    let boids = run.boids(0);
    drop(run);
    if let Some(path) = &args.out {
        write_boids(path, &scene.flock, &boids)?;
    }
    if let Some((path, mut file)) = metrics {
        about(path, file.flush())?;
    }
    if let Some((path, animation)) = args.gif.as_deref().zip(animation) {
        about(path, animation.finish())?;
    }
    if [&args.out, &args.metrics, &args.gif, &args.png].iter().all(|path| path.is_none()) {
        let Statistics { boids, polarization, mean_speed, mean_neighbors, .. } = Statistics::of(&scene.flock, &boids);
        let summary =
            format!("polarization {polarization:.3}, mean speed {mean_speed:.3}, mean neighbours {mean_neighbors:.1}");
        writeln!(io::stdout(), "{boids} boids after {last} steps: {summary}")?;
    }
    if last < planned {
        Err(Failure::Failed(format!("interrupted: the results end at step {last} of {planned}")))
    } else {
        Ok(())
    }
}

pub fn about<T>(path: &Path, result: io::Result<T>) -> Outcome<T> {
    result.map_err(|error| match error.kind() {
        io::ErrorKind::BrokenPipe => Failure::Output(error),
        _ => Failure::Failed(format!("{}: cannot be written: {error}", path.display())),
    })
}

/// Finds out before a long run, and without touching it, that a file cannot be written.
pub fn check_writable(path: &Path) -> Outcome {
    match fs::metadata(path) {
        // Opening a pipe would end it for its reader.
        Ok(found) if !found.is_file() && !found.is_dir() => Ok(()),
        Ok(_) => about(path, File::options().append(true).open(path).map(drop)),
        Err(_) => about(path, File::create_new(path).and_then(|_| fs::remove_file(path))),
    }
}

fn check_outputs(launch: &Launch, args: &Run) -> Outcome {
    let outputs = [("--out", &args.out), ("--metrics", &args.metrics), ("--gif", &args.gif), ("--png", &args.png)];
    let inputs = [("the scene", &launch.file), ("--from", &args.scene.from)];
    let whole = |path: &Path| fs::canonicalize(path).or_else(|_| std::path::absolute(path)).ok();
    for (at, (option, path)) in outputs.iter().enumerate() {
        let Some(path) = path else { continue };
        check_writable(path)?;
        // A state may replace the one that it started from.
        let mut others =
            outputs[..at].iter().chain(&inputs).filter(|(other, _)| (*option, *other) != ("--out", "--from"));
        if let Some((other, _)) =
            others.find(|(_, other)| other.as_deref().is_some_and(|other| whole(other) == whole(path)))
        {
            return Err(Failure::Misuse(format!("{option} and {other} both name {}", path.display())));
        }
    }
    Ok(())
}

fn start_metrics(path: &Path) -> io::Result<BufWriter<File>> {
    let mut file = BufWriter::new(if path.parent() == Some(Path::new("/dev")) {
        File::options().append(true).open(path)
    } else {
        File::create(path)
    }?);
    writeln!(file, "{METRICS_HEADER}")?;
    Ok(file)
}

fn write_metrics(file: &mut impl Write, step: u64, flock: &Flock, boids: &[BoidState]) -> io::Result<()> {
    let Statistics { polarization, rotation, mean_speed, mean_neighbors, .. } = Statistics::of(flock, boids);
    let Spacing { nearest_distance, groups, group_polarization, .. } = Spacing::of(flock, boids);
    writeln!(
        file,
        "{step},{polarization},{rotation},{mean_speed},{mean_neighbors},{nearest_distance},{groups},{group_polarization}"
    )
}
