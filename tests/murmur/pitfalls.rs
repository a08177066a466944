//! Faults that other flocking libraries have had, ruled out on every engine in 2D and 3D.

use bevy::prelude::*;
use bevy_murmur::{BoidState, Reduce, Response, Spacing, Start, prelude::*};

use crate::support::*;

fn still(position: Vec3) -> BoidState {
    BoidState::new(position, Vec3::ZERO)
}

#[test]
fn boids_on_one_spot_or_standing_still_stay_finite_and_part() {
    for (engine, is_3d) in in_both_dimensions(&ENGINES) {
        for (least, spot) in [(0.0, Vec3::ZERO), (1.0, Vec3::new(9000.0, -9000.0, 0.0))] {
            let flock =
                flock_in(20_000.0, engine, is_3d).with_speed(Speed::around(2.0).with_min(least));
            let boids = after(&mut start_from(flock.clone(), vec![still(spot); 70]), 60);
            assert!(
                boids
                    .iter()
                    .all(|boid| boid.position.is_finite() && boid.velocity.is_finite()),
                "{engine}"
            );
            assert!(
                Spacing::of(&flock, &boids).nearest_distance > 1.0,
                "{engine}"
            );
        }
        let alone = after(
            &mut start_from(flock_in(100.0, engine, is_3d), vec![still(Vec3::ZERO)]),
            1,
        )[0];
        assert!(
            (alone.velocity.length() - Speed::default().min).abs() < 1e-3,
            "{engine}"
        );
    }
}

#[test]
fn boids_see_across_edges_and_corners_unless_told_not_to() {
    for (engine, is_3d) in in_both_dimensions(&ENGINES) {
        let mut flock = loners(flock_in(1000.0, engine, is_3d)).with_cohesion(Rule::new(40.0, 1.0));
        for corner in [Vec3::X, Vec3::Y, Vec3::new(1.0, -1.0, is_3d.into())] {
            for see_across in [true, false] {
                flock.world.see_across = see_across;
                let boids = after(
                    &mut start_from(
                        flock.clone(),
                        vec![still(corner * 495.0), still(corner * -495.0)],
                    ),
                    1,
                );
                assert_eq!(
                    boids[0].neighbors,
                    u32::from(see_across),
                    "{engine} {corner}"
                );
                assert_eq!(
                    boids[0].velocity.dot(corner) > 0.05,
                    see_across,
                    "{engine} {corner}"
                );
            }
        }
    }
}

#[test]
fn boids_on_and_around_the_far_wall_are_wrapped_inside() {
    for (engine, is_3d) in in_both_dimensions(&ENGINES) {
        let axes = Vec3::new(1.0, 1.0, is_3d.into());
        let places = [
            500.0,
            500_f32.next_down(),
            500_f32.next_up(),
            -500.0,
            (-500_f32).next_down(),
            1500.0,
            -1e9,
        ];
        let boids = places
            .into_iter()
            .flat_map(|x| [0.0, 1e-5, -1e-5].map(|v| BoidState::new(axes * x, axes * v)));
        let mut run = start_from(loners(flock_in(1000.0, engine, is_3d)), boids.collect());
        for _ in 0..3 {
            let boids = after(&mut run, 1);
            assert!(
                boids.len() == 21
                    && boids
                        .iter()
                        .flat_map(|boid| boid.position.to_array())
                        .all(|x| (-500.0..500.0).contains(&x)),
                "{engine}"
            );
        }
    }
}

#[test]
fn a_world_one_or_two_cells_wide_counts_each_neighbour_once() {
    for (engine, is_3d) in in_both_dimensions(&ENGINES) {
        for side in [15.0, 40.0, 50.0, 80.0, 110.0] {
            let flock = flock_in(side, engine, is_3d).with_boids(60);
            let mut run = start(flock.clone());
            let before = run.boids(0);
            for (boid, found) in before.iter().zip(after(&mut run, 1)) {
                let within = before.iter().filter(|other| {
                    flock.world.offset(boid.position, other.position).length() < 40.0
                });
                assert_eq!(
                    found.neighbors as usize,
                    within.count() - 1,
                    "{engine} in {side}"
                );
            }
        }
    }
}

/// Cohesion in an even crowd averages out. A cap that favoured the first found would pull all one
/// way.
#[test]
fn a_crowd_limit_prefers_no_direction_and_estimates_the_crowd() {
    for (engine, is_3d) in in_both_dimensions(&ENGINES) {
        let cohesion = Rule::new(50.0, 0.01).with_response(Response::Direct);
        let flock = loners(flock_in(if is_3d { 200.0 } else { 400.0 }, engine, is_3d))
            .with_boids(6000)
            .with_cohesion(cohesion)
            .with_inertia(0.0);
        let (exact, sampled) = (
            after(&mut start(flock.clone()), 1),
            after(&mut start(flock.with_crowd_limit(16)), 1),
        );
        let pull = sampled.iter().map(|boid| boid.velocity).sum::<Vec3>() / 6000.0 / 0.01;
        assert!(
            pull.length() < 1.0,
            "{engine} pulls by {pull} in a radius of 50"
        );
        let crowd = |boids: &[BoidState]| mean(boids.iter().map(|boid| boid.neighbors as f32));
        assert!(
            crowd(&exact) > 250.0 && (crowd(&sampled) / crowd(&exact) - 1.0).abs() < 0.1,
            "{engine}"
        );
        assert!(
            exact
                .iter()
                .zip(&sampled)
                .filter(|(a, b)| a.neighbors != b.neighbors)
                .count()
                > 5000,
            "{engine} did not sample"
        );
    }
}

#[test]
fn a_crowd_within_the_limit_is_seen_whole() {
    for (engine, is_3d) in in_both_dimensions(&ENGINES) {
        let flock = flock_in(if is_3d { 330.0 } else { 800.0 }, engine, is_3d)
            .with_boids(2000)
            .with_alignment(
                Rule::new(40.0, 0.01)
                    .with_reduce(Reduce::Sum)
                    .with_response(Response::Direct),
            );
        let mut run = start(flock.clone());
        let (before, exact) = (run.boids(0), after(&mut run, 1));
        let limit = exact.iter().map(|boid| boid.neighbors).max().unwrap();
        assert_eq!(
            mismatches(
                &flock,
                &before,
                &exact,
                &after(&mut start(flock.clone().with_crowd_limit(limit)), 1)
            ),
            0,
            "{engine}"
        );
    }
}

#[test]
fn the_order_of_boids_does_not_matter() {
    for (engine, is_3d) in in_both_dimensions(&ENGINES) {
        let flock = flock_in(300.0, engine, is_3d).with_boids(500);
        let mut run = start(flock.clone());
        let (before, expected) = (run.boids(0), after(&mut run, 1));
        let mut found = after(
            &mut start_from(flock.clone(), before.iter().rev().copied().collect()),
            1,
        );
        found.reverse();
        assert_eq!(
            mismatches(&flock, &before, &expected, &found),
            0,
            "{engine}"
        );
    }
}

#[test]
fn a_settled_flock_neither_wiggles_nor_collapses() {
    for (engine, is_3d) in in_both_dimensions(&ENGINES) {
        let flock = flock_in(if is_3d { 220.0 } else { 500.0 }, engine, is_3d).with_boids(150);
        let mut run = start(flock.clone());
        run.advance(3000);
        let moments = [200; 5].map(|steps| after(&mut run, steps));
        let settled = &moments[4];
        let next = after(&mut run, 1);
        let turn = mean(
            settled
                .iter()
                .zip(&next)
                .map(|(a, b)| a.velocity.angle_between(b.velocity)),
        );
        assert!(turn < 0.06, "{engine}: boids turn by {turn} radians a step");
        let spacings = moments.map(|boids| Spacing::of(&flock, &boids));
        // At any one moment, two groups may be meeting.
        let polarization = mean(spacings.iter().map(|it| it.group_polarization));
        assert!(
            spacings.iter().all(|it| it.nearest_distance > 8.0) && polarization > 0.9,
            "{engine}: {spacings:?}"
        );
    }
}

#[test]
fn boids_left_outside_a_shrunken_world_return() {
    for (engine, is_3d) in in_both_dimensions(&ENGINES) {
        for (edges, steps, slack) in [
            (Edges::Wrap, 1, 0.0),
            (Edges::Bounce, 1, 0.0),
            (Edges::Steer, 700, 20.0),
        ] {
            let mut run = start(
                flock_in(2000.0, engine, is_3d)
                    .with_boids(100)
                    .with_edges(edges),
            );
            run.advance(2);
            run.edit(|scene| scene.flock.world.size *= 0.15);
            let farthest = after(&mut run, steps)
                .iter()
                .map(|boid| boid.position.abs().max_element())
                .fold(0.0, f32::max);
            assert!(farthest <= 150.001 + slack, "{engine} {edges}: {farthest}");
        }
    }
}

#[test]
fn a_huge_world_with_a_tiny_radius_finds_its_neighbours() {
    for (engine, is_3d) in in_both_dimensions(&ENGINES) {
        let flock = loners(flock_in(1e9, engine, is_3d)).with_cohesion(Rule::new(0.001, 1.0));
        let mut boids = start(flock.clone().with_engine(Engine::Grid)).boids(0);
        boids.extend([still(Vec3::X * 0.0004), still(Vec3::X * -0.0004)]);
        let found = after(&mut start_from(flock, boids), 1);
        assert_eq!(
            (
                found[1000].neighbors,
                found.iter().map(|boid| boid.neighbors).sum()
            ),
            (1, 2),
            "{engine}"
        );
    }
}

/// Without the limit this is 4e10 pairs a step, which is minutes on the software driver.
#[test]
fn a_flock_herded_into_one_cell_still_steps() {
    for (engine, is_3d) in in_both_dimensions(&[Engine::Grid, Engine::Tree, Engine::Gpu]) {
        let flock = flock_in(5000.0, engine, is_3d)
            .with_boids(200_000)
            .with_crowd_limit(32)
            .with_start(Start::default().with_radius(5.0));
        let crowd = mean(
            after(&mut start(flock), 1)
                .iter()
                .map(|boid| boid.neighbors as f32),
        );
        // The GPU's count stops at 65,535.
        assert!(
            (crowd / if engine.is_gpu() { 65_535.0 } else { 200_000.0 } - 1.0).abs() < 0.02,
            "{engine}: {crowd}"
        );
    }
}

/// Unit tests beside the CPU's and the GPU's kernel count the pairs that such a step tries.
#[test]
fn a_flock_bunched_on_two_spots_takes_a_step_of_the_usual_length() {
    for engine in [Engine::Grid, Engine::Tree, Engine::Gpu] {
        let flock = flock_in(1e6, engine, false).with_crowd_limit(16);
        for flock in [flock.clone().with_nearest(7), flock.with_field_of_view(0.0)] {
            let spots = (0..200_000)
                .map(|at| BoidState::new(Vec3::X * (at % 2) as f32, Vec3::Y))
                .collect();
            let boids = after(&mut start_from(flock, spots), 1);
            assert!(
                boids
                    .iter()
                    .all(|boid| boid.position.distance(Vec3::Y) < 3.0),
                "{engine}"
            );
        }
    }
}

#[test]
fn the_grid_parts_a_tight_flock_in_a_vast_world() {
    let flock = |engine| {
        flock_in(1e7, engine, true)
            .with_boids(6000)
            .with_start(Start::default().with_radius(400.0))
    };
    let mut run = start(flock(Engine::Grid));
    let (before, found) = (run.boids(0), after(&mut run, 1));
    assert_eq!(
        mismatches(
            &flock(Engine::Grid),
            &before,
            &after(&mut start(flock(Engine::Brute)), 1),
            &found
        ),
        0
    );
    let mut boxes = 0;
    run.world()
        .resource::<SpatialHash>()
        .occupied_cells(run.flocks()[0], |_| boxes += 1);
    assert!(boxes > 100, "{boxes}");
}

#[test]
fn awkward_counts_lose_and_duplicate_no_boid() {
    for (engine, is_3d) in in_both_dimensions(&ENGINES) {
        // All pairs of the largest count would take the test minutes, and the GPU refuses it.
        let largest = if matches!(engine, Engine::Brute | Engine::GpuBrute) {
            4097
        } else {
            65_537
        };
        for count in [0, 1, 63, 65, 257, largest] {
            let flock = flock_in(3000.0, engine, is_3d).with_boids(count);
            let mut run = start(flock.clone());
            let (before, now) = (run.boids(0), after(&mut run, 2));
            assert_eq!(
                (now.len(), run.state(0).unwrap().boids()),
                (count as usize, count),
                "{engine}"
            );
            let flew = |(a, b): (&BoidState, &BoidState)| {
                (2.0..6.01).contains(&flock.world.offset(a.position, b.position).length())
            };
            assert!(before.iter().zip(&now).all(flew), "{engine} with {count}");
        }
    }
}

#[test]
fn the_count_changes_live_and_old_boids_fly_on() {
    for (engine, is_3d) in in_both_dimensions(&ENGINES) {
        let flock = flock_in(4000.0, engine, is_3d).with_boids(10);
        let mut run = start(flock.clone());
        let mut before = after(&mut run, 2);
        for count in [
            if matches!(engine, Engine::Brute | Engine::GpuBrute) {
                3000
            } else {
                100_000
            },
            700,
            900,
            0,
            10,
        ] {
            run.edit(|scene| scene.flock.boids = count);
            assert_eq!(run.boids(0).len(), count as usize, "{engine}");
            let now = after(&mut run, 3);
            assert_eq!(
                (now.len(), run.state(0).unwrap().boids()),
                (count as usize, count),
                "{engine}"
            );
            assert!(
                before.iter().zip(&now).all(|(a, b)| flock
                    .world
                    .offset(a.position, b.position)
                    .length()
                    < 9.01),
                "{engine}"
            );
            before = now;
        }
    }
}
