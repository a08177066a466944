//! Decides which engine a flock runs on.

use bevy::prelude::*;

use crate::{flock::Flock, model::engine::Engine};

/// From this many boids a hardware GPU is chosen by [`Engine::Auto`].
const BIG_FLOCK: u32 = 100_000;

/// A flock that has dwindled there stays down to this many, so that one which hovers about a size
/// does not move to and fro.
const STILL_BIG: u32 = BIG_FLOCK / 2;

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

/// What [`Engine::Auto`] stands for. `so_far` is its last choice, if boids have only come and gone
/// since.
pub(super) fn auto_engine(
    flock: &Flock,
    boids: u32,
    so_far: Option<Engine>,
    gpu: Option<&GpuSupport>,
) -> Engine {
    let room = gpu
        .filter(|gpu| gpu.hardware && !flock.portable)
        .map_or(0, |gpu| gpu.most_boids);
    let suits_gpu = match so_far {
        None => BIG_FLOCK..=room,
        Some(Engine::Gpu) => STILL_BIG..=room,
        // It may have outgrown the GPU only just.
        Some(_) => BIG_FLOCK..=room - room / 8,
    };
    if suits_gpu.contains(&boids) {
        Engine::Gpu
    } else {
        Engine::Grid
    }
}

/// The engine to run a flock on, and the reason if that is not the one that it asks for.
///
/// `so_far` is as for [`auto_engine`].
pub(super) fn choose_engine(
    flock: &Flock,
    boids: u32,
    so_far: Option<Engine>,
    gpu: Option<&GpuSupport>,
) -> (Engine, Option<String>) {
    let engine = flock.engine;
    let refusal = match engine {
        Engine::Auto => return (auto_engine(flock, boids, so_far, gpu), None),
        Engine::Gpu | Engine::GpuBrute if flock.portable => Some(format!(
            "engine {engine} is not portable; use engine grid, or set portable to false"
        )),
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

    fn gpu(hardware: bool) -> GpuSupport {
        GpuSupport {
            adapter: "A".into(),
            hardware,
            most_boids: 1 << 22,
            limit: "L".into(),
        }
    }

    #[test]
    fn auto_keeps_its_choice_for_a_flock_that_hovers_about_any_size() {
        for size in [STILL_BIG, BIG_FLOCK, 7 << 19, 1 << 22] {
            for mut engine in [Engine::Grid, Engine::Gpu] {
                let mut moves = 0;
                for boids in [size - 1000, size + 1000].repeat(3) {
                    let next = auto_engine(&default(), boids, Some(engine), Some(&gpu(true)));
                    moves += u32::from(next != engine);
                    engine = next;
                }
                assert!(moves <= 1, "{moves} moves about {size}");
            }
        }
    }

    #[test]
    fn auto_takes_the_gpu_only_for_a_big_flock_that_fits_on_hardware() {
        let chosen =
            |boids, gpu: Option<GpuSupport>| choose_engine(&default(), boids, None, gpu.as_ref());
        assert_eq!(chosen(1 << 20, Some(gpu(true))), (Engine::Gpu, None));
        assert_eq!(chosen(1 << 10, Some(gpu(true))), (Engine::Grid, None));
        assert_eq!(chosen(1 << 23, Some(gpu(true))), (Engine::Grid, None));
        assert_eq!(chosen(1 << 20, Some(gpu(false))), (Engine::Grid, None));
        assert_eq!(chosen(1 << 20, None), (Engine::Grid, None));
    }

    #[test]
    fn a_portable_flock_stays_on_the_cpu() {
        let chosen = |engine| {
            let flock = Flock::default().with_portable(true).with_engine(engine);
            choose_engine(&flock, 1 << 20, Some(Engine::Gpu), Some(&gpu(true)))
        };
        assert_eq!(chosen(Engine::Auto), (Engine::Grid, None));
        let (engine, refusal) = chosen(Engine::Gpu);
        assert_eq!(engine, Engine::Grid);
        assert!(refusal.unwrap().contains("not portable"));
    }
}
