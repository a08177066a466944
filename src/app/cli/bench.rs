//! `murmur bench`.

mod drawing;
mod plot;

use std::{
    io::{self, Write},
    time::Instant,
};

use bevy_murmur::{FlockClock, GpuSupport, GpuUsage, MurmurGpuPlugin};
use serde::Serialize;

use super::{
    args::{Bench, SceneOptions},
    failure::{Failure, Outcome},
    launch::{Launch, healthy},
    outputs::{self, check_writable},
};
use crate::app::shared::stderr::tell;

const ENGINES: [&str; 5] = ["grid", "tree", "brute", "gpu", "gpu-brute"];

/// The table leaves out a size whose step is expected to take longer than this.
const SLOWEST_MS: f64 = 1500.0;

#[derive(Serialize)]
struct Timing {
    scene: String,
    engine: String,
    boids: u32,
    threads: usize,
    steps: u64,
    ms_per_step: f64,
    mean_neighbors: f64,
    #[serde(serialize_with = "as_map")]
    stages_ms: Vec<(String, f64)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    adapter: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    software_driver: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    gpu_bytes_per_boid: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    gpu_dispatches: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    upload_ms: Option<f64>,
}

fn as_map<S: serde::Serializer>(pairs: &[(String, f64)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(pairs.iter().cloned())
}

pub fn bench(args: &Bench) -> Outcome {
    if args.scene.engine.as_deref() == Some("all") {
        return compare_engines(args);
    }
    if args.plot.is_some() {
        return Err(Failure::Misuse("--plot needs --engine all".into()));
    }
    let (timing, mut out) = (measure(Launch::new(&args.scene)?, args)?, io::stdout());
    if args.json {
        return print_json(&timing);
    }
    let Timing {
        scene,
        engine,
        boids,
        threads,
        ms_per_step,
        mean_neighbors,
        ..
    } = &timing;
    let device = timing.device().unwrap_or(format!("{threads} threads"));
    writeln!(
        out,
        "{scene}: {boids} boids, engine {engine} on {device}, {mean_neighbors:.1} neighbours each"
    )?;
    writeln!(out, "{ms_per_step:10.3} ms a step")?;
    timing
        .stages_ms
        .iter()
        .try_for_each(|(stage, ms)| writeln!(out, "{ms:10.3}   {stage}"))?;
    if let Some(ms) = timing.upload_ms {
        writeln!(out, "{ms:10.3}   gathering and uploading boids")?;
    }
    if let Some((bytes, dispatches)) = timing.gpu_bytes_per_boid.zip(timing.gpu_dispatches) {
        writeln!(
            out,
            "{bytes:10.0} bytes moved for each boid, in {dispatches} dispatches"
        )?;
    }
    Ok(())
}

impl Timing {
    fn device(&self) -> Option<String> {
        let caveat = if self.software_driver? {
            " (a software driver: this says little about real GPUs)"
        } else {
            ""
        };
        Some(format!("{}{caveat}", self.adapter.as_ref()?))
    }
}

fn print_json(value: &impl Serialize) -> Outcome {
    Ok(writeln!(
        io::stdout(),
        "{}",
        serde_json::to_string(value).map_err(io::Error::other)?
    )?)
}

fn measure(launch: Launch, args: &Bench) -> Outcome<Timing> {
    let scene = launch.name.clone();
    let mut run = if args.draw {
        // Bevy's renderer would panic.
        MurmurGpuPlugin::headless().map_err(|error| Failure::Failed(format!("--draw: {error}")))?;
        launch.headless_with(drawing::add_renderer)?
    } else {
        launch.headless()?
    };
    let mut upload_ms = None;
    run.advance(args.warmup);
    let (mut stages_ms, mut neighbors, share) = (Vec::new(), 0.0, 1.0 / args.steps as f64);
    let started = Instant::now();
    for _ in 0..args.steps {
        run.advance(1);
        let on_cpu = run
            .world()
            .resource::<FlockClock>()
            .stage_times()
            .map(|(stage, time)| (format!("{stage:?}").to_lowercase(), time));
        let stages = run
            .world()
            .get_resource::<GpuUsage>()
            .map_or_else(|| on_cpu.collect(), |usage| usage.passes.clone());
        for (at, (stage, time)) in stages.into_iter().enumerate() {
            if at == stages_ms.len() {
                stages_ms.push((stage, 0.0));
            }
            stages_ms[at].1 += time.as_secs_f64() * 1e3 * share;
        }
        if let Some(time) = run.world().get_resource::<drawing::UploadTime>() {
            *upload_ms.get_or_insert(0.0) += time.0.as_secs_f64() * 1e3 * share;
        }
        neighbors += run
            .state(0)
            .map_or(0.0, |state| f64::from(state.mean_neighbors()));
    }
    let ms_per_step = started.elapsed().as_secs_f64() * 1e3 * share;
    healthy(&run)?;
    let state = run.state(0).cloned().unwrap_or_default();
    let gpu = run.world().get_resource::<GpuSupport>().cloned();
    let usage = run.world().get_resource::<GpuUsage>().cloned();
    // Read from the last step, as asking the GPU in every step would be timed too.
    let mean_neighbors = if state.engine().is_gpu() {
        run.boids(0)
            .iter()
            .map(|boid| f64::from(boid.neighbors))
            .sum::<f64>()
            / f64::from(state.boids().max(1))
    } else {
        neighbors * share
    };
    Ok(Timing {
        scene,
        engine: state.engine().to_string(),
        boids: state.boids(),
        threads: run.threads(),
        steps: args.steps,
        ms_per_step,
        mean_neighbors,
        stages_ms,
        upload_ms,
        gpu_bytes_per_boid: usage
            .as_ref()
            .map(|usage| usage.step_bytes as f64 / f64::from(state.boids().max(1))),
        gpu_dispatches: usage.map(|usage| usage.step_dispatches),
        software_driver: gpu.as_ref().map(|gpu| !gpu.hardware),
        adapter: gpu.map(|gpu| gpu.adapter),
    })
}

/// Times each engine on flocks up to the scene's size, all at the scene's density.
fn compare_engines(args: &Bench) -> Outcome {
    if args.scene.from.is_some() {
        return Err(Failure::Misuse(
            "--engine all chooses its own flock sizes, so it cannot take --from".into(),
        ));
    }
    args.plot.as_deref().map_or(Ok(()), check_writable)?;
    let options = SceneOptions {
        engine: None,
        keep_density: true,
        ..args.scene.clone()
    };
    let largest = args
        .scene
        .boids
        .unwrap_or(Launch::new(&options)?.scene.flock.boids.max(1 << 16))
        .max(1);
    let mut sizes: Vec<u32> = std::iter::successors(Some(largest), |size| {
        Some(size / 4).filter(|size| *size >= 256)
    })
    .collect();
    sizes.reverse();

    let mut timings = Vec::new();
    for engine in ENGINES {
        for &size in &sizes {
            let launch = Launch::new(&SceneOptions {
                engine: Some(engine.into()),
                boids: Some(size),
                ..options.clone()
            })?;
            let Ok(timing) = measure(launch, args)
                .inspect_err(|why| tell(format!("{engine} is left out from {size} boids: {why}")))
            else {
                break;
            };
            let next_ms = timing.ms_per_step * if engine.ends_with("brute") { 16.0 } else { 4.0 };
            timings.push(timing);
            if next_ms > SLOWEST_MS {
                break;
            }
        }
    }
    if let Some(path) = &args.plot {
        outputs::write(path, plot::svg(&timings, &sizes).as_bytes())?;
    }
    if args.json {
        print_json(&timings)
    } else {
        print_table(&timings, &sizes)
    }
}

fn print_table(timings: &[Timing], sizes: &[u32]) -> Outcome {
    let mut out = io::stdout();
    writeln!(
        out,
        "Milliseconds a step; - is too slow to time, or not available"
    )?;
    writeln!(
        out,
        "{:>10}{}",
        "boids",
        ENGINES.map(|engine| format!("{engine:>12}")).concat()
    )?;
    for size in sizes {
        let cell = |engine| {
            let timing = timings
                .iter()
                .find(|timing| timing.engine == engine && timing.boids == *size);
            timing.map_or(format!("{:>12}", "-"), |timing| {
                format!("{:12.3}", timing.ms_per_step)
            })
        };
        writeln!(out, "{size:>10}{}", ENGINES.map(cell).concat())?;
    }
    Ok(timings
        .iter()
        .find_map(Timing::device)
        .map_or(Ok(()), |device| writeln!(out, "GPU: {device}"))?)
}
