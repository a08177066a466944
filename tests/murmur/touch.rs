//! Finding boids and acting on them, on any engine.

use bevy::prelude::*;
use bevy_murmur::{BoidState, Headless, prelude::*};

use crate::{
    search::{askew, ids, random_searches, standing},
    support::*,
};

const ALL: f32 = f32::INFINITY;

#[derive(Resource)]
struct Heard(Touched);

fn spawn_touch(run: &mut Headless, touch: Touch) -> Entity {
    let keep = |touched: On<Touched>, mut commands: Commands| {
        commands.insert_resource(Heard(touched.clone()));
    };
    run.world_mut().spawn(touch).observe(keep).id()
}

/// With no step between.
fn touch(run: &mut Headless, touch: Touch) -> Touched {
    let entity = spawn_touch(run, touch);
    for _ in 0..3 {
        run.edit(|_| {});
    }
    assert!(run.world().get_entity(entity).is_err());
    run.world_mut().remove_resource::<Heard>().unwrap().0
}

fn cases(boids: u32) -> impl Iterator<Item = Headless> {
    let flock = move |(engine, is_3d)| flock_in(100.0, engine, is_3d).with_boids(boids);
    in_both_dimensions(&[Engine::Grid, Engine::Gpu]).map(move |case| standing(flock(case), askew()))
}

#[test]
fn a_touch_finds_just_the_boids_in_a_place() {
    for mut run in cases(1000) {
        for seed in 0..6 {
            for (search, expected) in random_searches(&mut run, seed) {
                for most in [1, 3, 1000] {
                    let found = touch(&mut run, Touch::find(search.nearest(most)));
                    assert_eq!(ids(&found.boids), expected[..expected.len().min(most)]);
                    assert_eq!(found.count as usize, found.boids.len());
                }
            }
        }
    }
}

#[test]
fn a_touch_removes_all_or_the_nearest_and_the_rest_fly_on() {
    for mut run in cases(5000) {
        let centre = askew().translation;
        let mut boids = run.boids(0);
        let distance = |boid: &BoidState| (askew() * boid.position).distance(centre);
        boids.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
        let wide = distance(&boids[2999]).midpoint(distance(&boids[3000]));
        for (search, count, gone) in [
            (Search::ball(centre, ALL).nearest(1), 1, 1),
            (Search::ball(centre, 6.0).nearest(7), 7, 8),
            (Search::ball(centre, wide), 2992, 3000),
        ] {
            assert_eq!(touch(&mut run, Touch::remove(search)).count, count);
            let mut expected: Vec<_> = boids[gone..].iter().map(BoidState::id).collect();
            expected.sort_unstable();
            let left: Vec<_> = after(&mut run, 2).iter().map(BoidState::id).collect();
            assert_eq!(left, expected);
            assert_eq!(run.state(0).unwrap().boids() as usize, left.len());
        }
        run.edit(|scene| scene.flock.boids = 1500);
        assert_eq!(after(&mut run, 3).len(), 1500);
    }
}

#[test]
fn a_push_is_in_the_games_world() {
    for mut run in cases(200) {
        let search = Search::ball(askew().translation, 12.0);
        let pushed = ids(&touch(&mut run, Touch::push(search, askew().up() * 0.25)).boids);
        assert!((10..190).contains(&pushed.len()));
        for boid in after(&mut run, 1) {
            let expected = Vec3::Y * f32::from(pushed.contains(&boid.id()));
            assert!(boid.velocity.distance(expected) < 1e-5, "{boid:?}");
        }
    }
}

#[test]
fn boids_are_taken_as_entities_and_given_back() {
    for mut run in cases(200) {
        let search = Search::ball(askew().translation, ALL).nearest(3);
        let taken = touch(&mut run, Touch::take(search)).boids;
        assert_eq!((taken.len(), after(&mut run, 2).len()), (3, 197));
        for boid in &taken {
            let mut entity = run.world_mut().entity_mut(boid.entity.unwrap());
            assert_eq!(
                entity.get::<Transform>().unwrap().translation,
                boid.position
            );
            entity.remove::<Piloted>();
        }
        let boids = after(&mut run, 2);
        assert_eq!(boids.len(), 200);
        for boid in taken {
            assert!((askew() * boids[boid.id as usize].position).distance(boid.position) < 1e-3);
        }
    }
}

#[test]
fn the_nearest_is_that_of_all_flocks_whatever_their_engines() {
    let flock = loners(flock_in(100.0, Engine::Gpu, true)).with_boids(0);
    let scene = FlockScene::default().with_flock(flock.clone());
    let mut run = start_scene(
        scene.with_other_flocks(vec![flock.with_engine(Engine::Grid)]),
        None,
    );
    let flocks = run.flocks().to_vec();
    for at in 0..4 {
        run.world_mut()
            .spawn((Boid::of(flocks[at % 2]), Position(Vec3::X * at as f32)));
    }
    run.advance(1);
    let shot = Search::ray(Vec3::X * -9.0, Vec3::X, ALL, 0.1).nearest(1);
    for at in 0..4 {
        let [hit] = touch(&mut run, Touch::remove(shot))
            .boids
            .try_into()
            .unwrap();
        assert_eq!((hit.flock, hit.position.x), (flocks[at % 2], at as f32));
    }
    assert_eq!(touch(&mut run, Touch::remove(shot)).count, 0);
}

#[test]
fn a_touch_is_answered_even_if_its_flock_restarts_or_its_numbers_are_odd() {
    for mut run in cases(50) {
        assert_eq!(
            touch(&mut run, Touch::remove(Search::ball(Vec3::NAN, ALL))).count,
            0
        );
        touch(
            &mut run,
            Touch::push(Search::ball(Vec3::ZERO, ALL), Vec3::NAN),
        );
        assert!(
            after(&mut run, 1)
                .iter()
                .all(|boid| boid.velocity == Vec3::ZERO)
        );
        let asked = spawn_touch(
            &mut run,
            Touch::remove(Search::ball(Vec3::ZERO, ALL).nearest(5)),
        );
        run.advance(1);
        let flock = run.flocks()[0];
        run.world_mut()
            .get_mut::<FlockState>(flock)
            .unwrap()
            .restart();
        let count = after(&mut run, 4).len();
        assert_eq!((count, run.state(0).unwrap().boids()), (50, 50));
        assert!(run.world().get_entity(asked).is_err());
    }
}
