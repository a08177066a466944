//! Each thing in the world has its effect, on the CPU and the GPU alike.

mod leeway;
mod obstacles;
mod zones;

use bevy::prelude::*;
use bevy_murmur::{BoidState, Headless, Placed, prelude::*};

use crate::support::*;

fn everywhere() -> impl Iterator<Item = (Engine, bool)> {
    in_both_dimensions(&[Engine::Grid, Engine::Gpu])
}

/// Boids in a world of 1000 with these things in it.
fn among(flock: Flock, things: impl IntoIterator<Item = impl Bundle>) -> Headless {
    let mut run = start(flock);
    things
        .into_iter()
        .for_each(|thing| _ = run.world_mut().spawn(thing));
    run
}

fn crowd(engine: Engine, is_3d: bool) -> Flock {
    flock_in(1000.0, engine, is_3d).with_boids(300)
}

fn distance_from(point: Vec3, boids: &[BoidState]) -> f32 {
    mean(boids.iter().map(|boid| boid.position.distance(point)))
}

fn obstacles() -> Vec<(Obstacle, Transform)> {
    let tilted = |x, y| Transform::from_xyz(x, y, 0.0).with_rotation(Quat::from_rotation_z(0.5));
    vec![
        (
            Obstacle::solid(Region::sphere(110.0)),
            tilted(-200.0, 100.0),
        ),
        (Obstacle::solid(Region::sphere(90.0)), tilted(-100.0, 140.0)),
        (
            Obstacle::solid(Region::cuboid(Vec3::new(200.0, 90.0, 300.0))),
            tilted(200.0, 150.0),
        ),
        (
            Obstacle::solid(Region::capsule(40.0, 200.0)),
            tilted(100.0, -150.0),
        ),
        (Obstacle::solid(Region::plane()), tilted(0.0, -380.0)),
        (Obstacle::container(Region::sphere(480.0)), tilted(0.0, 0.0)),
    ]
}

#[test]
fn things_follow_their_parents_and_the_flocks_own_place() {
    for (engine, is_3d) in everywhere() {
        let mut run = start(crowd(engine, is_3d));
        let flock = run.flocks()[0];
        run.world_mut()
            .entity_mut(flock)
            .insert(Transform::from_xyz(5000.0, 0.0, 0.0).with_scale(Vec3::splat(2.0)));
        let parent = run
            .world_mut()
            .spawn(Transform::from_xyz(5000.0, 0.0, 0.0))
            .id();
        run.world_mut().spawn((
            Obstacle::container(Region::sphere(300.0)),
            Transform::from_xyz(0.0, 400.0, 0.0),
            ChildOf(parent),
        ));
        assert!(
            after(&mut run, 20)
                .iter()
                .all(|boid| boid.position.distance(Vec3::Y * 200.0) < 150.0),
            "{engine}"
        );
        run.world_mut()
            .get_mut::<Transform>(parent)
            .unwrap()
            .translation
            .y = -800.0;
        assert!(
            after(&mut run, 1)
                .iter()
                .all(|boid| boid.position.distance(Vec3::Y * -200.0) < 150.0),
            "{engine}"
        );
    }
}

#[test]
fn influences_push_as_named_and_only_within_reach() {
    for (engine, is_3d) in everywhere() {
        let up = if is_3d { Vec3::Y } else { Vec3::Z };
        for (push, way) in [
            (Push::Attract, Vec3::NEG_X),
            (Push::Repel, Vec3::X),
            (Push::Vortex, up.cross(Vec3::X)),
            (Push::Wind, Vec3::X),
        ] {
            let boids = [100.0, 150.0, 250.0].map(|x| BoidState::new(Vec3::X * x, Vec3::ZERO));
            let mut run = start_from(loners(crowd(engine, is_3d)), boids.to_vec());
            run.world_mut()
                .spawn(Influence::new(push, 1.0, 200.0).with_falloff(2.0));
            for (boid, strength) in after(&mut run, 1).iter().zip([0.25, 0.0625, 0.0]) {
                assert!(
                    boid.velocity.abs_diff_eq(way * strength, 1e-4),
                    "{engine} {push}: {}",
                    boid.velocity
                );
            }
        }
    }
}

#[test]
fn boids_arrive_at_a_goal_and_slow_down() {
    for (engine, is_3d) in everywhere() {
        let goal = Vec3::new(200.0, -100.0, 0.0);
        let boids = after(
            &mut among(
                loners(crowd(engine, is_3d)),
                [(Goal::default(), Transform::from_translation(goal))],
            ),
            900,
        );
        assert!(
            distance_from(goal, &boids) < 2.0
                && boids.iter().all(|boid| boid.velocity.length() < 0.1),
            "{engine}"
        );
    }
}

#[test]
fn boids_fall_in_behind_a_leader() {
    for (engine, is_3d) in everywhere() {
        let mut run = start(crowd(engine, is_3d).with_boids(30).with_edges(Edges::Open));
        let leader = run.world_mut().spawn(Leader::default()).id();
        for step in 0..1200 {
            run.world_mut()
                .get_mut::<Transform>(leader)
                .unwrap()
                .translation
                .x = step as f32 * 1.5;
            run.advance(1);
        }
        let boids = run.boids(0);
        assert!(
            distance_from(Vec3::X * 1740.0, &boids) < 60.0
                && mean(boids.iter().map(|boid| boid.position.x)) < 1780.0,
            "{engine}"
        );
    }
}

#[test]
fn boids_fly_round_a_looped_path_and_gather_at_the_end_of_an_open_one() {
    let corners = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]]
        .map(|corner| Vec2::from(corner).extend(0.0) * 300.0);
    for (engine, is_3d) in everywhere() {
        let path = FlightPath::default().with_points(corners);
        let flock = loners(crowd(engine, is_3d));
        let boids = after(
            &mut among(flock.clone(), [path.clone().with_looped(true)]),
            1500,
        );
        let strayed = mean(boids.iter().map(|boid| {
            Vec2::new(
                boid.position.truncate().abs().max_element() - 300.0,
                boid.position.z,
            )
            .length()
        }));
        assert!(
            strayed < 15.0
                && boids
                    .iter()
                    .all(|boid| boid.position.cross(boid.velocity).z > 0.0),
            "{engine}: {strayed}"
        );
        assert!(
            distance_from(corners[3], &after(&mut among(flock, [path]), 1500)) < 40.0,
            "{engine}"
        );
    }
}

#[test]
fn wandering_boids_turn_smoothly() {
    for (engine, is_3d) in everywhere() {
        let mut run = start(
            loners(crowd(engine, is_3d))
                .with_speed(Speed::around(2.0))
                .with_wander(0.5),
        );
        let (first, second, late) = (
            after(&mut run, 50),
            after(&mut run, 1),
            after(&mut run, 300),
        );
        let turned = |later: &[BoidState]| {
            mean(
                first
                    .iter()
                    .zip(later)
                    .map(|(a, b)| a.velocity.angle_between(b.velocity)),
            )
        };
        assert!(turned(&second) < 0.03 && turned(&late) > 0.8, "{engine}");
    }
}

fn hunt(prey: Engine, hawks: Engine, is_3d: bool, reaction: Option<Attitude>, chases: bool) -> f32 {
    let side = if is_3d { 500.0 } else { 1000.0 };
    let prey = flock_in(side, prey, is_3d)
        .with_boids(200)
        .with_name("prey")
        .with_reactions(Vec::from_iter(
            reaction.map(|it| Reaction::new(it, "hawk", 120.0)),
        ));
    let hawks = flock_in(side, hawks, is_3d)
        .with_boids(4)
        .with_name("hawk")
        .with_seed(9)
        .with_speed(Speed::around(2.2));
    let hawks = hawks.with_reactions(Vec::from_iter(
        chases.then(|| Reaction::new(Attitude::Chase, "prey", 900.0)),
    ));
    let (world, mut run) = (
        prey.world,
        start_scene(
            FlockScene::default()
                .with_flock(prey)
                .with_other_flocks(vec![hawks]),
            None,
        ),
    );
    run.advance(60);
    mean((0..30).map(|_| {
        let prey = after(&mut run, 10);
        mean(run.boids(1).iter().map(|hawk| {
            prey.iter()
                .map(|boid| world.offset(hawk.position, boid.position).length())
                .fold(f32::MAX, f32::min)
        }))
    }))
}

#[test]
fn hawks_close_in_and_prey_keep_away_whichever_side_is_on_the_gpu() {
    for (prey, is_3d) in everywhere() {
        for hawks in [Engine::Grid, Engine::Gpu] {
            let (strangers, hunted) = (
                hunt(prey, hawks, is_3d, None, false),
                hunt(prey, hawks, is_3d, None, true),
            );
            assert!(
                hunted < strangers * 0.6,
                "{hawks} after {prey}: {hunted} against {strangers}"
            );
            for attitude in [Attitude::Flee, Attitude::Avoid] {
                let wary = hunt(prey, hawks, is_3d, Some(attitude), true);
                assert!(
                    wary > hunted * 2.0,
                    "{prey} {attitude} {hawks}: {wary} against {hunted}"
                );
            }
        }
    }
}

#[test]
fn a_filter_spares_the_flocks_that_it_does_not_name() {
    for (engine, is_3d) in everywhere() {
        let (fish, only) = (crowd(engine, is_3d).with_name("fish"), || {
            vec!["birds".to_owned()]
        });
        let mut run = start_scene(
            FlockScene::default()
                .with_flock(fish.clone())
                .with_other_flocks(vec![fish.clone().with_name("birds")]),
            None,
        );
        run.world_mut().spawn((
            (
                Obstacle::default().with_flocks(only()),
                Influence::default().with_flocks(only()),
                Goal::default().with_flocks(only()),
            ),
            (
                Leader::default().with_flocks(only()),
                FlightPath::default().with_flocks(only()),
                Emitter::default().with_flocks(only()),
            ),
            Zone::new(Region::sphere(400.0), ZoneAction::Remove).with_flocks(only()),
        ));
        assert_eq!(
            mismatches(
                &fish,
                &run.boids(0),
                &after(&mut start(fish.clone()), 2),
                &after(&mut run, 2)
            ),
            0,
            "{engine}"
        );
        assert!(run.boids(1).len() < 250, "{engine}");
    }
}

#[test]
fn the_cpu_and_the_gpu_agree_on_everything_at_once() {
    for is_3d in [false, true] {
        let scene = |engine| {
            let reactions = [Attitude::Chase, Attitude::Flee, Attitude::Avoid].map(|attitude| {
                Reaction::new(attitude, "others", 150.0).with_weight(attitude as u8 as f32 + 1.0)
            });
            let flock = crowd(engine, is_3d)
                .with_boids(2000)
                .with_wander(0.5)
                .with_reactions(reactions);
            let mut scene = FlockScene::default()
                .with_flock(flock)
                .with_other_flocks(vec![crowd(engine, is_3d).with_name("others").with_seed(4)]);
            let pushes = [Push::Attract, Push::Repel, Push::Vortex, Push::Wind]
                .into_iter()
                .zip(0..);
            scene.influences.extend(pushes.map(|(push, at)| {
                Placed::at(
                    Vec3::X * at as f32 * 60.0,
                    Influence::new(push, 0.2, 400.0).with_calm(30.0),
                )
            }));
            scene.goals.push(Placed::at(Vec3::Y * 50.0, default()));
            scene.leaders.push(default());
            scene.leaders[0].place.sway = Vec3::X * 200.0;
            scene.paths.push(default());
            scene.zones.push(Placed::at(
                Vec3::NEG_X * 250.0,
                Zone::new(Region::sphere(120.0), ZoneAction::Hold),
            ));
            let mut run = start_scene(scene, None);
            run.world_mut().spawn_batch(obstacles().into_iter().take(4));
            run
        };
        let (mut cpu, mut gpu) = (scene(Engine::Grid), scene(Engine::Gpu));
        let wrong = mismatches(
            &cpu.scene().flock,
            &cpu.boids(0),
            &after(&mut cpu, 2),
            &after(&mut gpu, 2),
        );
        assert!(wrong <= 20, "{wrong} of 2000 boids are off");
    }
}
