//! Boids as a game's entities.

use bevy::{ecs::entity_disabling::Disabled, prelude::*};
use bevy_murmur::{Headless, prelude::*};

use crate::support::{assert_near, boid, game, get, loners, members, scene, small, spawn, step};

#[test]
fn a_game_spawns_clones_and_despawns_boids() {
    let mut app = game();
    let flock = spawn(&mut app, loners().with_boids(2));
    step(&mut app, 1);
    let chick = spawn(
        &mut app,
        (boid(flock, Vec3::ZERO, Vec3::X), Name::new("Chick")),
    );
    assert_eq!(get::<Boid>(&app, chick).flock(), flock);
    assert_eq!(get::<Boid>(&app, chick).id(), None::<u32>);
    step(&mut app, 3);
    assert_near(get::<Position>(&app, chick).0, Vec3::X * 3.0);
    assert_eq!(get::<Boid>(&app, chick).clone().id(), None);

    let twin = app.world_mut().entity_mut(chick).clone_and_spawn();
    step(&mut app, 1);
    let boids = members(app.world_mut(), flock);
    let ids: Vec<_> = boids
        .iter()
        .map(|boid| get::<Boid>(&app, *boid).id().unwrap())
        .collect();
    assert_eq!(ids, [0, 1, 2, 3]);
    assert_eq!(boids[2..], [chick, twin]);
    assert_eq!(get::<FlockState>(&app, flock).boids(), 4);

    app.world_mut().despawn(boids[0]);
    app.world_mut().entity_mut(twin).remove::<Boid>();
    let left_at = *get::<Position>(&app, twin);
    step(&mut app, 2);
    assert_eq!(members(app.world_mut(), flock), [boids[1], chick]);
    assert_eq!(get::<FlockState>(&app, flock).boids(), 2);
    assert_eq!(*get::<Position>(&app, twin), left_at);
}

#[test]
fn a_boid_changes_flocks() {
    let mut app = game();
    let [old, new] = [3, 4].map(|boids| spawn(&mut app, small(boids)));
    step(&mut app, 1);
    let convert = members(app.world_mut(), old)[0];
    app.world_mut().entity_mut(convert).insert(Boid::of(new));
    step(&mut app, 1);
    assert_eq!(
        [old, new].map(|flock| get::<FlockState>(&app, flock).boids()),
        [2, 5]
    );
    app.world_mut().despawn(old);
    step(&mut app, 1);
    assert_eq!(members(app.world_mut(), new).last(), Some(&convert));
}

#[test]
fn a_disabled_boid_rests_unseen_and_stays_in_its_flock() {
    let mut run = Headless::new(scene(small(3)));
    run.advance(1);
    let flock = run.flocks()[0];
    let sleeper = members(run.world_mut(), flock)[1];
    let asleep_at = run.boids(0)[1].position;
    run.world_mut().entity_mut(sleeper).insert(Disabled);
    run.advance(3);
    assert_eq!(run.boids(0).len(), 3);
    assert_eq!(run.boids(0)[1].position, asleep_at);
    assert_eq!(
        run.world()
            .resource::<SpatialHash>()
            .nearest(flock, Vec3::ZERO, 9)
            .len(),
        2
    );

    run.world_mut().entity_mut(sleeper).remove::<Disabled>();
    run.advance(1);
    assert_ne!(run.boids(0)[1].position, asleep_at);
    run.world_mut().entity_mut(sleeper).insert(Disabled);
    run.world_mut().despawn(flock);
    run.advance(1);
    assert!(run.world().get_entity(sleeper).is_err());
}

#[derive(Resource, Default)]
struct Census {
    born: u32,
    gone: u32,
}

#[derive(Component)]
struct Feathers;

#[test]
fn observers_see_each_boid_come_and_go() {
    fn dress(
        added: On<Add, Boid>,
        boids: Query<(&Boid, &Position, &Velocity)>,
        flocks: Query<(&Flock, &FlockState)>,
        mut census: ResMut<Census>,
        mut commands: Commands,
    ) {
        let (boid, _, velocity) = boids.get(added.entity).unwrap();
        assert!(flocks.contains(boid.flock()) && velocity.0 != Vec3::ZERO);
        commands.entity(added.entity).insert(Feathers);
        census.born += 1;
    }
    fn mourn(removed: On<Remove, Boid>, boids: Query<&Position>, mut census: ResMut<Census>) {
        assert!(boids.contains(removed.entity));
        census.gone += 1;
    }
    let mut app = game();
    app.init_resource::<Census>()
        .add_observer(dress)
        .add_observer(mourn);
    let flock = spawn(&mut app, small(10));
    step(&mut app, 2);
    for boid in members(app.world_mut(), flock) {
        get::<Feathers>(&app, boid);
    }
    app.world_mut().get_mut::<Flock>(flock).unwrap().boids = 6;
    step(&mut app, 2);
    let census = app.world().resource::<Census>();
    assert_eq!((census.born, census.gone), (10, 4));
    app.world_mut().despawn(flock);
    step(&mut app, 1);
    let census = app.world().resource::<Census>();
    assert_eq!((census.born, census.gone), (10, 10));
}

#[test]
fn a_boid_keeps_to_limits_of_its_own() {
    let mut app = game();
    let flock = spawn(&mut app, loners());
    let slow = spawn(
        &mut app,
        (
            boid(flock, Vec3::ZERO, Vec3::X * 2.0),
            BoidLimits::new(0.5, 1.0),
        ),
    );
    step(&mut app, 1);
    assert_near(get::<Velocity>(&app, slow).0, Vec3::X * 0.5);
}

#[test]
fn a_position_that_is_no_number_is_repaired_and_counted() {
    let mut app = game();
    let flock = spawn(&mut app, loners());
    let broken = spawn(&mut app, boid(flock, Vec3::NAN, Vec3::X));
    step(&mut app, 1);
    assert!(get::<Position>(&app, broken).is_finite());
    assert!(get::<FlockState>(&app, flock).repairs() > 0);
}

#[test]
fn transforms_follow_boids_in_the_games_space() {
    for depth in [0.0, 2000.0] {
        let mut app = game();
        let mut settings = loners();
        settings.world.size.z = depth;
        let flock = spawn(
            &mut app,
            (settings, SyncTransforms, Transform::from_xyz(0.0, 0.0, 9.0)),
        );
        let large = Transform::from_scale(Vec3::splat(3.0));
        let model = spawn(&mut app, (boid(flock, Vec3::ZERO, Vec3::Y * 2.0), large));
        let bare = spawn(&mut app, boid(flock, Vec3::X * 50.0, Vec3::Y));
        step(&mut app, 4);
        let pose: &Transform = get(&app, model);
        assert_near(pose.translation, Vec3::new(0.0, 8.0, 9.0));
        assert_near(
            if depth == 0.0 {
                *pose.right()
            } else {
                *pose.forward()
            },
            Vec3::Y,
        );
        assert_eq!(pose.scale, large.scale);
        assert_near(
            get::<Transform>(&app, bare).translation,
            Vec3::new(50.0, 4.0, 9.0),
        );
    }
}
