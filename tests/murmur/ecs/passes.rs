//! What a step spares itself does not show.

use bevy::prelude::*;
use bevy_murmur::{BoidState, Headless, RuleSystems, StartingBoids, prelude::*};

use crate::support::*;

#[test]
fn rules_give_the_same_bytes_with_a_system_between_them() {
    for (engine, is_3d) in in_both_dimensions(&[Engine::Grid]) {
        for spread in [0.0, 0.3] {
            let flock = flock_in(400.0, engine, is_3d).with_force_spread(spread);
            let fly = |is_parted: bool, aligns: bool| {
                let scene = FlockScene::default().with_flock(flock.clone());
                let mut run = Headless::with(scene, None, |app| {
                    app.configure_sets(FlockStep, RuleSystems::Alignment.run_if(move || aligns));
                    if is_parted {
                        let between = (|| {}).in_set(RuleSystems::Cohesion);
                        app.add_systems(FlockStep, between);
                    }
                });
                after(&mut run, 5)
            };
            assert!(fly(false, true) == fly(true, true));
            assert!(fly(false, false) == fly(true, false));
            assert!(fly(false, true) != fly(false, false));
        }
    }
}

#[test]
fn the_first_boid_of_a_second_flock_is_its_own_from_the_middle_of_a_step() {
    #[derive(Component)]
    struct Nest;

    fn hatch(mut commands: Commands, flock: Single<Entity, With<Nest>>) {
        commands.spawn((Boid::of(*flock), Velocity(Vec3::X * 2.0)));
    }
    let flock = loners(Flock::default());
    let scene = FlockScene::default().with_flock(flock.clone());
    let mut run = Headless::with(scene, None, |app| {
        app.add_systems(FlockStep, hatch.in_set(FlockSystems::Steer));
    });
    let slow = flock.with_boids(0).with_speed(Speed::around(0.1));
    let top = slow.speed.max;
    let slow = run.world_mut().spawn(slow).id();
    run.advance(1);
    run.world_mut().entity_mut(slow).insert(Nest);
    run.advance(1);
    let world = run.world_mut();
    let mut boids = world.query::<(&Boid, &Velocity)>();
    let hatched = boids.iter(world).filter(|(boid, _)| boid.flock() == slow);
    let speeds = Vec::from_iter(hatched.map(|(_, velocity)| velocity.length()));
    assert!(speeds.len() == 1 && speeds[0] <= top * 1.001, "{speeds:?}");
}

#[test]
fn a_boid_that_is_written_into_a_second_flock_leaves_the_first_at_once() {
    for edges in [Edges::Wrap, Edges::Open] {
        let flock = Flock::default().with_boids(100).with_edges(edges);
        let mut run = start(flock.clone());
        let second = run.world_mut().spawn(flock.with_boids(0)).id();
        run.advance(2);
        let world = run.world_mut();
        let mut boids = world.query::<&mut Boid>();
        *boids.iter_mut(world).nth(40).unwrap() = Boid::of(second);
        run.advance(1);
        let count = |flock| run.world().get::<FlockState>(flock).unwrap().boids();
        assert_eq!([run.flocks()[0], second].map(count), [99, 1]);
    }
}

/// The Index stage reads a flock straight from its table if no other has boids.
#[test]
fn a_flock_flies_the_same_with_another_in_the_world() {
    for (engine, is_3d) in in_both_dimensions(&[Engine::Grid, Engine::Tree]) {
        for count in [50, 20_000] {
            let fly = |others: u32| {
                let flock = flock_in(1500.0, engine, is_3d);
                let mut run = start(flock.clone().with_boids(count));
                let boids = boid_entities(&mut run);
                run.world_mut().spawn(flock.with_boids(others));
                run.advance(3);
                let world = run.world_mut();
                world.despawn(boids[7]);
                world.entity_mut(boids[9]).insert(Position(Vec3::NAN));
                world.entity_mut(boids[11]).insert(Position(Vec3::X * 1e4));
                (after(&mut run, 3), run.state(0).unwrap().repairs())
            };
            let alone = fly(0);
            assert_eq!(alone.1, 1);
            assert!(alone == fly(5), "{engine} {is_3d} {count}");
        }
    }
}

#[test]
fn a_reaction_reaches_just_as_far_to_a_flock_that_is_turned_and_scaled() {
    for is_3d in [false, true] {
        let flock = loners(flock_in(1000.0, Engine::Grid, is_3d)).with_edges(Edges::Open);
        let hawk = Vec3::new(300.0, -40.0, 0.0);
        let turn = Quat::from_rotation_z(0.9) * Quat::from_rotation_x(f32::from(is_3d));
        let place = Transform::from_xyz(-330.0, -270.0, 0.0).with_rotation(turn);
        let place = place.with_scale(Vec3::splat(0.25));
        let is_within = |number: usize| number.is_multiple_of(2);
        let ring = (0..200).map(|number| {
            let way = Vec2::from_angle(number as f32).extend(0.0);
            let distance = if is_within(number) { 99.0 } else { 101.0 };
            BoidState::new(place * hawk + way * distance, Vec3::ZERO)
        });
        let flee = Reaction::new(Attitude::Flee, "hawk", 100.0);
        let mut run = start_from(flock.clone().with_reactions([flee]), ring.collect());
        let hawks = flock.with_name("hawk").with_boids(1);
        let start = StartingBoids(vec![BoidState::new(hawk, Vec3::ZERO)]);
        run.world_mut().spawn((hawks, start, place));
        for (number, boid) in after(&mut run, 1).iter().enumerate() {
            assert_eq!(boid.velocity != Vec3::ZERO, is_within(number), "{number}");
        }
    }
}
