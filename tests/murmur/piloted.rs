//! Boids that the game steers.

use bevy::prelude::*;
use bevy_murmur::{BoidState, Response, prelude::*};

use crate::support::*;

#[test]
fn others_see_a_piloted_boid_and_nothing_moves_it() {
    for (engine, is_3d) in in_both_dimensions(&ENGINES) {
        let flock = loners(flock_in(400.0, engine, is_3d)).with_wander(0.0);
        let flock = flock.with_alignment(Rule::new(100.0, 1.0).with_response(Response::Match));
        let mut run = start_from(flock, vec![BoidState::default()]);
        let flock = run.flocks()[0];
        let scale = Transform::from_scale(Vec3::splat(2.0));
        let world = run.world_mut();
        world.entity_mut(flock).insert((scale, SyncTransforms));
        world.spawn((
            Zone::new(Region::sphere(30.0), ZoneAction::Remove),
            Transform::from_xyz(90.0, 0.0, 0.0),
        ));
        let player = world
            .spawn((
                Boid::of(flock),
                Piloted,
                Transform::from_xyz(90.0, 0.0, 0.0),
            ))
            .id();
        for _ in 0..60 {
            run.world_mut()
                .get_mut::<Transform>(player)
                .unwrap()
                .translation
                .y += 2.0;
            run.advance(1);
        }
        let boids = run.boids(0);
        assert_eq!(boids.len(), 1);
        assert!(boids[0].velocity.distance(Vec3::Y) < 0.01, "{boids:?}");
        let player = run.world().entity(player);
        assert_eq!(
            player.get::<Transform>().unwrap().translation,
            Vec3::new(90.0, 120.0, 0.0)
        );
        assert_eq!(
            player.get::<Position>().unwrap().0,
            Vec3::new(45.0, 60.0, 0.0)
        );
    }
}

#[test]
fn a_piloted_boid_outlives_what_happens_to_its_flock_and_can_join_it() {
    for (engine, is_3d) in in_both_dimensions(&[Engine::Grid, Engine::Gpu]) {
        let mut run = start(flock_in(400.0, engine, is_3d).with_boids(300));
        let flock = run.flocks()[0];
        let place = Position(Vec3::X * 7.0);
        let pilots = [(); 2].map(|()| {
            run.world_mut()
                .spawn((Boid::of(flock), Piloted, place))
                .id()
        });
        assert_eq!(after(&mut run, 20).len(), 300);
        run.edit(|scene| scene.flock.boids = 10);
        assert_eq!(after(&mut run, 2).len(), 10);
        run.world_mut()
            .get_mut::<FlockState>(flock)
            .unwrap()
            .restart();
        assert_eq!(after(&mut run, 2).len(), 10);
        run.world_mut().entity_mut(pilots[0]).remove::<Piloted>();
        let mut ids: Vec<_> = after(&mut run, 2).iter().map(BoidState::id).collect();
        ids.dedup();
        assert_eq!(ids.len(), 11);
        run.world_mut().despawn(flock);
        run.advance(2);
        assert_eq!(run.world().get(pilots[1]), Some(&place));
    }
}
