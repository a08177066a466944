//! Finding boids in the game's world.

use bevy::{ecs::system::RunSystemOnce, prelude::*};
use bevy_murmur::{BoidState, FoundBoid, Headless, Placed, Reduce, Response, prelude::*};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;

use crate::support::*;

/// Moved, turned and scaled unevenly.
pub fn askew() -> Transform {
    Transform::from_xyz(40.0, -7.0, 3.0)
        .with_rotation(Quat::from_rotation_z(0.7))
        .with_scale(Vec3::new(0.5, 0.25, 0.4))
}

/// Boids that stand still, after a step.
pub fn standing(flock: Flock, place: Transform) -> Headless {
    let still = Speed::around(2.0).with_min(0.0).with_start(0.0);
    let mut run = start(loners(flock).with_speed(still));
    let flock = run.flocks()[0];
    run.world_mut().entity_mut(flock).insert(place);
    run.advance(1);
    run
}

pub fn find(run: &mut Headless, search: Search) -> Vec<FoundBoid> {
    let system = move |boids: Boids| boids.find(search);
    run.world_mut().run_system_once(system).unwrap()
}

/// A ball, a ray and a cone round the boids, each with the ids that it holds, nearest first.
pub fn random_searches(run: &mut Headless, seed: u64) -> [(Search, Vec<u32>); 3] {
    let is_3d = run.scene().flock.is_3d();
    let axes = Vec3::new(1.0, 1.0, f32::from(is_3d));
    let mut random = Pcg32::seed_from_u64(seed);
    let mut point = || Vec3::from([(); 3].map(|()| random.random_range(-60.0..60.0))) * axes;
    let origin = askew() * point();
    let way = (askew() * point() - origin).normalize();
    let length = [20.0, f32::INFINITY][seed as usize % 2];
    let boids = run.boids(0);
    let holding = |test: &dyn Fn(Vec3) -> bool| {
        let offset = |boid: &BoidState| askew() * boid.position - origin;
        let mut held: Vec<_> = boids.iter().filter(|boid| test(offset(boid))).collect();
        held.sort_by(|a, b| offset(a).length().total_cmp(&offset(b).length()));
        held.into_iter().map(BoidState::id).collect()
    };
    [
        (Search::ball(origin, 9.0), holding(&|it| it.length() < 9.0)),
        (
            Search::ray(origin, way * 3.0, length, 2.0),
            holding(&|it| it.distance(way * it.dot(way).clamp(0.0, length)) < 2.0),
        ),
        (
            Search::cone(origin, way, 25.0, 50.0),
            holding(&|it| it.length() < 25.0 && it.angle_between(way) < 25_f32.to_radians()),
        ),
    ]
}

pub fn ids(found: &[FoundBoid]) -> Vec<u32> {
    found.iter().map(|boid| boid.id).collect()
}

#[test]
fn balls_rays_and_cones_find_just_the_boids_in_them_nearest_first() {
    for (engine, is_3d) in in_both_dimensions(&CPU_ENGINES) {
        for edges in [Edges::Wrap, Edges::Open] {
            let flock = flock_in(100.0, engine, is_3d).with_edges(edges);
            let mut run = standing(flock.with_boids(2000), askew());
            let mut totals = [0; 3];
            for seed in 0..20 {
                let searches = random_searches(&mut run, seed);
                for (total, (search, expected)) in totals.iter_mut().zip(searches) {
                    assert_eq!(ids(&find(&mut run, search)), expected, "{search:?}");
                    let nearest = ids(&find(&mut run, search.nearest(2)));
                    assert_eq!(nearest, expected[..expected.len().min(2)]);
                    *total += expected.len();
                }
            }
            assert!(totals.iter().all(|total| *total > 100), "{totals:?}");
        }
    }
}

#[test]
fn a_search_covers_all_flocks_or_one_and_nothing_odd_panics() {
    let flock = flock_in(100.0, Engine::Grid, true).with_boids(50);
    let scene = FlockScene::default().with_flock(flock.clone());
    let mut run = start_scene(scene.with_other_flocks(vec![flock.with_boids(20)]), None);
    run.advance(1);
    let all = Search::ball(Vec3::ZERO, f32::INFINITY);
    let second = run.flocks()[1];
    assert_eq!(find(&mut run, all).len(), 70);
    assert_eq!(find(&mut run, all.in_flock(second)).len(), 20);
    for odd in [f32::NAN, -1.0, 0.0, f32::NEG_INFINITY] {
        for search in [
            Search::ball(Vec3::ZERO, odd),
            Search::ball(Vec3::splat(odd / 0.0), 50.0),
            Search::ray(Vec3::splat(1e30), Vec3::splat(odd), odd, 1.0),
            Search::cone(Vec3::ZERO, Vec3::X, 50.0, odd),
        ] {
            assert_eq!(find(&mut run, search), [], "{search:?}");
        }
    }
}

#[test]
fn a_flat_flock_ignores_depth_unless_a_ray_crosses_it() {
    let flock = flock_in(100.0, Engine::Grid, false).with_boids(1);
    let mut run = standing(flock, Transform::from_xyz(0.0, 0.0, 30.0));
    let boid = run.boids(0)[0].position;
    let mut count = |search| find(&mut run, search).len();
    assert_eq!(count(Search::ball(boid, 1.0)), 1);
    assert_eq!(
        count(Search::ray(boid - Vec3::X * 9.0, Vec3::X, 10.0, 1.0)),
        1
    );
    let eye = boid + Vec3::new(20.0, 0.0, 50.0);
    let mut ray = |way| count(Search::ray(eye, way, f32::INFINITY, 1.0));
    assert_eq!(ray(Vec3::new(-20.0, 0.0, -20.0)), 1);
    assert_eq!(ray(Vec3::new(-20.0, 0.0, -10.0)), 0);
}

#[test]
fn a_member_has_a_place_and_a_velocity_in_the_world() {
    let boid = BoidState::new(Vec3::new(1.0, 2.0, 3.0), Vec3::Y);
    let mut run = start_from(loners(flock_in(100.0, Engine::Grid, true)), vec![boid]);
    let flock = run.flocks()[0];
    run.world_mut().entity_mut(flock).insert(askew());
    run.advance(1);
    // The queries show that a system may write these beside it.
    type Writer<'w, 's> = Query<'w, 's, (&'static mut Transform, &'static mut Position)>;
    let system = move |boids: Boids, _: Writer| -> Vec<FoundBoid> {
        boids
            .members(flock)
            .filter_map(|it| boids.get(it))
            .collect()
    };
    let found = run.world_mut().run_system_once(system).unwrap();
    assert_eq!(found.len(), 1);
    assert!(found[0].position.distance(askew() * boid.position) < 1e-4);
    assert!(found[0].velocity.distance(askew().up() * 0.25) < 1e-5);
}

#[test]
fn a_boid_is_spawned_at_a_transform_on_any_engine() {
    for (engine, is_3d) in in_both_dimensions(&[Engine::Grid, Engine::Gpu]) {
        let mut run = start(loners(flock_in(100.0, engine, is_3d)).with_boids(0));
        let flock = run.flocks()[0];
        run.world_mut().entity_mut(flock).insert(askew());
        let position = Vec3::new(4.0, 5.0, f32::from(is_3d));
        let place = askew().with_translation(askew() * position);
        run.world_mut().spawn(Boid::at(flock, place));
        let boid = run.boids(0)[0];
        let heading = if is_3d { Vec3::NEG_Z } else { Vec3::X };
        assert!(boid.position.distance(position) < 1e-4, "{boid:?}");
        assert!(boid.velocity.distance(heading * 2.0) < 1e-4, "{boid:?}");
    }
}

#[test]
fn a_rule_of_ones_own_visits_the_neighbours_that_a_boid_sensed() {
    fn cohere(boids: Boids, mut own: Query<(&Boid, &mut Acceleration)>) {
        for (boid, mut acceleration) in &mut own {
            boids.neighbors(boid, |other| acceleration.0 += other.offset * 0.001);
        }
    }
    for (engine, is_3d) in in_both_dimensions(&CPU_ENGINES) {
        for (nearest, field_of_view) in [(0, 360.0), (0, 200.0), (5, 300.0)] {
            let scene = |weight| {
                let rule = Rule::new(25.0, weight).with_reduce(Reduce::Sum);
                let flock = loners(flock_in(100.0, engine, is_3d)).with_boids(300);
                let flock = flock.with_cohesion(rule.with_response(Response::Direct));
                let flock = flock
                    .with_nearest(nearest)
                    .with_field_of_view(field_of_view);
                let wall = Obstacle::solid(Region::sphere(9.0)).with_blocks_sight(true);
                let walls = vec![Placed::at(Vec3::ZERO, wall)];
                FlockScene::default()
                    .with_flock(flock)
                    .with_obstacles(walls)
            };
            let mut built_in = Headless::new(scene(0.001));
            let mut own = Headless::with(scene(1e-12), None, |app| {
                app.add_systems(FlockStep, cohere.in_set(FlockSystems::Steer));
            });
            let start = own.boids(0);
            let [expected, found] = [&mut built_in, &mut own].map(|run| after(run, 1));
            assert_eq!(mismatches(&own.scene().flock, &start, &expected, &found), 0);
        }
    }
}
