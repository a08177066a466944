//! The traits of each released type.

use std::{
    error::Error,
    fmt::{Debug, Display},
    hash::Hash,
    ops::DerefMut,
};

use bevy::{
    ecs::{component::Mutable, schedule::ScheduleLabel},
    prelude::*,
    reflect::{GetTypeRegistration, Typed},
};
use bevy_murmur::{
    BoidState, Bounds, ClearView, FileError, GpuSupport, GpuUsage, Inspector, Integrator, Keepsake,
    Layers, Neighbor, NoGpu, Place, Placed, Reduce, Response, RuleSystems, RunFlockSteps,
    SavedState, SceneParts, SceneText, Scenery, Shape, Snapshot, Spacing, Stage, Start,
    StartingBoids, WorldAxis, prelude::*,
};

macro_rules! implement {
    ([$($bounds:tt)*]: $($type:ty),*) => {
        const _: fn() = || {
            fn check<T: $($bounds)* + Send + Sync + 'static>() {}
            $(check::<$type>();)*
        };
    };
}

implement!([Copy + Debug + Default + Display + Eq + Hash + FromReflect + Typed]:
    Attitude, ColorBy, Edges, Engine, Integrator, Palette, Push, Reduce, Response, Scenery, Shape,
    Silhouette, WorldAxis, ZoneAction);
implement!([Copy + Debug + Default + PartialEq + FromReflect + GetTypeRegistration]:
    Acceleration, BoidState, Bounds, ClearView, Keepsake, Layers, Look, Place, Position, Region,
    Rule, Spacing, Speed, Stage, Start, Statistics, Tint, Velocity);
implement!([Clone + Debug + Default + PartialEq + FromReflect + GetTypeRegistration]:
    Emitter, FlightPath, Flock, FlockScene, Goal, Influence, Leader, Obstacle, Placed<Obstacle>,
    Placed<Zone>, Reaction, SavedState, StartingBoids, Zone);
implement!([Clone + Debug + Default + FromReflect + GetTypeRegistration]:
    BoidImage, BoidMesh, FlockClock, FlockSceneFile, FlockState, GpuUsage, SceneParts, ZoneCount);
implement!([Copy + Debug + PartialEq + FromReflect]: BoidLimits, Neighbor, ZoneCrossing);
implement!([Copy + Debug + Default + FromReflect]: SyncTransforms);
implement!([Clone + Debug + PartialEq + FromReflect]: GpuSupport);
implement!([Clone + Debug + FromReflect]: Boid, Snapshot);
implement!([Clone + Debug]: MurmurPlugin, SceneText);
implement!([Clone + Error]: FileError, NoGpu);

implement!([Component<Mutability = Mutable>]:
    Acceleration, Boid, BoidImage, BoidLimits, BoidMesh, Emitter, FlightPath, Flock, FlockScene,
    FlockSceneFile, FlockState, Goal, Influence, Keepsake, Leader, Obstacle, Position, SavedState,
    SceneParts, StartingBoids, Statistics, SyncTransforms, Tint, Velocity, Zone, ZoneCount);
implement!([Resource + Default]: FlockClock, GpuUsage, Inspector, SpatialHash);
implement!([Resource]: GpuSupport);
implement!([Message]: Snapshot, ZoneCrossing);
implement!([Asset]: FlockScene);
implement!([Plugin + Default]: InspectorPlugin, MurmurGpuPlugin, MurmurPlugin);
implement!([ScheduleLabel + Copy + Debug + Eq + Hash]: FlockStep);
implement!([SystemSet + Copy + Debug + Eq + Hash]: FlockSystems, RuleSystems, RunFlockSteps);

implement!([DerefMut<Target = Vec3>]: Acceleration, Position, Velocity);
implement!([DerefMut<Target = Color>]: Tint);
implement!([DerefMut<Target = [f32; 4]>]: Keepsake);

#[test]
fn tuple_and_unit_structs_are_built_and_taken_apart() {
    let (Position(at), Velocity(speed)) = (Position(Vec3::X), Velocity(Vec3::Y));
    let Acceleration(push) = Acceleration(Vec3::Z);
    assert_eq!(at + speed + push, Vec3::ONE);
    assert_eq!(
        *Position::default() + *Velocity::default() + *Acceleration::default(),
        Vec3::ZERO
    );

    let mut keepsake = Keepsake([1.0, 2.0, 3.0, 4.0]);
    keepsake[3] = 9.0;
    let Keepsake(numbers) = keepsake;
    assert_eq!(numbers, [1.0, 2.0, 3.0, 9.0]);
    let Tint(color) = Tint(Color::WHITE);
    assert_eq!(*Tint(color), Color::WHITE);
    let StartingBoids(boids) = StartingBoids(vec![BoidState::default()]);
    assert_eq!(boids, [BoidState::new(Vec3::ZERO, Vec3::ZERO)]);

    let BoidMesh(_) = BoidMesh(Handle::<Mesh>::default());
    let BoidImage(_) = BoidImage(Handle::<Image>::default());
    let FlockSceneFile(_) = FlockSceneFile(Handle::<FlockScene>::default());
    let (SyncTransforms, InspectorPlugin) = (SyncTransforms, InspectorPlugin);
    let (FlockStep, RunFlockSteps) = (FlockStep, RunFlockSteps);
}
