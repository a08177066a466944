//! Decides which engine a flock runs on.

use bevy::prelude::*;

use crate::{flock::Flock, model::engine::Engine};

/// From this many boids a hardware GPU is chosen by [`Engine::Auto`].
const BIG_FLOCK: u32 = 100_000;

/// All pairs of more boids than this would outlast the two seconds that drivers allow a GPU.
const MOST_FOR_GPU_BRUTE: u32 = 1 << 16;

/// All pairs of more boids than this would take a CPU minutes for a step.
const MOST_FOR_BRUTE: u32 = 1 << 17;

/// What the GPU can do. The GPU plugin keeps this up to date; without that plugin it is absent.
#[derive(Resource, Clone, Debug, PartialEq, Reflect)]
#[reflect(Resource)]
#[non_exhaustive]
#[type_path = "bevy_murmur::simulation::residence"]
pub struct GpuSupport {
    /// The adapter's name.
    pub adapter: String,
    /// False for a driver that runs on the CPU.
    pub hardware: bool,
    /// The largest flock that fits; zero if the adapter cannot run the GPU engines.
    pub most_boids: u32,
    /// The limit of the device that this follows from.
    pub(crate) limit: String,
}

impl GpuSupport {
    /// Why this many boids cannot run on it, if they cannot.
    fn refusal(&self, engine: Engine, boids: u32) -> Option<String> {
        let Self {
            adapter,
            limit,
            most_boids,
            ..
        } = self;
        if *most_boids == 0 {
            Some(format!("engine {engine} cannot run on {adapter}: {limit}"))
        } else if boids > *most_boids {
            Some(format!(
                "{boids} boids do not fit on {adapter}: {limit}, so the largest flock is \
                 {most_boids} boids"
            ))
        } else {
            None
        }
    }
}

/// The engine to run a flock on, and the reason if that is not the one that it asks for.
pub(super) fn choose_engine(
    flock: &Flock,
    boids: u32,
    gpu: Option<&GpuSupport>,
) -> (Engine, Option<String>) {
    let engine = flock.engine;
    let refusal = match engine {
        Engine::Auto => {
            let suits = |gpu: &GpuSupport| gpu.hardware && gpu.refusal(engine, boids).is_none();
            let takes_gpu = flock.boids >= BIG_FLOCK && gpu.is_some_and(suits);
            return (if takes_gpu { Engine::Gpu } else { Engine::Grid }, None);
        }
        Engine::Brute if boids > MOST_FOR_BRUTE => Some(format!(
            "brute takes at most {MOST_FOR_BRUTE} boids, not {boids}; use engine grid"
        )),
        Engine::GpuBrute if boids > MOST_FOR_GPU_BRUTE => Some(format!(
            "gpu-brute takes at most {MOST_FOR_GPU_BRUTE} boids, not {boids}; use engine gpu"
        )),
        Engine::Gpu | Engine::GpuBrute => match gpu {
            Some(gpu) => gpu.refusal(engine, boids),
            None => Some(format!(
                "engine {engine} needs MurmurGpuPlugin and a renderer"
            )),
        },
        Engine::Grid | Engine::Tree | Engine::Brute => None,
    };
    (
        if refusal.is_some() {
            Engine::Grid
        } else {
            engine
        },
        refusal,
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn auto_takes_the_gpu_only_for_a_big_flock_that_fits_on_hardware() {
        let gpu = |hardware| GpuSupport {
            adapter: "A".into(),
            hardware,
            most_boids: 1 << 22,
            limit: "L".into(),
        };
        let chosen = |boids, gpu: Option<GpuSupport>| {
            choose_engine(&Flock::default().with_boids(boids), boids, gpu.as_ref())
        };
        assert_eq!(chosen(1 << 20, Some(gpu(true))), (Engine::Gpu, None));
        assert_eq!(chosen(1 << 10, Some(gpu(true))), (Engine::Grid, None));
        assert_eq!(chosen(1 << 23, Some(gpu(true))), (Engine::Grid, None));
        assert_eq!(chosen(1 << 20, Some(gpu(false))), (Engine::Grid, None));
        assert_eq!(chosen(1 << 20, None), (Engine::Grid, None));
    }
}
