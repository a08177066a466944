//! Times each engine on flocks up to the scene's size, all at the scene's density.

use std::io::{self, Write};

use super::timing::{Timing, measure};
use crate::app::{
    cli::{
        args::{Bench, SceneOptions},
        failure::Outcome,
        launch::Launch,
    },
    shared::stderr::tell,
};

pub const ENGINES: [&str; 5] = ["grid", "tree", "brute", "gpu", "gpu-brute"];

/// The table leaves out a size whose step is expected to take longer than this.
const SLOWEST_MS: f64 = 1500.0;

pub struct Comparison {
    /// Rising, and never empty.
    pub sizes: Vec<u32>,
    pub timings: Vec<Timing>,
}

pub fn compare_engines(args: &Bench) -> Outcome<Comparison> {
    let options = SceneOptions {
        engine: None,
        keep_density: true,
        ..args.scene.clone()
    };
    let scene_size = Launch::new(&options)?.scene.flock.boids;
    let largest = args.scene.boids.unwrap_or(scene_size.max(1 << 16));
    let sizes = sizes_up_to(largest.max(1));
    let mut timings = Vec::new();
    for engine in ENGINES {
        for &size in &sizes {
            let launch = Launch::new(&SceneOptions {
                engine: Some(engine.into()),
                boids: Some(size),
                ..options.clone()
            })?;
            let timing = match measure(launch, args) {
                Ok(timing) => timing,
                Err(why) => {
                    tell(format!("{engine} is left out from {size} boids: {why}"));
                    break;
                }
            };
            let growth = if engine.ends_with("brute") { 16.0 } else { 4.0 };
            let next_ms = timing.ms_per_step * growth;
            timings.push(timing);
            if next_ms > SLOWEST_MS {
                break;
            }
        }
    }
    Ok(Comparison { sizes, timings })
}

/// Each is four times the one before.
fn sizes_up_to(largest: u32) -> Vec<u32> {
    let mut sizes = vec![largest];
    while sizes[0] / 4 >= 256 {
        sizes.insert(0, sizes[0] / 4);
    }
    sizes
}

impl Comparison {
    pub fn timings_of(&self, engine: &str) -> impl Iterator<Item = &Timing> {
        self.timings
            .iter()
            .filter(move |timing| timing.engine == engine)
    }

    pub fn gpu(&self) -> Option<String> {
        self.timings.iter().find_map(Timing::gpu)
    }

    pub fn print_table(&self) -> Outcome {
        let mut out = io::stdout();
        writeln!(
            out,
            "Milliseconds a step; - is too slow to time, or not available"
        )?;
        let headings = ENGINES.map(|engine| format!("{engine:>12}"));
        writeln!(out, "{:>10}{}", "boids", headings.concat())?;
        for &size in &self.sizes {
            let cells = ENGINES.map(|engine| self.cell(engine, size));
            writeln!(out, "{size:>10}{}", cells.concat())?;
        }
        if let Some(gpu) = self.gpu() {
            writeln!(out, "GPU: {gpu}")?;
        }
        Ok(())
    }

    fn cell(&self, engine: &str, size: u32) -> String {
        match self.timings_of(engine).find(|timing| timing.boids == size) {
            Some(timing) => format!("{:12.3}", timing.ms_per_step),
            None => format!("{:>12}", "-"),
        }
    }
}
