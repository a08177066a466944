//! Decides whether a flock's boids live as entities or on the GPU.

use bevy::prelude::*;

use crate::{
    flock::{Flock, boid_state::BoidState},
    model::engine::Engine,
};

/// From this many boids a hardware GPU is chosen by [`Engine::Auto`].
const BIG_FLOCK: u32 = 100_000;

/// All pairs of more boids than this would outlast the two seconds that drivers allow a GPU.
const MOST_FOR_GPU_BRUTE: u32 = 1 << 16;

/// All pairs of more boids than this would take a CPU minutes for a step.
const MOST_FOR_BRUTE: u32 = 1 << 17;

/// A change to a flock on the GPU.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "gpu"), expect(dead_code))]
pub(crate) enum Order {
    Clear,
    Add(Vec<BoidState>),
    /// Only for a flock whose ids have no gaps, so that this many are left.
    RemoveFromId(u32),
    /// Send the boids back, to become entities.
    Return,
}

/// What the main world knows of a flock's buffers.
#[derive(Clone, Copy, Debug, Default, Reflect)]
pub(crate) struct OnGpu {
    /// Goes up each time they are cleared, so that late reports about the old ones can be told apart.
    pub era: u32,
    /// The revision of the surroundings that they hold.
    pub surroundings: u64,
    /// Whether boids may have been removed there, which leaves gaps among their ids.
    pub has_met_zones: bool,
}

/// What the GPU can do. The GPU plugin keeps this up to date; without that plugin it is absent.
#[derive(Resource, Clone, Debug, PartialEq, Reflect)]
#[reflect(Resource)]
#[non_exhaustive]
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

/// The engine to run a flock on, and the reason if that is not the one that it asks for.
pub(super) fn choose_engine(
    flock: &Flock,
    boids: u32,
    gpu: Option<&GpuSupport>,
) -> (Engine, Option<String>) {
    let fits = gpu.is_some_and(|gpu| gpu.most_boids > 0 && boids <= gpu.most_boids);
    let refusal = match (flock.engine, gpu) {
        (Engine::Auto, Some(gpu)) if fits && gpu.hardware && flock.boids >= BIG_FLOCK => {
            return (Engine::Gpu, None);
        }
        (Engine::Auto, _) => return (Engine::Grid, None),
        (Engine::GpuBrute, _) if boids > MOST_FOR_GPU_BRUTE => {
            format!(
                "gpu-brute takes at most {MOST_FOR_GPU_BRUTE} boids, not {boids}; use engine gpu"
            )
        }
        (Engine::Brute, _) if boids > MOST_FOR_BRUTE => {
            format!("brute takes at most {MOST_FOR_BRUTE} boids, not {boids}; use engine grid")
        }
        (engine, _) if fits || !engine.is_gpu() => return (engine, None),
        (engine, None) => format!("engine {engine} needs MurmurGpuPlugin and a renderer"),
        (
            engine,
            Some(GpuSupport {
                adapter,
                limit,
                most_boids: 0,
                ..
            }),
        ) => {
            format!("engine {engine} cannot run on {adapter}: {limit}")
        }
        (
            _,
            Some(GpuSupport {
                adapter,
                limit,
                most_boids,
                ..
            }),
        ) => {
            format!(
                "{boids} boids do not fit on {adapter}: {limit}, so the largest flock is {most_boids} boids"
            )
        }
    };
    (Engine::Grid, Some(refusal))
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
