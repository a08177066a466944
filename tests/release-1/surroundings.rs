//! Things that a game places in the world.

use bevy::prelude::*;
use bevy_murmur::prelude::*;

use crate::support::{assert_near, boid, game, get, loners, members, spawn, step};

/// A game with one boid at the origin, and a thing at `x`.
fn boid_and(thing: impl Bundle, x: f32, velocity: Vec3) -> (App, Entity, Entity) {
    let mut app = game();
    let flock = spawn(&mut app, loners().with_name("gulls"));
    let boid = spawn(&mut app, boid(flock, Vec3::ZERO, velocity));
    let thing = spawn(&mut app, (thing, Transform::from_xyz(x, 0.0, 0.0)));
    (app, boid, thing)
}

/// Where a boid that starts at rest is after a while, with a thing 300 to its right.
fn drawn_by(thing: impl Bundle) -> Vec3 {
    let (mut app, boid, _) = boid_and(thing, 300.0, Vec3::ZERO);
    step(&mut app, 40);
    get::<Position>(&app, boid).0
}

#[test]
fn boids_stay_out_of_solids_and_inside_containers() {
    let shapes = [
        Region::sphere(40.0),
        Region::cuboid(Vec3::splat(80.0)),
        Region::capsule(40.0, 50.0),
    ];
    for region in shapes {
        let (mut app, boid, _) = boid_and(Obstacle::solid(region), 60.0, Vec3::X * 2.0);
        for _ in 0..60 {
            step(&mut app, 1);
            assert!(region.distance(get::<Position>(&app, boid).0 - Vec3::X * 60.0) > -0.01);
        }
        let (mut app, boid, _) = boid_and(Obstacle::container(region), 0.0, Vec3::X * 2.0);
        for _ in 0..60 {
            step(&mut app, 1);
            assert!(region.distance(get::<Position>(&app, boid).0) < 0.01);
        }
    }
}

#[test]
fn influences_push_the_flocks_that_they_name() {
    let influence = |push| Influence::new(push, 0.1, 1000.0);
    assert!(drawn_by(influence(Push::Attract)).x > 10.0);
    assert!(drawn_by(influence(Push::Repel)).x < -10.0);
    assert!(drawn_by(influence(Push::Vortex)).y.abs() > 10.0);
    assert!(drawn_by(influence(Push::Wind).with_direction(Vec3::Y)).y > 10.0);
    assert!(drawn_by(influence(Push::Attract).with_flocks(vec!["gulls".into()])).x > 10.0);
    assert_eq!(
        drawn_by(influence(Push::Attract).with_flocks(vec!["hawks".into()])),
        Vec3::ZERO
    );
    assert_eq!(
        drawn_by(influence(Push::Attract).with_reach(100.0)),
        Vec3::ZERO
    );
}

#[test]
fn goals_leaders_and_paths_draw_boids() {
    assert!(drawn_by(Goal::default()).x > 10.0);
    assert!(drawn_by(Leader::default()).x > 10.0);
    assert!(drawn_by(FlightPath::default().with_points([Vec3::ZERO, Vec3::X * 300.0])).x > 10.0);
}

#[test]
fn a_thing_follows_its_parent() {
    let influence = Influence::new(Push::Attract, 0.1, 1000.0);
    let below = children![(influence, Transform::from_xyz(-300.0, -300.0, 0.0))];
    assert_near(drawn_by(below).normalize(), Vec3::NEG_Y);
}

#[derive(Resource, Default)]
struct Crossings(Vec<ZoneCrossing>);

/// Flies a boid at a zone that lies from 15 to 45.
fn fly_at_zone(action: ZoneAction) -> (App, Entity, Entity) {
    fn note(mut messages: MessageReader<ZoneCrossing>, mut crossings: ResMut<Crossings>) {
        crossings.0.extend(messages.read().copied());
    }
    let zone = Zone::new(Region::cuboid(Vec3::splat(30.0)), action);
    let (mut app, boid, zone) = boid_and(zone, 30.0, Vec3::X * 2.0);
    app.init_resource::<Crossings>().add_systems(Last, note);
    step(&mut app, 12);
    (app, boid, zone)
}

fn counts(app: &App, zone: Entity) -> (u32, u64, u64) {
    let count: &ZoneCount = get(app, zone);
    (count.inside(), count.entered(), count.left())
}

#[test]
fn a_zone_counts_and_reports_crossings() {
    let (mut app, boid, zone) = fly_at_zone(ZoneAction::Count);
    assert_eq!(counts(&app, zone), (1, 1, 0));
    step(&mut app, 20);
    assert_eq!(counts(&app, zone), (0, 1, 1));
    let flock = get::<Boid>(&app, boid).flock();
    let crossings = app.world().resource::<Crossings>().0.iter();
    let crossings: Vec<_> = crossings
        .map(|it| (it.zone, it.boid, it.flock, it.entered))
        .collect();
    assert_eq!(
        crossings,
        [(zone, boid, flock, true), (zone, boid, flock, false)]
    );
}

#[test]
fn a_zone_removes_or_holds() {
    let (app, boid, zone) = fly_at_zone(ZoneAction::Remove);
    assert_eq!(counts(&app, zone), (0, 1, 0));
    assert!(app.world().get_entity(boid).is_err());

    let (mut app, _, zone) = fly_at_zone(ZoneAction::Hold);
    step(&mut app, 60);
    assert_eq!(counts(&app, zone), (1, 1, 0));
}

#[test]
fn an_emitter_adds_boids_at_its_place_up_to_its_most() {
    let emitter = Emitter::default().with_rate(2.0).with_most(12);
    let (mut app, boid, _) = boid_and(emitter, 300.0, Vec3::ZERO);
    let flock = get::<Boid>(&app, boid).flock();
    step(&mut app, 3);
    let boids = members(app.world_mut(), flock);
    assert_eq!(boids.len(), 7);
    for new in boids.into_iter().filter(|other| *other != boid) {
        assert!(get::<Position>(&app, new).distance(Vec3::X * 300.0) < 20.0);
    }
    step(&mut app, 10);
    assert_eq!(get::<FlockState>(&app, flock).boids(), 12);
}
