//! Scenes, flocks and boids that a game clones, moves or maps to other entities.

use bevy::{ecs::entity::EntityHashMap, prelude::*};
use bevy_murmur::{SceneParts, prelude::*};

use super::{app, frames, positions};

#[test]
fn clones_of_scenes_flocks_and_boids_live_their_own_lives() {
    let mut app = app(default(), 60);
    let flock = app.world_mut().spawn(Flock::default().with_boids(1)).id();
    let scene = app
        .world_mut()
        .spawn(FlockScene::default().with_flock(Flock::default().with_boids(10)))
        .id();
    frames(&mut app, 3);
    let world = app.world_mut();
    let boid = world
        .query::<(Entity, &Boid)>()
        .iter(world)
        .find(|(_, boid)| boid.flock() == flock)
        .unwrap()
        .0;
    let [twin, ..] = [boid, flock, scene].map(|entity| world.entity_mut(entity).clone_and_spawn());
    frames(&mut app, 30);
    assert_eq!(positions(app.world_mut()).len(), 23);
    assert!(
        app.world()
            .get::<Position>(boid)
            .unwrap()
            .distance(app.world().get::<Position>(twin).unwrap().0)
            > 1.0
    );
}

fn scene_with_a_rock(app: &mut App) -> Entity {
    let scene = FlockScene::from_toml("boids = 10\n[[obstacles]]").unwrap();
    let scene = app.world_mut().spawn(scene).id();
    frames(app, 3);
    scene
}

#[test]
fn a_scene_cloned_with_its_children_takes_their_clones_as_its_parts() {
    let mut app = app(default(), 60);
    let scene = scene_with_a_rock(&mut app);
    let mut original = app.world_mut().entity_mut(scene);
    let twin = original.clone_and_spawn_with_opt_out(|cloner| {
        cloner.linked_cloning(true);
    });
    frames(&mut app, 3);
    for root in [scene, twin] {
        let children = app.world().get::<Children>(root).unwrap();
        let flocks = app.world().get::<SceneParts>(root).unwrap().flocks();
        assert_eq!(children.len(), 2);
        assert!(children.contains(&flocks[0]));
    }
    assert_eq!(positions(app.world_mut()).len(), 20);
}

#[test]
fn a_scene_that_is_moved_to_another_entity_keeps_its_parts() {
    let mut app = app(default(), 60);
    let scene = scene_with_a_rock(&mut app);
    let world = app.world_mut();
    let flock = world.get::<SceneParts>(scene).unwrap().flocks()[0];
    let target = world.spawn_empty().id();
    world
        .entity_mut(scene)
        .clone_with_opt_out(target, |cloner| {
            cloner.move_components(true);
        });
    frames(&mut app, 3);
    let parts = app.world().get::<SceneParts>(target).unwrap();
    assert_eq!(parts.flocks(), [flock]);
    assert_eq!(positions(app.world_mut()).len(), 10);
}

/// Bevy does this when it loads a saved world.
#[test]
fn a_scenes_parts_follow_a_map_of_entities() {
    let mut app = app(default(), 60);
    let scene = scene_with_a_rock(&mut app);
    let world = app.world_mut();
    let mut map = EntityHashMap::new();
    for child in world.get::<Children>(scene).unwrap().to_vec() {
        let twin = world.entity_mut(child).clone_and_spawn();
        map.insert(child, twin);
    }
    let mut parts = world.get::<SceneParts>(scene).unwrap().clone();
    Component::map_entities(&mut parts, &mut map);
    let mut emptied = world.entity_mut(scene);
    emptied.insert((
        parts,
        FlockScene::default().with_flock(Flock::default().with_boids(7)),
    ));
    frames(&mut app, 3);
    for (child, twin) in map {
        match app.world().get::<Flock>(child) {
            Some(flock) => {
                assert_eq!(flock.boids, 10);
                assert_eq!(app.world().get::<Flock>(twin).unwrap().boids, 7);
            }
            None => assert!(app.world().get_entity(twin).is_err()),
        }
    }
}
