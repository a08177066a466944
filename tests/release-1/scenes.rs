//! Scenes as values, as entities, and in an app of their own.

use bevy::prelude::*;
use bevy_murmur::{FileError, Headless, Placed, SceneParts, prelude::*};

use crate::support::{game, get, members, scene, small, spawn, step};

pub const PRESETS: [&str; 13] = [
    "aquarium",
    "aurora",
    "classic",
    "clear-view",
    "ecosystem",
    "million-2d",
    "million-3d",
    "murmuration",
    "nearest",
    "pairwise",
    "rebound",
    "rings",
    "vicsek",
];

#[test]
fn the_released_presets_are_there_and_read_back() {
    let names: Vec<&'static str> = FlockScene::preset_names().collect();
    for name in PRESETS {
        assert!(names.contains(&name), "{name}");
        let scene = FlockScene::preset(name).expect(name);
        scene.check().unwrap();
        assert_eq!(FlockScene::from_toml(&scene.to_toml()).unwrap(), scene);
    }
    assert_eq!(FlockScene::preset("no such preset"), None);
}

#[test]
fn set_changes_one_value_or_nothing() -> Result<(), FileError> {
    let mut scene = FlockScene::from_toml("boids = 5\n[[obstacles]]\n[[other_flocks]]\nboids = 2")?;
    scene.set("world.size=[800,600,300]")?;
    scene.set("world.edges=bounce")?;
    scene.set("obstacles.0.radius=5")?;
    assert_eq!(scene.obstacles[0].item.region.radius, 5.0);
    for flock in scene.flocks() {
        assert!(flock.is_3d() && flock.world.edges == Edges::Bounce);
    }
    let before = scene.clone();
    assert!(scene.set("separation.radius=-1").is_err() && scene.set("no_such_key=1").is_err());
    assert_eq!(scene, before);

    for flock in scene.flocks_mut() {
        flock.boids += 1;
    }
    assert_eq!(
        scene.flocks().map(|flock| flock.boids).collect::<Vec<_>>(),
        [6, 3]
    );
    scene.flock.speed.min = 1000.0;
    assert!(scene.check().unwrap_err().message().contains("speed.min"));
    Ok(())
}

#[test]
fn a_scene_spawns_children_that_follow_its_changes() {
    let mut app = game();
    let mut rock = Placed::at(Vec3::X * 100.0, Obstacle::default());
    rock.place.spin = 1.0;
    let scene = scene(small(5)).with_other_flocks(vec![small(2).with_name("hawks")]);
    let root = spawn(&mut app, scene.with_obstacles(vec![rock]));
    step(&mut app, 3);
    let flocks: Vec<Entity> = get::<SceneParts>(&app, root).flocks().to_vec();
    assert_eq!(get::<Flock>(&app, flocks[1]).name, "hawks");
    assert_eq!(get::<ChildOf>(&app, flocks[0]).parent(), root);
    let mut rocks = app
        .world_mut()
        .query_filtered::<(&Transform, &ChildOf), With<Obstacle>>();
    let (pose, child_of) = rocks.single(app.world()).unwrap();
    assert_eq!(
        (pose.translation, child_of.parent()),
        (Vec3::X * 100.0, root)
    );
    assert_ne!(pose.rotation, Quat::IDENTITY);

    let boids = members(app.world_mut(), flocks[0]);
    let mut scene = app.world_mut().get_mut::<FlockScene>(root).unwrap();
    scene.flock.noise = 0.5;
    scene.obstacles.clear();
    step(&mut app, 1);
    assert_eq!(get::<Flock>(&app, flocks[0]).noise, 0.5);
    assert_eq!(members(app.world_mut(), flocks[0]), boids);
    assert_eq!(rocks.iter(app.world()).count(), 0);

    app.world_mut().despawn(root);
    app.update();
    assert!(
        flocks
            .iter()
            .all(|flock| members(app.world_mut(), *flock).is_empty())
    );
}

#[test]
fn a_headless_run_steps_and_is_edited() {
    let mut run = Headless::new(scene(small(5)));
    run.advance(3_u64);
    run.edit(|scene: &mut FlockScene| scene.other_flocks.push(small(2)));
    run.advance(1);
    assert_eq!((run.flocks().len(), run.scene().other_flocks.len()), (2, 1));
    assert_eq!(
        [0_usize, 1, 2].map(|flock| run.boids(flock).len()),
        [5, 2, 0]
    );
    let steps = [0, 1, 2].map(|flock| run.state(flock).map(FlockState::step));
    assert_eq!(steps, [Some(4), Some(1), None]);
    assert_eq!(run.world().resource::<FlockClock>().steps(), 4);
    assert!(run.threads() >= 1_usize);
}

#[test]
fn a_seed_gives_the_same_flight_on_any_number_of_threads() {
    let fly = |seed, threads: Option<usize>| {
        let flock = small(300).with_seed(seed).with_noise(0.3).with_wander(1.0);
        let mut run = Headless::with(scene(flock), threads, |_: &mut App| {});
        assert!(threads.is_none_or(|most| run.threads() <= most));
        run.advance(10);
        run.boids(0)
    };
    assert!(fly(1, Some(1)) == fly(1, None));
    assert!(fly(1, None) != fly(2, None));
}
