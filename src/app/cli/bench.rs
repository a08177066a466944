//! `murmur bench`.

mod compare;
mod drawing;
mod plot;
mod timing;

use std::io::{self, Write};

use serde::Serialize;

use self::timing::{Timing, measure};
use super::{
    args::Bench,
    failure::{Failure, Outcome},
    launch::Launch,
    outputs,
};

pub fn bench(args: &Bench) -> Outcome {
    let engine = args.scene.engine.as_deref().unwrap_or_default();
    if engine.eq_ignore_ascii_case("all") {
        bench_all_engines(args)
    } else {
        bench_one_engine(args)
    }
}

fn bench_one_engine(args: &Bench) -> Outcome {
    if args.plot.is_some() {
        return Err(Failure::Misuse("--plot needs --engine all".into()));
    }
    let timing = measure(Launch::new(&args.scene)?, args)?;
    if args.json {
        print_json(&timing)
    } else {
        print_timing(&timing)
    }
}

fn bench_all_engines(args: &Bench) -> Outcome {
    if args.scene.from.is_some() {
        let why = "--engine all chooses its own flock sizes, so it cannot take --from";
        return Err(Failure::Misuse(why.into()));
    }
    if let Some(path) = &args.plot {
        outputs::check_writable(path)?;
    }
    let comparison = compare::compare_engines(args)?;
    if let Some(path) = &args.plot {
        outputs::write(path, plot::svg(&comparison).as_bytes())?;
    }
    if args.json {
        print_json(&comparison.timings)
    } else {
        comparison.print_table()
    }
}

fn print_json(value: &impl Serialize) -> Outcome {
    let json = serde_json::to_string(value).map_err(io::Error::other)?;
    writeln!(io::stdout(), "{json}")?;
    Ok(())
}

fn print_timing(timing: &Timing) -> Outcome {
    let mut out = io::stdout();
    let device = timing
        .gpu()
        .unwrap_or(format!("{} threads", timing.threads));
    writeln!(
        out,
        "{}: {} boids, engine {} on {device}, {:.1} neighbours each",
        timing.scene, timing.boids, timing.engine, timing.mean_neighbors
    )?;
    writeln!(out, "{:10.3} ms a step", timing.ms_per_step)?;
    for stage in &timing.stages_ms {
        writeln!(out, "{:10.3}   {}", stage.ms, stage.name)?;
    }
    if let Some(ms) = timing.upload_ms {
        writeln!(out, "{ms:10.3}   gathering and uploading boids")?;
    }
    if let Some(bytes) = timing.gpu_bytes_per_boid
        && let Some(dispatches) = timing.gpu_dispatches
    {
        writeln!(
            out,
            "{bytes:10.0} bytes moved for each boid, in {dispatches} dispatches"
        )?;
    }
    Ok(())
}
