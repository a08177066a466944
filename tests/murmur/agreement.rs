//! Seeded random scenes: the fast engines agree with the plain one.

use bevy::prelude::*;
use bevy_murmur::{
    Bounds, ClearView, Headless, Integrator, Layers, Reduce, Response, Start, WorldAxis, prelude::*,
};
use proptest::{
    prelude::*,
    sample::select,
    test_runner::{Config, RngSeed, TestRunner},
};

use crate::support::*;

/// Half of the time the setting is off, so that each is tried alone and in combination.
fn off_or<T: Clone + std::fmt::Debug>(
    off: T,
    on: impl Strategy<Value = T>,
) -> impl Strategy<Value = T> {
    prop_oneof![Just(off), on]
}

fn rule() -> impl Strategy<Value = Rule> {
    let kinds = (
        select(&[Reduce::Mean, Reduce::Sum]),
        select(&[Response::Direct, Response::Steer, Response::Full]),
    );
    (
        2.0..90.0_f32,
        prop_oneof![1 => Just(0.0), 4 => 0.1..2.0_f32],
        0..3_u32,
        kinds,
    )
        .prop_map(|(radius, weight, falloff, (reduce, response))| {
            let weight = if response == Response::Direct {
                weight * 0.02
            } else {
                weight
            };
            Rule::new(radius, weight)
                .with_falloff(falloff)
                .with_reduce(reduce)
                .with_response(response)
        })
}

fn world() -> impl Strategy<Value = Bounds> {
    let (side, edges) = (
        || prop_oneof![10.0..80.0_f32, 80.0..700.0_f32],
        [
            Edges::Wrap,
            Edges::Wrap,
            Edges::Bounce,
            Edges::Steer,
            Edges::Open,
        ],
    );
    (
        side(),
        side(),
        off_or(0.0, side()),
        select(edges.to_vec()),
        prop::bool::weighted(0.75),
        any::<bool>(),
    )
        .prop_map(|(x, y, z, edges, across, loss)| {
            Bounds::default()
                .with_size(Vec3::new(x, y, z))
                .with_edges(edges)
                .with_see_across(across)
                .with_bounce_loss(loss)
        })
}

fn flock() -> impl Strategy<Value = Flock> {
    let layers = (
        off_or(0.0, 5.0..60.0_f32),
        select(&[WorldAxis::X, WorldAxis::Y, WorldAxis::Z]),
    );
    let sight = (
        off_or(360.0, 30.0..350.0_f32),
        off_or(0, 1..20_u32),
        layers,
        off_or(0.0, 5.0..60.0_f32),
        prop::bool::weighted(0.3),
    );
    let integrators = select(&[
        Integrator::SemiImplicit,
        Integrator::Explicit,
        Integrator::Verlet,
    ]);
    let motion = (
        integrators,
        off_or(0.0, 0.0..3.0_f32),
        off_or(0.0, 0.0..0.5_f32),
        off_or(1.0, 0.3..1.5_f32),
        off_or(0.0, 0.1..1.0_f32),
    );
    let start = (
        prop_oneof![0..20_u32, 20..900_u32],
        0..1000_u64,
        off_or(0.0, 5.0..400.0_f32),
    );
    (world(), [rule(), rule(), rule()], sight, motion, start).prop_map(
        |(world, mut rules, sight, motion, (boids, seed, clump))| {
            let (
                (field_of_view, nearest, (thickness, axis), view, one_radius),
                (integrator, noise, spread, dt, wander),
            ) = (sight, motion);
            if one_radius {
                rules = [1, 0, 0].map(|falloff| rules[0].with_falloff(falloff));
            } else if nearest % 2 == 1 {
                rules[1].radius = f32::INFINITY;
            }
            let flock = Flock::default()
                .with_world(world)
                .with_boids(boids)
                .with_seed(seed)
                .with_start(Start::default().with_radius(clump));
            let flock = flock
                .with_separation(rules[0])
                .with_alignment(rules[1])
                .with_cohesion(rules[2])
                .with_nearest(nearest);
            let flock = flock
                .with_field_of_view(field_of_view)
                .with_layers(Layers::default().with_thickness(thickness).with_axis(axis));
            let flock = flock.with_view(
                ClearView::default()
                    .with_radius(view)
                    .with_weight(view.min(1.0)),
            );
            flock
                .with_integrator(integrator)
                .with_noise(noise)
                .with_speed(Speed::around(2.0).with_spread(spread))
                .with_force_spread(spread)
                .with_dt(dt)
                .with_wander(wander)
        },
    )
}

/// Rules with windows, borders, zones and the other responses, in flight and under a turn rate.
fn detailed_flock() -> impl Strategy<Value = Flock> {
    let details = || {
        let response = prop::option::of(select(&[Response::Unit, Response::Match]));
        (
            off_or(360.0, 30.0..350.0_f32),
            off_or(0.0, 0.1..1.0_f32),
            any::<bool>(),
            response,
        )
    };
    let motion = (
        off_or(0.0, 0.01..0.1_f32),
        off_or(f32::INFINITY, 1.0..20.0_f32),
    );
    let pull = || off_or(0.0, 1e-4..1e-3_f32);
    let places = (pull(), pull(), off_or(0.0, 0.01..0.1_f32));
    let rules = [details(), details(), details()];
    (flock(), rules, any::<bool>(), motion, places).prop_map(
        |(mut flock, details, zonal, (gravity, turn_rate), (to_height, to_roost, to_flock))| {
            let rules = [
                &mut flock.separation,
                &mut flock.alignment,
                &mut flock.cohesion,
            ];
            for (rule, (field_of_view, softness, border, response)) in
                rules.into_iter().zip(details)
            {
                rule.field_of_view = field_of_view;
                rule.softness = softness;
                rule.border = border;
                rule.response = response.unwrap_or(rule.response);
            }
            flock.flight.gravity = gravity;
            flock.flight.recovery = 0.05;
            flock.altitude = flock
                .altitude
                .with_pull(to_height)
                .with_damping(0.05)
                .with_swell(30.0);
            flock.roost.pull = to_roost;
            flock.regroup = flock.regroup.with_force(to_flock).with_radius(40.0);
            flock.regroup.stretch = Vec3::new(1.5, 1.0, 0.5);
            flock.with_zonal(zonal).with_turn_rate(turn_rate)
        },
    )
}

fn agree(oracle: Engine, engines: &[Engine], cases: u32, flocks: impl Strategy<Value = Flock>) {
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..default()
    };
    let outcome = TestRunner::new(config).run(&flocks, |flock| {
        let mut run = start(flock.clone().with_engine(oracle));
        let (before, expected) = (run.boids(0), after(&mut run, 1));
        for engine in engines {
            let found = after(&mut start(flock.clone().with_engine(*engine)), 1);
            let wrong = mismatches(&flock, &before, &expected, &found);
            let miscounted = expected
                .iter()
                .zip(&found)
                .filter(|(a, b)| a.neighbors != b.neighbors)
                .count();
            prop_assert!(
                wrong.max(miscounted) * 100 <= before.len(),
                "{engine}: {wrong} off and {miscounted} miscounted"
            );
        }
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}

#[test]
fn any_valid_flock_stays_finite_inside_and_within_its_speeds_on_every_engine() {
    for engine in ENGINES {
        let cases = if engine.is_gpu() { 16 } else { 150 };
        let config = Config {
            cases,
            rng_seed: RngSeed::Fixed(11),
            failure_persistence: None,
            max_shrink_iters: 0,
            ..default()
        };
        let outcome = TestRunner::new(config).run(
            &(flock(), off_or(0, 1..40_u32)),
            |(flock, crowd_limit)| {
                let flock = flock.with_engine(engine).with_crowd_limit(crowd_limit);
                let (
                    Speed {
                        min, max, spread, ..
                    },
                    world,
                ) = (flock.speed, flock.world);
                let least = if world.edges == Edges::Bounce && world.bounce_loss {
                    0.0
                } else {
                    min * (1.0 - spread)
                };
                let (speeds, mut run) = (
                    least * 0.9999..=max * (1.0 + spread) * 1.0001,
                    start(flock.clone()),
                );
                for steps in [1, 11] {
                    let boids = after(&mut run, steps);
                    prop_assert_eq!(
                        (boids.len(), run.state(0).unwrap().repairs()),
                        (flock.boids as usize, 0)
                    );
                    for boid in boids {
                        let is_inside = boid.position.abs().cmple(world.size / 2.0).all();
                        prop_assert!(
                            boid.position.is_finite() && speeds.contains(&boid.velocity.length()),
                            "{boid:?}"
                        );
                        prop_assert!(
                            is_inside || matches!(world.edges, Edges::Steer | Edges::Open),
                            "{boid:?}"
                        );
                        prop_assert!(
                            flock.is_3d() || (boid.position.z, boid.velocity.z) == (0.0, 0.0),
                            "{boid:?}"
                        );
                    }
                }
                Ok(())
            },
        );
        outcome.unwrap_or_else(|failure| panic!("{engine}: {failure}"));
    }
}

#[test]
fn narrow_and_wide_cones_of_view_agree_with_brute() {
    for is_3d in [false, true] {
        for (cone, gain, radius) in [
            (0.02, 0.1, 40.0),
            (1.0, 0.01, 40.0),
            (1.2, 0.9, 40.0),
            (0.5, 0.1, 25.0),
            (2.8, 0.3, 40.0),
        ] {
            let view = ClearView::default()
                .with_radius(radius)
                .with_weight(1.0)
                .with_cone(cone)
                .with_gain(gain);
            let flock = |engine| {
                flock_in(300.0, engine, is_3d)
                    .with_separation(Rule::new(40.0, 1.0).with_falloff(1))
                    .with_view(view)
            };
            let mut run = start(flock(Engine::Brute));
            let (before, expected) = (run.boids(0), after(&mut run, 1));
            let wrong = mismatches(
                &flock(Engine::Grid),
                &before,
                &expected,
                &after(&mut start(flock(Engine::Grid)), 1),
            );
            assert!(wrong <= 10, "{wrong} of 1000 are off with a cone of {cone}");
        }
    }
}

#[test]
fn grid_and_tree_agree_with_brute() {
    agree(Engine::Brute, &[Engine::Grid, Engine::Tree], 600, flock());
}

#[test]
fn gpu_engines_agree_with_grid() {
    agree(Engine::Grid, &[Engine::Gpu, Engine::GpuBrute], 40, flock());
}

#[test]
fn every_engine_agrees_on_detailed_rules_and_flight() {
    agree(
        Engine::Brute,
        &[Engine::Grid, Engine::Tree],
        300,
        detailed_flock(),
    );
    agree(
        Engine::Grid,
        &[Engine::Gpu, Engine::GpuBrute],
        16,
        detailed_flock(),
    );
}

/// Large enough for the sort and the tree to be cut into many jobs.
#[test]
fn large_flocks_agree_with_brute() {
    for (nearest, is_3d) in [(0, false), (7, true)] {
        let flock = |engine| {
            flock_in(if is_3d { 600.0 } else { 3000.0 }, engine, is_3d)
                .with_boids(20_000)
                .with_nearest(nearest)
        };
        let mut run = start(flock(Engine::Brute));
        let (before, expected) = (run.boids(0), after(&mut run, 1));
        for engine in [Engine::Grid, Engine::Tree] {
            assert!(
                mismatches(
                    &flock(engine),
                    &before,
                    &expected,
                    &after(&mut start(flock(engine)), 1)
                ) <= 2,
                "{engine}"
            );
        }
    }
}

#[test]
fn the_same_seed_gives_the_same_bytes_on_one_thread_and_on_two() {
    for (engine, is_3d) in in_both_dimensions(&CPU_ENGINES) {
        let boids = if engine == Engine::Brute {
            1500
        } else {
            30_000
        };
        let flock = flock_in(900.0, engine, is_3d)
            .with_boids(boids)
            .with_noise(0.3)
            .with_crowd_limit(20)
            .with_edges(Edges::Bounce);
        let fly = |threads, seed| {
            after(
                &mut Headless::with(
                    FlockScene::default().with_flock(flock.clone().with_seed(seed)),
                    Some(threads),
                    |_| {},
                ),
                8,
            )
        };
        assert!(fly(1, 5) == fly(2, 5), "{engine}");
        assert!(fly(2, 6) != fly(2, 5), "{engine}");
    }
}
