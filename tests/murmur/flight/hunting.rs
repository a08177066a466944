//! A hunter climbs, stoops and rests.

use bevy::prelude::*;
use bevy_murmur::{Hunt, Start, prelude::*};

use super::*;

#[test]
fn a_hunter_climbs_over_its_prey_dives_through_it_and_then_leaves_it_alone() {
    for (engine, is_3d) in on_both_sides() {
        let hunt = Hunt::default()
            .with_climb(6.0)
            .with_stoop(3.0)
            .with_rest(2.0)
            .with_height(30.0);
        let chase = Reaction::new(Attitude::Chase, "prey", 1000.0);
        let hunter = wingless(engine, is_3d)
            .with_hunt(hunt)
            .with_reactions([chase]);
        let prey = wingless(Engine::Grid, is_3d)
            .with_name("prey")
            .with_boids(1)
            .with_speed(Speed::around(0.0))
            .with_start(Start::default().with_radius(1e-3));
        let scene = FlockScene::default()
            .with_flock(hunter)
            .with_other_flocks(vec![prey]);
        let mut run = start_scene(scene, Some(vec![cruising(Vec3::NEG_X * 40.0)]));

        let high = after(&mut run, 360)[0];
        assert!(
            high.position.distance(Vec3::Y * 30.0) < 5.0,
            "{engine}: {high:?}"
        );
        let stoop: Vec<_> = (0..91).map(|_| after(&mut run, 2)[0]).collect();
        let strikes = |it: &BoidState| it.position.length() < 3.0 && it.velocity.y < -25.0;
        assert!(stoop.iter().any(strikes), "{engine}");
        let rested = after(&mut run, 110)[0];
        assert!(
            rested.velocity.abs_diff_eq(stoop[90].velocity, 1e-3),
            "{engine}"
        );
        assert!(
            after(&mut run, 20)[0].velocity.distance(rested.velocity) > 1.0,
            "{engine}"
        );
    }
}
