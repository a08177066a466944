//! The names that games have stored in their own scenes and saves.

use bevy::{prelude::*, reflect::GetPath};
use bevy_murmur::{
    BoidState, Bounds, ClearView, GpuSupport, GpuUsage, Integrator, Keepsake, Layers, Neighbor,
    Place, Placed, Reduce, Response, SavedState, SceneParts, Scenery, Shape, Snapshot, Spacing,
    Stage, Start, StartingBoids, WorldAxis, prelude::*,
};

use crate::support::{game, scene, small};

#[test]
fn reflected_types_keep_their_paths() {
    macro_rules! paths {
        ($($module:literal: $($name:ident)*;)*) => {$($(
            let path = concat!("bevy_murmur::", $module, "::", stringify!($name));
            assert_eq!(<$name as TypePath>::type_path(), path);
        )*)*};
    }
    paths! {
        "gpu": GpuUsage;
        "model::bounds": Bounds Edges;
        "model::flock": Engine Flock;
        "model::look": ColorBy Look Palette;
        "model::motion": BoidLimits Integrator Speed;
        "model::rule": Attitude ClearView Layers Reaction Reduce Response Rule WorldAxis;
        "model::silhouette": Silhouette;
        "model::start": BoidState Start;
        "render": BoidImage BoidMesh;
        "scene": FlockScene Scenery Stage;
        "scene::asset": FlockSceneFile;
        "scene::place": Place;
        "scene::spawn": SceneParts;
        "simulation::boid": Acceleration Boid Keepsake Position Tint Velocity;
        "simulation::clock": FlockClock;
        "simulation::hash": Neighbor;
        "simulation::residence": GpuSupport;
        "simulation::snapshot": Snapshot;
        "simulation::state": FlockState StartingBoids;
        "simulation::statistics": Spacing Statistics;
        "state_file": SavedState;
        "surroundings::components": Emitter FlightPath Goal Influence Leader Obstacle Push Zone;
        "surroundings::components": ZoneAction;
        "surroundings::region": Region Shape;
        "surroundings::zones": ZoneCount ZoneCrossing;
        "sync_transforms": SyncTransforms;
    }
    assert_eq!(
        Placed::<Goal>::type_path(),
        "bevy_murmur::scene::place::Placed<bevy_murmur::surroundings::components::Goal>"
    );
}

#[test]
fn the_plugin_registers_its_components_and_resources() {
    let app = game();
    let registry = app.world().resource::<AppTypeRegistry>().read();
    macro_rules! registered {
        ($data:ty: $($name:ident)*) => {$(
            let found = registry.get_with_type_path(<$name as TypePath>::type_path());
            assert!(found.is_some_and(|found| found.data::<$data>().is_some()), stringify!($name));
        )*};
    }
    registered! { ReflectComponent:
        Acceleration Boid BoidImage BoidLimits BoidMesh Emitter FlightPath Flock FlockScene
        FlockState Goal Influence Keepsake Leader Obstacle Position SavedState SceneParts
        StartingBoids Statistics SyncTransforms Tint Velocity Zone ZoneCount
    }
    registered! { ReflectDefault:
        Acceleration BoidImage BoidMesh Emitter FlightPath Flock FlockClock FlockScene FlockState
        Goal Influence Keepsake Leader Obstacle Position SavedState SceneParts StartingBoids
        Statistics SyncTransforms Tint Velocity Zone ZoneCount
    }
    registered! { ReflectResource: FlockClock GpuSupport }
}

#[test]
fn an_editor_reaches_settings_by_path() {
    let mut scene = scene(small(10)).with_goals(vec![Placed::at(Vec3::X, Goal::default())]);
    *scene.path_mut::<f32>("flock.separation.radius").unwrap() = 7.0;
    *scene.path_mut::<f32>("goals[0].item.weight").unwrap() = 3.0;
    assert_eq!(scene.flock.separation.radius, 7.0);
    assert_eq!(scene.goals[0].item.weight, 3.0);
    assert_eq!(
        scene.path::<Vec3>("goals[0].place.position").unwrap(),
        &Vec3::X
    );
    assert_eq!(FlockScene::from_reflect(&*scene.to_dynamic()), Some(scene));
}
