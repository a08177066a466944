//! A game's own meshes as solids: in a hierarchy, loading late, changing, and in 2D.

use std::{
    sync::{Arc, RwLock, mpsc::channel},
    time::Duration,
};

use bevy::{
    gltf::GltfPlugin, mesh::MeshPlugin, prelude::*, tasks::AsyncComputeTaskPool,
    time::TimeUpdateStrategy, world_serialization::WorldSerializationPlugin,
};
use bevy_murmur::{BoidState, Headless, StartingBoids, prelude::*};

use super::shapes::*;
use crate::{
    drawing::scene_types,
    steering::scenes::{OPEN, boid_at, obstacles, slab},
    support::*,
};

/// A boid at each of some heights, which flies along x with no warning of walls.
fn runners(is_3d: bool, heights: &[f32]) -> Headless {
    let flock = loners(flock_in(2000.0, Engine::Grid, is_3d)).with_edges(Edges::Open);
    let boids = heights.iter().map(|y| boid_at([-100.0, *y], [2.0, 0.0]));
    let scene = (
        FlockScene::default().with_flock(flock),
        StartingBoids(boids.collect()),
    );
    Headless::with(scene, None, |app| {
        app.add_plugins((AssetPlugin::default(), MeshPlugin));
    })
}

fn solid() -> SolidModel {
    SolidModel::default().with_margin(0.01)
}

fn add(run: &mut Headless, mesh: impl Into<Mesh>) -> Handle<Mesh> {
    run.world_mut().resource_mut::<Assets<Mesh>>().add(mesh)
}

/// Where each boid gets to from its start, to the nearest unit.
fn ends(run: &mut Headless) -> Vec<f32> {
    let flock = run.flocks()[0];
    run.world_mut()
        .get_mut::<FlockState>(flock)
        .unwrap()
        .restart();
    run.boids(0);
    let end = |boid: &BoidState| boid.position.x.round();
    after(run, 100).iter().map(end).collect()
}

#[test]
fn descendants_count_where_they_stand_and_are_baked_again_when_they_change() {
    let mut run = runners(true, &[0.0, 100.0]);
    let mesh = add(&mut run, Cuboid::from_length(10.0));
    let world = run.world_mut();
    let root = world
        .spawn((solid(), Transform::from_scale(Vec3::new(-2.0, 1.0, 3.0))))
        .id();
    let middle = world
        .spawn((Transform::from_xyz(10.0, 0.0, 0.0), ChildOf(root)))
        .id();
    assert_eq!(ends(&mut run), [100.0, 100.0]);
    run.world_mut()
        .spawn((Mesh3d(mesh.clone()), ChildOf(middle)));
    assert_eq!(ends(&mut run), [-30.0, 100.0]);
    run.world_mut()
        .get_mut::<Transform>(middle)
        .unwrap()
        .translation
        .y = 100.0;
    assert_eq!(ends(&mut run), [100.0, -30.0]);
    let mut meshes = run.world_mut().resource_mut::<Assets<Mesh>>();
    *meshes.get_mut(&mesh).unwrap() = Cuboid::new(40.0, 300.0, 10.0).into();
    assert_eq!(ends(&mut run), [-60.0, -60.0]);
    run.world_mut().entity_mut(root).remove::<SolidModel>();
    assert_eq!(ends(&mut run), [100.0, 100.0]);
}

#[test]
fn a_flat_flock_meets_the_outlines_of_tiles_on_any_layer_and_lines() {
    let mut run = runners(false, &[5.0, 10.0, 100.0, 200.0]);
    let tile = add(&mut run, Rectangle::from_length(10.0));
    let fence = add(
        &mut run,
        Polyline2d::new([[40.0, 50.0], [40.0, 150.0], [90.0, 150.0]].map(Vec2::from)),
    );
    let world = run.world_mut();
    let map = world
        .spawn((solid(), Transform::from_xyz(0.0, 0.0, 7.0)))
        .id();
    for (x, y) in [(0.0, 5.0), (0.0, 15.0), (10.0, 5.0)] {
        world.spawn((
            Mesh2d(tile.clone()),
            Transform::from_xyz(x, y, x),
            ChildOf(map),
        ));
    }
    world.spawn((Mesh2d(fence), ChildOf(map)));
    assert_eq!(ends(&mut run), [-5.0, -5.0, 40.0, 100.0]);
}

/// With an asset folder, and no waiting.
fn game(folder: &Folder) -> App {
    let mut app = App::new();
    let assets = AssetPlugin {
        file_path: folder.0.path().display().to_string(),
        watch_for_changes_override: Some(false),
        ..default()
    };
    app.add_plugins((MinimalPlugins, assets, MeshPlugin, WorldSerializationPlugin))
        .add_plugins((GltfPlugin::default(), MurmurPlugin::default()))
        .insert_resource(TimeUpdateStrategy::ManualDuration(
            Duration::from_secs(1) / 60,
        ));
    scene_types::register(&mut app);
    app.finish();
    app
}

fn places(app: &mut App) -> Vec<Vec3> {
    let world = app.world_mut();
    world
        .query::<&Position>()
        .iter(world)
        .map(|it| it.0)
        .collect()
}

#[test]
fn a_flock_waits_for_a_level_that_loads_later_and_frames_go_on() {
    let folder = Folder::new();
    let room = Sphere::new(100.0).mesh().ico(40).unwrap();
    folder.write(&glb(gltf(&triangles_of(room, [0.0; 3]))), "glb");
    let scene = FlockScene::from_toml(
        &[
            OPEN,
            "world.size = [900, 900, 900]\nboids = 50\nstart.radius = 60",
        ]
        .concat(),
    )
    .unwrap();
    for is_own_scene in [true, false] {
        let mut app = game(&folder);
        if is_own_scene {
            let level = app.world().resource::<AssetServer>().load("0.glb#Scene0");
            app.world_mut()
                .spawn((WorldAssetRoot(level), SolidModel::default()));
        } else {
            app.world_mut().spawn(SolidModel::from("0.glb"));
        }
        let flock = app.world_mut().spawn(scene.flock.clone()).id();
        let mut frames = 0;
        wait_for("the flock to start", || {
            frames += 1;
            app.update();
            (!places(&mut app).is_empty()).then_some(())
        });
        assert!(frames > 2, "{frames}");
        (0..200).for_each(|_| app.update());
        let state = app.world().get::<FlockState>(flock).unwrap();
        assert!(state.step() > 190 && state.problem().is_none(), "{state:?}");
        assert!(places(&mut app).iter().all(|place| place.length() < 100.0));
    }
}

#[test]
fn boids_fly_on_while_their_route_is_planned_and_then_take_it() {
    let cup = "world.size = [1280, 720, 720]\nboids = 10\n\
        start = { radius = 20, position = [-60, 0] }\n\
        goals = [{ position = [300, 0], route = true }]\n\
        zones = [{ action = 'remove', radius = 60, position = [300, 0] }]";
    let walls = [
        ([20.0, 300.0], [0.0, 0.0]),
        ([400.0, 20.0], [-190.0, 150.0]),
        ([400.0, 20.0], [-190.0, -150.0]),
    ];
    let walls = obstacles(&walls.map(|(size, at)| slab(size, at, 0.0)));
    let scene = FlockScene::from_toml(&[OPEN, cup, &walls].join("\n")).unwrap();
    let mut app = game(&Folder::new());
    // With every background thread held, no plan can be made.
    let gate = Arc::new(RwLock::new(()));
    let held = gate.write().unwrap();
    let pool = AsyncComputeTaskPool::get();
    let (tell, told) = channel();
    for (gate, tell) in vec![(gate.clone(), tell); pool.thread_num()] {
        let wait = async move {
            tell.send(()).unwrap();
            drop(gate.read());
        };
        pool.spawn(wait).detach();
    }
    (0..pool.thread_num()).for_each(|_| told.recv().unwrap());
    app.world_mut().spawn(scene);
    (0..600).for_each(|_| app.update());
    assert!(app.world().resource::<FlockClock>().steps() > 500);
    assert_eq!(places(&mut app).len(), 10);
    drop(held);
    wait_for("all to arrive", || {
        (0..50).for_each(|_| app.update());
        places(&mut app).is_empty().then_some(())
    });
}

#[test]
fn a_flock_flies_without_a_file_that_is_missing_and_says_so() {
    let mut app = game(&Folder::new());
    let terrain = app.world_mut().spawn(Terrain::from("gone.png")).id();
    let flock = app.world_mut().spawn(Flock::default().with_boids(5)).id();
    let problem = |app: &App| {
        app.world()
            .get::<FlockState>(flock)?
            .problem()
            .map(String::from)
    };
    let found = wait_for("the problem", || {
        app.update();
        problem(&app)
    });
    assert_eq!(
        found,
        "the height map gone.png cannot be used: there is no such file"
    );
    assert_eq!(places(&mut app).len(), 5);
    app.world_mut().despawn(terrain);
    (0..3).for_each(|_| app.update());
    assert_eq!(problem(&app), None);
}
