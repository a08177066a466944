//! Avian's colliders as obstacles. `scripts/test-with-avian` builds this in a package of its own,
//! as Avian would have all of Bevy built again.

use bevy::prelude::*;
use bevy_murmur::{BoidState, Headless, StartingBoids, prelude::*};

/// A boid that flies from x = -100 to 100 in 100 steps, unless something stops it.
fn runner(is_3d: bool, rule: AvianObstacles) -> Headless {
    let flock = Flock::new_3d(900.0, 900.0, if is_3d { 900.0 } else { 0.0 });
    let flock = flock.with_speed(Speed::around(2.0).with_min(0.0));
    let boid = BoidState::new(Vec3::X * -100.0, Vec3::X * 2.0);
    let scene = FlockScene::default().with_flock(flock);
    let mut run = Headless::with((scene, StartingBoids(vec![boid])), None, |_| {});
    run.world_mut().spawn(rule.with_margin(0.01));
    run
}

/// How far along x it gets before it is stopped or turned aside.
fn reach(run: &mut Headless) -> f32 {
    let flock = run.flocks()[0];
    run.world_mut()
        .get_mut::<FlockState>(flock)
        .unwrap()
        .restart();
    for _ in 0..100 {
        run.advance(1);
        if run.boids(0)[0].velocity != Vec3::X * 2.0 {
            break;
        }
    }
    run.boids(0)[0].position.x
}

#[track_caller]
fn assert_stop_at(is_3d: bool, colliders: impl IntoIterator<Item = (impl Bundle, f32)>) {
    for (number, (collider, face)) in colliders.into_iter().enumerate() {
        let mut run = runner(is_3d, default());
        let place = Transform::from_xyz(1.0, 0.0, 0.0).with_scale(Vec3::splat(2.0));
        run.world_mut().spawn((collider, place));
        let found = reach(&mut run);
        assert!(
            (found - 1.0 - 2.0 * face).abs() < 0.7,
            "collider {number}: {found}"
        );
    }
}

#[test]
fn each_3d_shape_stops_a_boid_at_its_face() {
    use avian3d::prelude::Collider;

    let corners = vec![[5.0, -9.0, -9.0], [5.0, -9.0, 9.0], [5.0, 9.0, 0.0]]
        .into_iter()
        .map(Vec3::from);
    let turned = Quat::from_rotation_y(std::f32::consts::FRAC_PI_2);
    let compound = vec![(Vec3::X * 20.0, turned, Collider::cuboid(2.0, 10.0, 16.0))];
    assert_stop_at(
        true,
        [
            (Collider::sphere(10.0), -10.0),
            (Collider::cuboid(8.0, 30.0, 30.0), -4.0),
            (
                Collider::capsule_endpoints(3.0, Vec3::X * -7.0, Vec3::X * 20.0),
                -10.0,
            ),
            (Collider::half_space(Vec3::NEG_X), 0.0),
            (Collider::cylinder(12.0, 30.0), -12.0),
            (Collider::trimesh(corners.collect(), vec![[0, 1, 2]]), 5.0),
            (Collider::compound(compound), 12.0),
        ],
    );
}

#[test]
fn each_2d_shape_stops_a_boid_at_its_face() {
    use avian2d::prelude::Collider;

    let line = vec![
        Vec2::new(6.0, -20.0),
        Vec2::new(6.0, 20.0),
        Vec2::new(30.0, 20.0),
    ];
    let turned = avian2d::prelude::Rotation::degrees(90.0);
    let compound = vec![(Vec2::X * 20.0, turned, Collider::rectangle(6.0, 16.0))];
    assert_stop_at(
        false,
        [
            (Collider::circle(10.0), -10.0),
            (Collider::rectangle(8.0, 30.0), -4.0),
            (
                Collider::capsule_endpoints(3.0, Vec2::X * 20.0, Vec2::X * -7.0),
                -10.0,
            ),
            (Collider::half_space(Vec2::NEG_X), 0.0),
            (Collider::ellipse(15.0, 8.0), -15.0),
            (Collider::convex_hull(line.clone()).unwrap(), 6.0),
            (Collider::polyline(line, None), 6.0),
            (Collider::compound(compound), 12.0),
        ],
    );
}

#[test]
fn only_solid_colliders_of_the_chosen_layers_count_and_changes_are_followed() {
    use avian3d::prelude::{Collider, ColliderDisabled, CollisionLayers, Sensor};

    let mut run = runner(true, AvianObstacles::default().with_layers(0b110));
    let wall = (Collider::cuboid(10.0, 90.0, 90.0), Transform::default());
    let wall = run.world_mut().spawn(wall).id();
    let mut reach_after = |change: fn(&mut EntityWorldMut)| {
        change(&mut run.world_mut().entity_mut(wall));
        reach(&mut run).round()
    };
    assert_eq!(reach_after(|_| {}), 100.0);
    assert_eq!(
        reach_after(|it| _ = it.insert(CollisionLayers::from_bits(0b100, 0))),
        -5.0
    );
    assert_eq!(reach_after(|it| _ = it.insert(Sensor)), 100.0);
    assert_eq!(reach_after(|it| _ = it.remove::<Sensor>()), -5.0);
    assert_eq!(
        reach_after(|it| _ = it.insert(Collider::cuboid(30.0, 90.0, 90.0))),
        -15.0
    );
    assert_eq!(reach_after(|it| _ = it.insert(ColliderDisabled)), 100.0);
    assert!(run.world().get::<Children>(wall).is_none());
}
