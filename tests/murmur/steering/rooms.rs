//! Random rooms of still and moving solids: no boid gets into one, through one, or stuck.

use bevy::prelude::*;
use bevy_murmur::{BoidState, Placed, Start, prelude::*};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::support::*;

const SIDE: f32 = 600.0;
const STEPS: u64 = 700;

/// A boid is wedged if it stays this near one place for this many steps.
const WEDGED: (f32, u64) = (25.0, 300);

/// More can be tried, as in `MURMUR_ROOMS=500`.
fn room_count(usual: u64) -> u64 {
    std::env::var("MURMUR_ROOMS").map_or(usual, |count| count.parse().unwrap())
}

fn random_solid(random: &mut Pcg64Mcg, is_3d: bool) -> Placed<Obstacle> {
    let axes = Vec3::new(1.0, 1.0, f32::from(is_3d));
    let mut vector = |size: f32| Vec3::from(random.random::<[f32; 3]>()) * 2.0 * size - size;
    let position = vector(SIDE / 2.0) * axes;
    let sway = vector(120.0) * axes;
    let axis = if is_3d { vector(1.0) } else { Vec3::Z };
    let thickness = if random.random() {
        0.5
    } else {
        random.random_range(5.0..60.0)
    };
    let length = random.random_range(60.0..400.0);
    let region = match random.random_range(0..4) {
        0 => Region::sphere(random.random_range(15.0..110.0)),
        1 => Region::capsule(thickness / 2.0, length),
        _ => Region::cuboid(Vec3::new(thickness, length, 400.0) * axes),
    };
    let mut solid = Placed::at(position, Obstacle::solid(region));
    // With next to no margin, nothing but the collision keeps boids out.
    solid.item.margin = if random.random_ratio(1, 4) {
        0.001
    } else {
        0.0
    };
    solid.place.axis = axis;
    solid.place.angle = random.random_range(-180.0..180.0);
    solid.place.period = random.random_range(40.0..280.0);
    if random.random_ratio(1, 4) {
        solid.place.spin = random.random_range(1.5..6.0);
    }
    if random.random_ratio(1, 4) {
        solid.place.sway = sway;
    }
    solid
}

/// The boids start in the clear, so each place that they get to has a way out: the way in.
fn random_room(seed: u64, engine: Engine, is_3d: bool) -> FlockScene {
    let mut random = Pcg64Mcg::seed_from_u64(seed);
    let edges = [Edges::Bounce, Edges::Wrap, Edges::Steer][seed as usize % 3];
    let flock = flock_in(SIDE, engine, is_3d)
        .with_boids(60)
        .with_seed(seed)
        .with_edges(edges)
        .with_speed(Speed::around(random.random_range(2.0..6.0)))
        .with_start(Start::default().with_radius(40.0));
    let count = random.random_range(6..14) * if is_3d { 2 } else { 1 };
    let solids = std::iter::repeat_with(|| random_solid(&mut random, is_3d));
    let clear =
        solids.filter(|solid| solid.item.region.distance(local(solid, 0, Vec3::ZERO)) > 70.0);
    FlockScene::default()
        .with_flock(flock)
        .with_obstacles(clear.take(count).collect())
}

fn local(solid: &Placed<Obstacle>, step: u64, point: Vec3) -> Vec3 {
    let Transform {
        translation,
        rotation,
        ..
    } = solid.place.transform(step);
    rotation.inverse() * (point - translation)
}

/// The least distance from a line to a convex region, by ternary search.
fn clearance(region: &Region, from: Vec3, to: Vec3) -> f32 {
    let distance = |share| region.distance(from.lerp(to, share));
    if distance(0.0) > from.distance(to) {
        return distance(0.0) - from.distance(to);
    }
    let mut range = 0.0..1.0;
    for _ in 0..30 {
        let third = (range.end - range.start) / 3.0;
        if distance(range.start + third) < distance(range.end - third) {
            range.end -= third;
        } else {
            range.start += third;
        }
    }
    distance(range.start)
}

/// Panics if a step ends in a solid or passes through one.
fn check_step(scene: &FlockScene, step: u64, from: Vec3, to: Vec3, name: &str) {
    let world = scene.flock.world;
    let earlier = step - 1;
    let has_wrapped = world.offset(from, to).distance(to - from) > 1.0;
    let to_edge = SIDE / 2.0 - from.abs().max_element();
    assert!(
        world.edges == Edges::Steer || to.abs().max_element() <= SIDE / 2.0,
        "{name}: {to}"
    );
    let travel_of = |solid| local(solid, earlier, from).distance(local(solid, step, from));
    let room_by =
        |solid: &Placed<Obstacle>| solid.item.region.distance(local(solid, earlier, from));
    let is_pressed = || {
        let pressing = scene
            .obstacles
            .iter()
            .filter(|solid| room_by(solid) < 2.0 * travel_of(solid));
        let near = 3.0 * pressing.map(travel_of).fold(0.0, f32::max);
        let rooms = scene.obstacles.iter().map(room_by).chain([to_edge]);
        rooms.filter(|room| *room < near).count() >= 2
    };
    for (number, solid) in scene.obstacles.iter().enumerate() {
        let region = solid.item.region;
        let end = local(solid, step, to);
        assert!(
            region.distance(end) >= 0.0,
            "{name}, step {step}: {to} is in solid {number}"
        );
        if has_wrapped || clearance(&region, local(solid, earlier, from), end) > -0.1 {
            continue;
        }
        // A boid that is pressed into a closed corner must get out through a moving wall.
        let is_crushed = travel_of(solid) > 0.0 && is_pressed();
        assert!(
            is_crushed,
            "{name}, step {step}: {from} to {to} passes through solid {number}"
        );
    }
}

fn check_room(seed: u64, engine: Engine, is_3d: bool) {
    let scene = random_room(seed, engine, is_3d);
    let name = format!("room {seed} on {engine}, 3D {is_3d}");
    let mut run = start_scene(scene.clone(), None);
    let mut before: Vec<BoidState> = run.boids(0);
    let mut arrivals = Vec::from_iter(before.iter().map(|boid| (boid.position, 0)));
    for step in 1..=STEPS {
        let boids = after(&mut run, 1);
        for ((boid, before), (place, since)) in boids.iter().zip(&before).zip(&mut arrivals) {
            check_step(&scene, step, before.position, boid.position, &name);
            if place.distance(boid.position) > WEDGED.0 {
                *place = boid.position;
                *since = step;
            }
            assert!(
                step - *since < WEDGED.1,
                "{name}: wedged at {place} from step {since}"
            );
        }
        before = boids;
    }
}

#[test]
fn no_boid_is_lost_or_wedged_on_the_cpu() {
    for seed in 0..room_count(24) {
        let engine = [Engine::Grid, Engine::Tree][seed as usize % 2];
        check_room(seed, engine, false);
        check_room(seed, engine, true);
    }
}

#[test]
fn no_boid_is_lost_or_wedged_on_the_gpu() {
    for seed in 1000..1000 + room_count(6) {
        check_room(seed, Engine::Gpu, false);
        check_room(seed, Engine::Gpu, true);
    }
}
