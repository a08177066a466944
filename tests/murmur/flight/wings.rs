//! Lift, drag, gravity and bank.

use bevy::prelude::*;
use bevy_murmur::{BoidState, Headless, prelude::*};

use super::*;

/// It is pushed to its left, as hard as it weighs.
fn pushed_left(flock: Flock) -> Headless {
    let mut run = start_from(flock, vec![cruising(Vec3::ZERO)]);
    let wind = Influence::new(Push::Wind, GRAVITY, f32::INFINITY).with_direction(Vec3::NEG_Z);
    run.world_mut().spawn(wind);
    run
}

#[test]
fn a_bird_holds_its_height_when_cruising_and_sinks_when_slow() {
    for (engine, is_3d) in on_both_sides() {
        let slow = BoidState::new(Vec3::Y * 50.0, Vec3::X * 6.0);
        let mut run = start_from(birds(engine, is_3d), vec![cruising(Vec3::ZERO), slow]);
        // At 0.6 of its cruising speed it has 0.36 of its lift and drag.
        let onward = 0.64 * GRAVITY / 3.3 + 2.5 * 4.0;
        let expected = slow.velocity + Vec3::new(onward, -0.64 * GRAVITY, 0.0) / 60.0;
        assert!(
            after(&mut run, 1)[1].velocity.abs_diff_eq(expected, 1e-4),
            "{engine}"
        );
        let level = after(&mut run, 119)[0];
        assert!(
            level.position.abs_diff_eq(Vec3::X * 20.0, 1e-2),
            "{engine}: {level:?}"
        );
    }
}

#[test]
fn a_bird_gains_speed_and_glides_in_a_dive_and_works_in_a_climb() {
    for (engine, is_3d) in on_both_sides() {
        let boids =
            [-1.0, 1.0].map(|up| BoidState::new(Vec3::Y * up, Vec3::new(8.0, 6.0 * up, 0.0)));
        let mut run = start_from(birds(engine, is_3d).with_model("gull.glb"), boids.into());
        let speeds = Vec::from_iter(after(&mut run, 30).iter().map(|it| it.velocity.length()));
        assert!(speeds[0] > 11.0 && speeds[1] < 9.0, "{engine}: {speeds:?}");

        let murmur = Program::new();
        run.saved_state()
            .save(murmur.path("state.csv"), &run.scene())
            .unwrap();
        let efforts = Table::read(&murmur.read("state.csv")).column("murmur_effort");
        assert!(
            efforts[0] < -0.5 && efforts[1] > 0.5,
            "{engine}: {efforts:?}"
        );
    }
}

#[test]
fn a_bird_rolls_into_its_steering_and_its_lift_turns_it_further() {
    for engine in ENGINES {
        let bird = after(&mut pushed_left(birds(engine, true)), 1)[0];
        // A sixth of the way to 45 degrees.
        let bank = std::f32::consts::FRAC_PI_4 / 6.0;
        let change = Vec3::new(0.0, bank.cos() - 1.0, -1.0 - bank.sin()) * GRAVITY / 60.0;
        assert!((bird.bank - bank).abs() < 1e-4, "{engine}: {bird:?}");
        assert!(
            bird.velocity.abs_diff_eq(Vec3::X * 10.0 + change, 1e-4),
            "{engine}: {bird:?}"
        );

        let mut weak = birds(engine, true);
        weak.flight.most_force = 1.0;
        let bird = after(&mut pushed_left(weak), 1)[0];
        assert!(
            (bird.bank - (1.0 / GRAVITY).atan() / 6.0).abs() < 1e-4,
            "{engine}: {bird:?}"
        );
    }
}

#[test]
fn a_transform_has_the_real_bank_until_flight_is_turned_off() {
    let mut run =
        pushed_left(birds(Engine::Grid, true).with_look(Look::default().with_banking(0.3)));
    let flock = run.flocks()[0];
    run.world_mut().entity_mut(flock).insert(SyncTransforms);
    let roll_after = |run: &mut Headless, steps| {
        let bird = after(run, steps)[0];
        let mut poses = run.world_mut().query_filtered::<&Transform, With<Boid>>();
        let pose = *poses.single(run.world()).unwrap();
        (bird, pose.right().y.atan2(pose.up().y))
    };
    let (bird, roll) = roll_after(&mut run, 15);
    assert!(
        bird.bank > 0.5 && (roll - bird.bank).abs() < 1e-3,
        "{roll} for {bird:?}"
    );

    run.edit(|scene| scene.flock.flight.gravity = 0.0);
    let (bird, roll) = roll_after(&mut run, 15);
    assert!(
        bird.bank == 0.0 && (roll - bird.turn * 6.0).abs() < 1e-3,
        "{roll} for {bird:?}"
    );

    run.edit(|scene| scene.flock.flight.gravity = GRAVITY);
    let (bird, roll) = roll_after(&mut run, 5);
    assert!(
        bird.turn == 0.0 && (roll - bird.bank).abs() < 1e-3,
        "{roll} for {bird:?}"
    );
}

#[test]
fn a_bank_goes_to_the_gpu_and_back() {
    let scene = FlockScene::default().with_flock(birds(Engine::Grid, true).with_boids(50));
    let [mut stays, mut moves] = [(); 2].map(|()| {
        let mut run = Headless::with(scene.clone(), None, with_gpu);
        run.world_mut()
            .spawn(Influence::new(Push::Wind, 5.0, f32::INFINITY));
        run
    });
    for engine in [Engine::Grid, Engine::Gpu, Engine::Tree] {
        moves.edit(|scene| scene.flock.engine = engine);
        moves.boids(0);
        let expected = after(&mut stays, 3);
        assert!(mean(expected.iter().map(|bird| bird.bank.abs())) > 0.05);
        for (expected, found) in expected.iter().zip(after(&mut moves, 3)) {
            assert!(
                (expected.bank - found.bank).abs() < 1e-3,
                "{engine}: {found:?}"
            );
        }
    }
}

#[test]
fn birds_that_stand_still_or_fly_straight_up_or_down_fly_on() {
    for (engine, is_3d) in on_both_sides() {
        let mut flock = birds(engine, is_3d);
        flock.speed.min = 0.0;
        let velocities = [Vec3::ZERO, Vec3::Y * 10.0, Vec3::NEG_Y * 10.0];
        let boids = velocities.map(|velocity| BoidState::new(Vec3::ZERO, velocity));
        let mut run = start_from(flock, boids.into());
        for bird in after(&mut run, 200) {
            let is_sound = (3.0..20.0).contains(&bird.velocity.length()) && bird.bank.is_finite();
            assert!(is_sound, "{engine}: {bird:?}");
        }
        assert_eq!(run.state(0).unwrap().repairs(), 0);
    }
}

#[test]
fn a_bird_on_a_perch_is_level() {
    for engine in [Engine::Grid, Engine::Gpu] {
        let landing = Landing::default()
            .with_flight(0.1)
            .with_rest(f32::INFINITY)
            .with_height(0.1);
        let mut run = pushed_left(birds(engine, true).with_landing(landing));
        run.world_mut()
            .spawn((Perch::default(), Transform::from_xyz(15.0, -2.0, -5.0)));
        let bird = after(&mut run, 600)[0];
        assert!(
            bird.is_resting() && bird.bank.abs() < 1e-3,
            "{engine}: {bird:?}"
        );
    }
}
