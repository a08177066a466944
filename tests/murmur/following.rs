//! A flock's world keeps up with a moving centre, and its boids are not dragged along.

use bevy::prelude::*;
use bevy_murmur::{Headless, Placed, Start, prelude::*};

use crate::{search::askew, support::*};

fn cases() -> impl Iterator<Item = Flock> {
    let flock = |(engine, is_3d)| flock_in(200.0, engine, is_3d).with_boids(60);
    in_both_dimensions(&[Engine::Grid, Engine::Gpu]).map(flock)
}

/// After more steps.
fn in_world(run: &mut Headless, steps: u64) -> Vec<Vec3> {
    let boids = after(run, steps);
    let place = *run.world().get::<Transform>(run.flocks()[0]).unwrap();
    boids.iter().map(|boid| place * boid.position).collect()
}

fn follow_player(run: &mut Headless, place: Vec3) -> Entity {
    let player = run
        .world_mut()
        .spawn(Transform::from_translation(place))
        .id();
    run.edit(|scene| scene.flock.followed = Some(player));
    player
}

fn walk(run: &mut Headless, player: Entity, stride: Vec3, steps: u32) {
    for _ in 0..steps {
        run.world_mut()
            .get_mut::<Transform>(player)
            .unwrap()
            .translation += stride;
        run.advance(1);
    }
}

#[test]
fn boids_among_walls_fly_as_they_would_if_their_flock_stayed_put() {
    for flock in cases() {
        let [still, moved] = [0.0, 3.0].map(|stride| {
            let mut run = start(loners(flock.clone()).with_edges(Edges::Open));
            let entity = run.flocks()[0];
            let place = askew().with_scale(Vec3::splat(0.3));
            run.world_mut().entity_mut(entity).insert(place);
            run.world_mut()
                .spawn((Obstacle::solid(Region::sphere(60.0)), place));
            let player = follow_player(&mut run, place.translation);
            walk(&mut run, player, Vec3::new(stride, -stride, 0.0) / 3.0, 20);
            let flock = run.world().get::<Transform>(entity).unwrap().translation;
            let player = run.world().get::<Transform>(player).unwrap().translation;
            assert!(flock.distance(player) < 1.0);
            in_world(&mut run, 0)
        });
        let strays = still
            .iter()
            .zip(&moved)
            .filter(|(a, b)| a.distance(**b) > 0.01);
        assert!(strays.count() <= 1);
    }
}

#[test]
fn boids_keep_up_with_a_player_whom_they_started_round() {
    for flock in cases() {
        for edges in [Edges::Steer, Edges::Wrap, Edges::Bounce] {
            let mut run = start(flock.clone().with_edges(edges));
            let player = follow_player(&mut run, Vec3::X * -900.0);
            let flock = run.flocks()[0];
            run.world_mut()
                .get_mut::<FlockState>(flock)
                .unwrap()
                .restart();
            let is_round = |boids: Vec<Vec3>, x: f32| {
                boids
                    .iter()
                    .all(|it| (it - Vec3::X * x).abs().max_element() < 130.0)
            };
            assert!(is_round(in_world(&mut run, 0), -900.0));
            walk(&mut run, player, Vec3::X, 400);
            assert!(is_round(in_world(&mut run, 0), -500.0), "{edges}");
        }
    }
}

#[test]
fn a_scene_follows_a_creature_by_name_and_resumes_to_the_bit() {
    for flock in cases().filter(|flock| flock.engine == Engine::Grid) {
        let flock = flock.with_edges(Edges::Steer).with_follows("boat");
        let mut scene =
            FlockScene::default().with_flock(flock.with_start(Start::default().with_radius(50.0)));
        let mut boat = Placed::at(Vec3::Y * 300.0, Creature::default().with_name("boat"));
        boat.place = boat.place.with_sway(Vec3::X * 500.0);
        scene.creatures.push(boat);
        let scene = FlockScene::from_toml(&scene.to_toml()).unwrap();
        let mut unbroken = Headless::new(scene.clone());
        unbroken.advance(40);
        let mut resumed = Headless::with((scene, unbroken.saved_state()), None, |_| {});
        let expected = in_world(&mut unbroken, 200);
        assert_eq!(in_world(&mut resumed, 200), expected);
        assert!(mean(expected.iter().map(|it| it.x)) > 200.0);
    }
}

#[test]
fn what_cannot_be_followed_is_ignored() {
    let mut run = start(Flock::default().with_boids(5));
    let flock = run.flocks()[0];
    let away = Transform::from_xyz(500.0, 0.0, 0.0);
    let child = run.world_mut().spawn((away, ChildOf(flock))).id();
    let nowhere = run
        .world_mut()
        .spawn(Transform::from_translation(Vec3::NAN))
        .id();
    for followed in [child, nowhere, flock, Entity::PLACEHOLDER] {
        run.edit(|scene| scene.flock.followed = Some(followed));
        after(&mut run, 2);
        assert_eq!(run.world().get(flock), Some(&Transform::IDENTITY));
    }
}

#[test]
fn the_program_warns_of_a_name_that_no_creature_has() {
    let murmur = Program::new();
    for (name, warns) in [("boat", false), ("Boat", true)] {
        murmur.write(
            "a.toml",
            format!("follows = '{name}'\ncreatures = [{{ name = 'boat' }}]"),
        );
        let said = murmur.output("run a.toml --steps 1").stderr;
        assert_eq!(
            String::from_utf8_lossy(&said).contains("a flock follows"),
            warns
        );
    }
}
