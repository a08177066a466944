#![doc = include_str!("../docs/embedding.md")]

mod files;
mod flock;
#[cfg(feature = "gpu")]
mod gpu;
mod headless;
#[cfg(feature = "inspector")]
mod inspector;
mod model;
mod parallel;
mod plugin;
#[cfg(feature = "render")]
mod render;
mod rules;
mod scene;
mod settings;
mod simulation;
mod spatial;
mod state_file;
mod surroundings;
mod sync_transforms;

pub use self::{
    files::FileError,
    flock::{Flock, boid_state::BoidState, state::FlockState},
    headless::{Headless, task_pools},
    model::{
        bounds::{Bounds, Edges},
        engine::Engine,
        integrator::Integrator,
        layers::{Layers, WorldAxis},
        look::{ColorBy, Look, Palette},
        silhouette::Silhouette,
        speed::{BoidLimits, Speed},
        start::Start,
    },
    plugin::MurmurPlugin,
    rules::*,
    scene::{
        FlockScene, Scenery, Stage,
        place::{Place, Placed},
        spawn::SceneParts,
        text::SceneText,
    },
    simulation::{
        boid::{Acceleration, Boid, Keepsake, Position, Tint, Velocity},
        choose_engine::GpuSupport,
        clock::FlockClock,
        hash::{Neighbor, SpatialHash},
        schedule::{FlockStep, FlockSystems, RunFlockSteps},
        snapshot::Snapshot,
        spacing::Spacing,
        starting_boids::StartingBoids,
        statistics::Statistics,
    },
    state_file::{SavedState, read_boids, write_boids},
    surroundings::{
        emitter::Emitter,
        goal::Goal,
        influence::{Influence, Push},
        leader::Leader,
        obstacle::Obstacle,
        path::FlightPath,
        region::{Region, Shape},
        zone::{
            Zone, ZoneAction,
            count::{ZoneCount, ZoneCrossing},
        },
    },
    sync_transforms::SyncTransforms,
};
#[cfg(feature = "render")]
pub use self::{
    render::{BoidImage, BoidMesh},
    scene::asset::FlockSceneFile,
};

#[cfg(feature = "gpu")]
pub use self::gpu::{GpuUsage, MurmurGpuPlugin, NoGpu};

#[cfg(feature = "inspector")]
pub use self::inspector::{Inspector, InspectorPlugin};

/// What most games need. No name here clashes with Bevy's prelude.
pub mod prelude {
    #[cfg(feature = "inspector")]
    pub use crate::InspectorPlugin;
    #[cfg(feature = "gpu")]
    pub use crate::MurmurGpuPlugin;
    pub use crate::{
        Acceleration, Attitude, Boid, BoidLimits, ColorBy, Edges, Emitter, Engine, FlightPath,
        Flock, FlockClock, FlockScene, FlockState, FlockStep, FlockSystems, Goal, Influence,
        Leader, Look, MurmurPlugin, Obstacle, Palette, Position, Push, Reaction, Region, Rule,
        Silhouette, SpatialHash, Speed, Statistics, SyncTransforms, Tint, Velocity, Zone,
        ZoneAction, ZoneCount, ZoneCrossing,
    };
    #[cfg(feature = "render")]
    pub use crate::{BoidImage, BoidMesh, FlockSceneFile};
}
