//! Parts of the model, against values worked out by hand. The other engines are held to these by
//! `agreement`.

use bevy::prelude::*;
use bevy_murmur::{
    BoidState, Integrator, Layers, Reduce, Response, Spacing, WorldAxis, prelude::*,
};

use crate::support::*;

fn plain(is_3d: bool) -> Flock {
    loners(flock_in(1000.0, Engine::Brute, is_3d))
        .with_speed(Speed::around(2.0).with_min(0.0).with_max(f32::INFINITY))
}

fn boid(x: f32, y: f32, vx: f32, vy: f32) -> BoidState {
    BoidState::new(Vec3::new(x, y, 0.0), Vec3::new(vx, vy, 0.0))
}

fn first_after_a_step(flock: Flock, boids: &[BoidState]) -> BoidState {
    after(&mut start_from(flock, boids.to_vec()), 1)[0]
}

#[track_caller]
fn assert_near(found: Vec3, x: f32, y: f32) {
    assert!(
        found.abs_diff_eq(Vec3::new(x, y, 0.0), 1e-4),
        "{found} is not [{x}, {y}]"
    );
}

#[test]
fn falloff_reduce_and_response_follow_the_model() {
    let boids = [
        boid(0.0, 0.0, 0.0, 0.0),
        boid(2.0, 0.0, 0.0, 0.0),
        boid(0.0, 4.0, 0.0, 0.0),
    ];
    let pulled = |rule: Rule| {
        first_after_a_step(plain(false).with_max_force(5.0).with_cohesion(rule), &boids).velocity
    };
    let direct = Rule::new(10.0, 3.0).with_response(Response::Direct);
    assert_near(pulled(direct), 3.0, 6.0);
    assert_near(pulled(direct.with_reduce(Reduce::Sum)), 6.0, 12.0);
    assert_near(pulled(direct.with_falloff(1)), 1.5, 1.5);
    assert_near(pulled(direct.with_falloff(2)), 0.75, 0.375);
    assert_near(
        pulled(direct.with_radius(4.0).with_response(Response::Steer)),
        6.0,
        0.0,
    );
    assert_near(
        pulled(direct.with_radius(4.0).with_response(Response::Full)),
        15.0,
        0.0,
    );
}

#[test]
fn integrators_follow_the_model() {
    for (integrator, position, velocity) in [
        (Integrator::SemiImplicit, 16.0, 5.0),
        (Integrator::Explicit, 8.0, 5.0),
        (Integrator::Verlet, 8.0, 4.0),
    ] {
        let mut run = start_from(
            plain(false).with_dt(2.0).with_integrator(integrator),
            vec![boid(0.0, 0.0, 1.0, 0.0)],
        );
        run.world_mut()
            .spawn(Influence::new(Push::Wind, 1.0, f32::INFINITY));
        let found = after(&mut run, 2)[0];
        assert_near(found.position, position, 0.0);
        assert_near(found.velocity, velocity, 0.0);
    }
}

#[test]
fn sight_is_narrowed_by_field_of_view_nearest_and_layers() {
    let boids = [
        boid(0.0, 5.0, 1.0, 0.0),
        boid(3.0, 5.0, 0.0, 0.0),
        boid(-2.0, 5.0, 0.0, 0.0),
        boid(1.0, -1.0, 0.0, 0.0),
        boid(400.0, 5.0, 0.0, 0.0),
    ];
    let flock = plain(false).with_cohesion(
        Rule::new(10.0, 1.0)
            .with_reduce(Reduce::Sum)
            .with_response(Response::Direct),
    );
    let seen = |flock: Flock| first_after_a_step(flock, &boids).velocity - Vec3::X;
    assert_near(seen(flock.clone()), 2.0, -6.0);
    assert_near(seen(flock.clone().with_field_of_view(180.0)), 4.0, -6.0);
    assert_near(seen(flock.clone().with_field_of_view(90.0)), 3.0, 0.0);
    assert_near(seen(flock.clone().with_nearest(2)), 1.0, 0.0);
    assert_near(
        seen(
            flock
                .clone()
                .with_nearest(4)
                .with_cohesion(flock.cohesion.with_radius(f32::INFINITY)),
        ),
        402.0,
        -6.0,
    );
    assert_near(
        seen(
            flock.with_layers(
                Layers::default()
                    .with_thickness(10.0)
                    .with_axis(WorldAxis::Y),
            ),
        ),
        1.0,
        0.0,
    );
}

#[test]
fn a_bounce_reflects_and_may_lose_speed() {
    let (flock, boids) = (
        plain(false).with_edges(Edges::Bounce),
        vec![boid(499.0, 0.0, 3.0, 1.0); 1],
    );
    let bounced = first_after_a_step(flock.clone(), &boids);
    assert_near(bounced.position, 498.0, 1.0);
    assert_near(bounced.velocity, -3.0, 1.0);
    let wall = (0..400)
        .map(|at| boid(499.0, at as f32, 3.0, 1.0))
        .collect();
    let lossy = after(
        &mut start_from(
            flock.clone().with_world(flock.world.with_bounce_loss(true)),
            wall,
        ),
        1,
    );
    assert!(
        lossy
            .iter()
            .all(|boid| (-3.0..=0.0).contains(&boid.velocity.x) && boid.velocity.y == 1.0)
    );
    assert!((mean(lossy.iter().map(|boid| boid.velocity.x)) + 1.5).abs() < 0.15);
    assert_near(
        first_after_a_step(flock.with_edges(Edges::Open), &boids).position,
        502.0,
        1.0,
    );
}

#[test]
fn noise_fills_its_cone_evenly_and_keeps_the_speed() {
    for (is_3d, mean_angle) in [(false, 0.25), (true, 0.333)] {
        let mut run = start(plain(is_3d).with_boids(4000).with_noise(1.0));
        let (before, now) = (run.boids(0), after(&mut run, 1));
        let angles: Vec<f32> = before
            .iter()
            .zip(&now)
            .map(|(a, b)| a.velocity.angle_between(b.velocity))
            .collect();
        assert!(
            angles.iter().all(|angle| *angle < 0.501)
                && (mean(angles.into_iter()) - mean_angle).abs() < 0.01
        );
        assert!(
            now.iter()
                .all(|boid| (boid.velocity.length() - 2.0).abs() < 1e-4)
        );
    }
}

#[test]
fn boids_have_limits_of_their_own_by_spread_or_by_component() {
    let mut run = start(
        plain(false)
            .with_boids(500)
            .with_speed(Speed::around(2.0).with_max(2.0).with_spread(0.5)),
    );
    run.world_mut()
        .spawn(Influence::new(Push::Wind, 100.0, f32::INFINITY));
    let speeds = |boids: Vec<BoidState>| {
        boids
            .iter()
            .map(|boid| boid.velocity.length())
            .collect::<Vec<_>>()
    };
    let (first, later) = (speeds(after(&mut run, 1)), speeds(after(&mut run, 5)));
    assert!(
        first
            .iter()
            .zip(&later)
            .all(|(a, b)| (a - b).abs() < 1e-4 && (0.999..3.001).contains(a))
    );
    assert!(first.iter().any(|speed| *speed < 1.1) && first.iter().any(|speed| *speed > 2.9));

    let mut run = start_from(
        plain(false).with_cohesion(Rule::new(50.0, 1.0)),
        vec![boid(20.0, 0.0, 0.0, 0.0)],
    );
    let flock = run.flocks()[0];
    run.world_mut()
        .spawn((Boid::of(flock), BoidLimits::new(0.5, 0.4)));
    assert_near(after(&mut run, 1)[1].velocity, 0.4, 0.0);
    assert_near(after(&mut run, 1)[1].velocity, 0.5, 0.0);
}

#[test]
fn statistics_describe_a_ring_and_two_groups() {
    let flock = Flock::new_2d(1000.0, 1000.0);
    let ring: Vec<_> = (0..4)
        .map(|turn| Vec2::from_angle(turn as f32 * std::f32::consts::FRAC_PI_2))
        .map(|at| boid(at.x * 25.0 + 7.0, at.y * 25.0, -at.y * 3.0, at.x * 3.0))
        .collect();
    let found = Statistics::of(&flock, &ring);
    assert_near(Vec3::new(found.polarization, found.rotation, 0.0), 0.0, 1.0);
    assert_near(
        Vec3::new(found.mean_speed, found.mean_neighbors, 0.0),
        3.0,
        2.0,
    );
    assert_near(found.centre, 7.0, 0.0);
    let pairs = [
        boid(0.0, 0.0, 1.0, 0.0),
        boid(0.0, 10.0, 2.0, 0.0),
        boid(495.0, 0.0, -1.0, 0.0),
        boid(-485.0, 0.0, -1.0, 0.0),
    ];
    let spacing = Spacing::of(&flock, &pairs);
    assert_eq!(
        (
            spacing.nearest_distance,
            spacing.groups,
            spacing.group_polarization
        ),
        (15.0, 2, 1.0)
    );
    assert_eq!(
        (Statistics::of(&flock, &[]), Spacing::of(&flock, &[])),
        default()
    );
}

#[test]
fn the_murmuration_stays_ordered_over_its_roost_and_never_settles() {
    let scene = FlockScene::preset("murmuration").unwrap();
    let mut run = start_scene(scene.clone(), None);
    run.advance(1000);
    let samples: Vec<_> = (0..30).map(|_| after(&mut run, 150)).collect();
    let order = mean(
        samples
            .iter()
            .map(|boids| Spacing::of(&scene.flock, boids).group_polarization),
    );
    let measured: Vec<_> = samples
        .iter()
        .map(|boids| Statistics::of(&scene.flock, boids))
        .collect();
    let legs: Vec<Vec3> = measured
        .windows(2)
        .map(|pair| pair[1].centre - pair[0].centre)
        .collect();
    assert!(
        (0.9..0.99).contains(&order),
        "polarization within a group is {order}"
    );
    assert!(
        measured.iter().all(|now| now.centre.length() < 600.0),
        "it left the roost"
    );
    assert!(
        mean(legs.iter().map(|leg| leg.length())) > 150.0,
        "it is a still ball"
    );
    assert!(
        mean(legs.windows(2).map(|pair| pair[0].angle_between(pair[1]))) > 0.5,
        "it flies straight"
    );
}
