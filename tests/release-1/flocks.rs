//! A flock's life in a game.

use bevy::{ecs::entity_disabling::Disabled, prelude::*};
use bevy_murmur::{BoidState, SceneParts, StartingBoids, prelude::*};

use crate::support::{boid, finish, game, get, members, small, spawn, step};

fn assert_components_bring_what_they_require(world: &mut World) {
    macro_rules! requires {
        ($component:expr => $($required:ty),*) => {
            let entity = world.spawn($component);
            $(assert!(entity.contains::<$required>(), stringify!($component => $required));)*
        };
    }
    requires!(Flock::default() => FlockState, Transform, Visibility);
    requires!(FlockScene::default() => SceneParts, Transform, Visibility);
    requires!(FlockSceneFile::default() => Transform, Visibility);
    requires!(Boid::of(Entity::PLACEHOLDER) => Position, Velocity, Acceleration);
    requires!(Zone::default() => ZoneCount, Transform);
    requires!(Obstacle::default() => Transform);
    requires!(Influence::default() => Transform);
    requires!(Goal::default() => Transform);
    requires!(Leader::default() => Transform);
    requires!(FlightPath::default() => Transform);
    requires!(Emitter::default() => Transform);
}

#[test]
fn required_components_are_there_at_once_with_or_without_the_plugin() {
    assert_components_bring_what_they_require(&mut World::new());
    assert_components_bring_what_they_require(game().world_mut());
}

#[test]
fn what_is_spawned_before_the_plugin_is_added_flies() {
    let mut app = App::new();
    let flock = spawn(&mut app, small(5));
    let early = spawn(&mut app, boid(flock, Vec3::ZERO, Vec3::X));
    let state: &FlockState = get(&app, flock);
    assert_eq!(
        (state.step(), state.boids(), state.engine()),
        (0_u64, 0_u32, Engine::Auto)
    );
    app.add_plugins((MurmurPlugin::default(), MinimalPlugins));
    finish(&mut app);
    step(&mut app, 3);
    let state: &FlockState = get(&app, flock);
    assert_eq!(
        (state.step(), state.boids(), state.engine()),
        (3, 6, Engine::Grid)
    );
    assert_eq!((state.problem(), state.repairs()), (None::<&str>, 0_u64));
    assert_ne!(get::<Position>(&app, early).0, Vec3::ZERO);
    app.world_mut().despawn(flock);
    app.update();
    assert_eq!(members(app.world_mut(), flock), []);
}

#[test]
fn changing_the_count_adds_boids_or_removes_the_newest() {
    let mut app = game();
    let flock = spawn(&mut app, small(10));
    step(&mut app, 1);
    let first = members(app.world_mut(), flock);
    for count in [25, 4] {
        app.world_mut().get_mut::<Flock>(flock).unwrap().boids = count;
        app.update();
        let now = members(app.world_mut(), flock);
        assert_eq!(now.len(), count as usize);
        assert_eq!(now[..4], first[..4]);
    }
}

#[test]
fn a_bad_value_is_reported_and_the_flock_flies_on() {
    let mut app = game();
    let flock = spawn(&mut app, small(10));
    step(&mut app, 1);
    app.world_mut()
        .get_mut::<Flock>(flock)
        .unwrap()
        .cohesion
        .radius = -1.0;
    step(&mut app, 2);
    let state: &FlockState = get(&app, flock);
    assert!(state.problem().unwrap().contains("cohesion.radius"));
    assert_eq!((state.step(), state.boids()), (3, 10));
    app.world_mut()
        .get_mut::<Flock>(flock)
        .unwrap()
        .cohesion
        .radius = 30.0;
    step(&mut app, 1);
    assert_eq!(get::<FlockState>(&app, flock).problem(), None);
}

#[test]
fn a_flock_starts_and_restarts_with_the_boids_that_it_is_given() {
    let mut app = game();
    let given = vec![BoidState::new(Vec3::Y * 9.0, Vec3::X * 2.0)];
    let flock = spawn(&mut app, (small(10), StartingBoids(given)));
    step(&mut app, 5);
    app.world_mut()
        .get_mut::<FlockState>(flock)
        .unwrap()
        .restart();
    app.update();
    let boids = members(app.world_mut(), flock);
    assert_eq!(boids.len(), 1);
    assert_eq!(get::<Position>(&app, boids[0]).0, Vec3::Y * 9.0);
    assert_eq!(get::<FlockState>(&app, flock).step(), 0);
}

#[test]
fn boids_go_with_their_flock_and_no_other() {
    let mut app = game();
    let [despawned, removed, kept] = [5, 6, 7].map(|boids| spawn(&mut app, small(boids)));
    step(&mut app, 1);
    spawn(&mut app, Boid::of(despawned));
    app.world_mut().despawn(despawned);
    app.world_mut().entity_mut(removed).remove::<Flock>();
    step(&mut app, 1);
    let counts = [despawned, removed, kept].map(|flock| members(app.world_mut(), flock).len());
    assert_eq!(counts, [0, 0, 7]);
}

#[test]
fn a_clone_of_a_flock_has_boids_of_its_own() {
    let mut app = game();
    let flock = spawn(&mut app, small(5));
    step(&mut app, 3);
    let twin = app.world_mut().entity_mut(flock).clone_and_spawn();
    step(&mut app, 1);
    assert_eq!(get::<FlockState>(&app, twin).step(), 1);
    app.world_mut().despawn(flock);
    step(&mut app, 1);
    assert_eq!(members(app.world_mut(), twin).len(), 5);
}

#[test]
fn a_disabled_flock_rests_until_it_is_enabled() {
    let mut app = game();
    let flock = spawn(&mut app, small(5));
    step(&mut app, 1);
    let boid = members(app.world_mut(), flock)[0];
    let before = *get::<Position>(&app, boid);
    app.world_mut().entity_mut(flock).insert(Disabled);
    step(&mut app, 3);
    assert_eq!(*get::<Position>(&app, boid), before);
    app.world_mut().entity_mut(flock).remove::<Disabled>();
    step(&mut app, 1);
    assert_ne!(*get::<Position>(&app, boid), before);
    assert_eq!(get::<FlockState>(&app, flock).boids(), 5);
}
