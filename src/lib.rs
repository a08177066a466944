#![doc = include_str!("../docs/embedding.md")]
// See `clippy.toml`. What is only drawn need not be portable.
#![cfg_attr(not(test), warn(clippy::disallowed_methods))]

mod background;
mod checkpoint;
mod flock;
mod formats;
#[cfg(feature = "render")]
#[allow(clippy::disallowed_methods)]
mod geometry;
#[cfg(feature = "gpu")]
#[allow(clippy::disallowed_methods)]
mod gpu;
mod headless;
#[cfg(feature = "inspector")]
#[allow(clippy::disallowed_methods)]
mod inspector;
mod model;
mod parallel;
mod plugin;
#[cfg(feature = "render")]
#[allow(clippy::disallowed_methods)]
mod render;
mod rules;
mod scene;
mod search;
mod settings;
mod simulation;
mod solids;
mod sources;
mod spatial;
mod surroundings;
#[allow(clippy::disallowed_methods)]
mod sync_transforms;

#[cfg(feature = "gpu")]
pub use self::gpu::{GpuRule, GpuUsage, MurmurGpuPlugin, NoGpu};
#[cfg(feature = "inspector")]
pub use self::inspector::{Inspector, InspectorPlugin};
#[cfg(any(feature = "avian2d", feature = "avian3d"))]
pub use self::sources::avian::AvianObstacles;
pub use self::{
    checkpoint::Checkpoint,
    flock::{Flock, boid_state::BoidState, state::FlockState},
    formats::{FileError, SceneText, WholeFile, parse_count, read_boids, suggestion, write_boids},
    headless::{Headless, task_pools},
    model::{
        boid_model::{Bend, BoidModel},
        bounds::{Bounds, Edges},
        engine::Engine,
        flight::Flight,
        ground::{Ground, Travel},
        integrator::Integrator,
        landing::Landing,
        layers::{Layers, WorldAxis},
        look::{ColorBy, Look, Palette},
        silhouette::Silhouette,
        speed::{BoidLimits, Speed},
        start::Start,
    },
    plugin::MurmurPlugin,
    rules::*,
    scene::{
        FlockScene, SceneParts, Scenery, Stage,
        place::{Place, Placed},
        saved_state::SavedState,
    },
    search::{Boids, FoundBoid, Search, Touch, Touched},
    simulation::{
        boid::{Acceleration, Boid, Keepsake, Piloted, Position, Tint, Velocity},
        choose_engine::GpuSupport,
        clock::FlockClock,
        hash::{Neighbor, SpatialHash},
        schedule::{FlockStep, FlockSystems, RunFlockSteps},
        snapshot::Snapshot,
        spacing::Spacing,
        starting_boids::StartingBoids,
        statistics::Statistics,
    },
    surroundings::{
        catching::Caught,
        creature::Creature,
        emitter::Emitter,
        filter::OnlyFlocks,
        goal::Goal,
        influence::{Influence, Push},
        leader::Leader,
        obstacle::Obstacle,
        path::FlightPath,
        perch::{
            Perch,
            resting::{PerchVisit, Resting},
        },
        shape::{Region, Shape},
        solid_model::SolidModel,
        terrain::{HeightMap, Terrain},
        zone::{
            Zone, ZoneAction,
            count::{ZoneCount, ZoneCrossing},
        },
    },
    sync_transforms::SyncTransforms,
};
#[cfg(feature = "render")]
pub use self::{
    formats::scene_file::asset::FlockSceneFile,
    geometry::outline::ModelOutline,
    render::{BoidImage, BoidMaterial, BoidMesh},
};

/// What most games need. No name here clashes with Bevy's prelude.
pub mod prelude {
    #[cfg(any(feature = "avian2d", feature = "avian3d"))]
    pub use crate::AvianObstacles;
    #[cfg(feature = "inspector")]
    pub use crate::InspectorPlugin;
    pub use crate::{
        Acceleration, Attitude, Bend, Boid, BoidLimits, BoidModel, Boids, Caught, Checkpoint,
        ColorBy, Creature, Edges, Emitter, Engine, FlightPath, Flock, FlockClock, FlockScene,
        FlockState, FlockStep, FlockSystems, Goal, Ground, HeightMap, Influence, Landing, Leader,
        Look, MurmurPlugin, Obstacle, OnlyFlocks, Palette, Perch, PerchVisit, Piloted, Position,
        Push, Reaction, Region, Resting, Rule, Search, Silhouette, SolidModel, SpatialHash, Speed,
        Statistics, SyncTransforms, Terrain, Tint, Touch, Touched, Velocity, Zone, ZoneAction,
        ZoneCount, ZoneCrossing,
    };
    #[cfg(feature = "render")]
    pub use crate::{BoidImage, BoidMaterial, BoidMesh, FlockSceneFile};
    #[cfg(feature = "gpu")]
    pub use crate::{GpuRule, MurmurGpuPlugin};
}
