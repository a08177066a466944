#![doc = include_str!("../docs/embedding.md")]

mod files;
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
mod scene;
mod settings;
mod simulation;
mod spatial;
mod state_file;
mod surroundings;
mod sync_transforms;

pub use self::{
    files::{FileError, WholeFile, suggestion},
    headless::{Headless, task_pools},
    model::{
        bounds::{Bounds, Edges},
        flock::{Engine, Flock},
        look::{ColorBy, Look, Palette},
        motion::{BoidLimits, Integrator, Speed},
        rule::{Attitude, ClearView, Layers, Reaction, Reduce, Response, Rule, WorldAxis},
        silhouette::Silhouette,
        start::{BoidState, Start},
    },
    plugin::MurmurPlugin,
    scene::{
        FlockScene, Scenery, Stage,
        place::{Place, Placed},
        spawn::SceneParts,
        text::SceneText,
    },
    simulation::{
        FlockStep, FlockSystems, RuleSystems, RunFlockSteps,
        boid::{Acceleration, Boid, Keepsake, Position, Tint, Velocity},
        clock::FlockClock,
        hash::{Neighbor, SpatialHash},
        residence::GpuSupport,
        snapshot::Snapshot,
        state::{FlockState, StartingBoids},
        statistics::{Spacing, Statistics},
    },
    state_file::{SavedState, read_boids, write_boids},
    surroundings::{
        components::{
            Emitter, FlightPath, Goal, Influence, Leader, Obstacle, Push, Zone, ZoneAction,
        },
        region::{Region, Shape},
        zones::{ZoneCount, ZoneCrossing},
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
