//! Every released name, by its path.

mod root {
    use bevy_murmur::{
        Acceleration, Attitude, Boid, BoidImage, BoidLimits, BoidMesh, BoidState, Bounds,
        ClearView, ColorBy, Edges, Emitter, Engine, FileError, FlightPath, Flock, FlockClock,
        FlockScene, FlockSceneFile, FlockState, FlockStep, FlockSystems, Goal, GpuSupport,
        GpuUsage, Headless, Influence, Inspector, InspectorPlugin, Integrator, Keepsake, Layers,
        Leader, Look, MurmurGpuPlugin, MurmurPlugin, Neighbor, NoGpu, Obstacle, Palette, Place,
        Placed, Position, Push, Reaction, Reduce, Region, Response, Rule, RuleSystems,
        RunFlockSteps, SavedState, SceneParts, SceneText, Scenery, Shape, Silhouette, Snapshot,
        Spacing, SpatialHash, Speed, Stage, Start, StartingBoids, Statistics, SyncTransforms, Tint,
        Velocity, WorldAxis, Zone, ZoneAction, ZoneCount, ZoneCrossing, read_boids, task_pools,
        write_boids,
    };
}

mod prelude {
    use bevy::prelude::*;
    use bevy_murmur::prelude::*;

    /// Each is the root's type of that name, and clashes with nothing in Bevy's prelude.
    macro_rules! in_prelude {
        ($($name:ident)*) => {$(
            const _: fn($name) -> bevy_murmur::$name = |it: bevy_murmur::prelude::$name| it;
        )*};
    }

    in_prelude! {
        Acceleration Attitude Boid BoidImage BoidLimits BoidMesh ColorBy Edges Emitter Engine
        FlightPath Flock FlockClock FlockScene FlockSceneFile FlockState FlockStep FlockSystems Goal
        Influence InspectorPlugin Leader Look MurmurGpuPlugin MurmurPlugin Obstacle Palette Position
        Push Reaction Region Rule Silhouette SpatialHash Speed Statistics SyncTransforms Tint
        Velocity Zone ZoneAction ZoneCount ZoneCrossing
    }
}
