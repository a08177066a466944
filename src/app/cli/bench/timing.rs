//! Times the steps of one scene on one engine.

use std::time::{Duration, Instant};

use bevy::prelude::World;
use bevy_murmur::{FlockClock, GpuSupport, GpuUsage, Headless, MurmurGpuPlugin};
use serde::{Serialize, Serializer};

use super::drawing::{UploadTime, add_renderer};
use crate::app::cli::{
    args::Bench,
    failure::{Failure, Outcome},
    launch::{Launch, check_flocks},
};

/// Its fields are the keys of `--json`.
#[derive(Serialize)]
pub struct Timing {
    pub scene: String,
    pub engine: String,
    pub boids: u32,
    pub threads: usize,
    pub steps: u64,
    pub ms_per_step: f64,
    pub mean_neighbors: f64,
    #[serde(serialize_with = "as_map")]
    pub stages_ms: Vec<StageTime>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub adapter: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub software_driver: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gpu_bytes_per_boid: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gpu_dispatches: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub upload_ms: Option<f64>,
}

pub struct StageTime {
    pub name: String,
    pub ms: f64,
}

fn as_map<S: Serializer>(stages: &[StageTime], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(stages.iter().map(|stage| (&stage.name, stage.ms)))
}

impl Timing {
    /// The GPU that it ran on, if any.
    pub fn gpu(&self) -> Option<String> {
        let caveat = if self.software_driver? {
            " (a software driver: this says little about real GPUs)"
        } else {
            ""
        };
        Some(format!("{}{caveat}", self.adapter.as_ref()?))
    }
}

pub fn measure(launch: Launch, args: &Bench) -> Outcome<Timing> {
    let scene = launch.name.clone();
    let mut run = if args.draw {
        // With no GPU, Bevy's renderer would panic.
        MurmurGpuPlugin::headless().map_err(|error| Failure::Failed(format!("--draw: {error}")))?;
        launch.headless_with(add_renderer)?
    } else {
        launch.headless()?
    };
    run.advance(args.warmup);
    let means = time_steps(&mut run, args.steps);
    check_flocks(&run)?;

    let state = run.state(0).cloned().unwrap_or_default();
    let gpu = run.world().get_resource::<GpuSupport>().cloned();
    let usage = run.world().get_resource::<GpuUsage>().cloned();
    let per_boid = |total: f64| total / f64::from(state.boids().max(1));
    // Read from the last step, as asking the GPU in every step would be timed too.
    let mean_neighbors = if state.engine().is_gpu() {
        let boids = run.boids(0);
        per_boid(boids.iter().map(|boid| f64::from(boid.neighbors)).sum())
    } else {
        means.neighbors
    };
    Ok(Timing {
        scene,
        engine: state.engine().to_string(),
        boids: state.boids(),
        threads: run.threads(),
        steps: args.steps,
        ms_per_step: means.step_ms,
        mean_neighbors,
        stages_ms: means.stages,
        upload_ms: means.upload_ms,
        gpu_bytes_per_boid: usage
            .as_ref()
            .map(|usage| per_boid(usage.step_bytes as f64)),
        gpu_dispatches: usage.map(|usage| usage.step_dispatches),
        software_driver: gpu.as_ref().map(|gpu| !gpu.hardware),
        adapter: gpu.map(|gpu| gpu.adapter),
    })
}

/// Over the steps that were timed.
#[derive(Default)]
struct Means {
    step_ms: f64,
    stages: Vec<StageTime>,
    upload_ms: Option<f64>,
    neighbors: f64,
}

fn time_steps(run: &mut Headless, steps: u64) -> Means {
    let share = 1.0 / steps as f64;
    let share_in_ms = |time: Duration| time.as_secs_f64() * 1e3 * share;
    let mut means = Means::default();
    let mut neighbors = 0.0;
    let started = Instant::now();
    for _ in 0..steps {
        run.advance(1);
        for (index, (name, time)) in last_stage_times(run.world()).into_iter().enumerate() {
            if index == means.stages.len() {
                means.stages.push(StageTime { name, ms: 0.0 });
            }
            means.stages[index].ms += share_in_ms(time);
        }
        if let Some(&UploadTime(time)) = run.world().get_resource() {
            *means.upload_ms.get_or_insert(0.0) += share_in_ms(time);
        }
        if let Some(state) = run.state(0) {
            neighbors += f64::from(state.mean_neighbors());
        }
    }
    means.step_ms = share_in_ms(started.elapsed());
    means.neighbors = neighbors * share;
    means
}

fn last_stage_times(world: &World) -> Vec<(String, Duration)> {
    if let Some(usage) = world.get_resource::<GpuUsage>() {
        return usage.passes.clone();
    }
    let stages = world.resource::<FlockClock>().stage_times();
    stages
        .map(|(stage, time)| (format!("{stage:?}").to_lowercase(), time))
        .collect()
}
