//! Filters and reactions that name entities.

use bevy::prelude::*;
use bevy_murmur::{Headless, prelude::*};

use crate::support::*;

fn cases() -> impl Iterator<Item = Flock> {
    in_both_dimensions(&[Engine::Grid, Engine::Gpu]).map(|(engine, is_3d)| {
        let flock = loners(flock_in(400.0, engine, is_3d)).with_boids(1);
        let start = flock.start.with_radius(1e-3);
        flock
            .with_start(start)
            .with_speed(Speed::around(2.0).with_min(0.0).with_start(0.0))
    })
}

fn three_of(flock: &Flock) -> Headless {
    let others = vec![flock.clone(), flock.clone().with_name("named")];
    let scene = FlockScene::default().with_flock(flock.clone());
    start_scene(scene.with_other_flocks(others), None)
}

#[test]
fn a_filter_takes_flocks_by_entity_and_by_name() {
    for flock in cases() {
        let mut run = three_of(&flock);
        let only = OnlyFlocks(vec![run.flocks()[1]]);
        let wind = Influence::new(Push::Wind, 0.5, f32::INFINITY).with_flocks(vec!["named".into()]);
        run.world_mut().spawn((wind, only.clone()));
        run.world_mut().spawn((Emitter::default(), only));
        run.advance(1);
        let flocks = [0, 1, 2].map(|number| run.boids(number));
        assert_eq!(flocks.each_ref().map(Vec::len), [1, 2, 1]);
        assert_eq!(flocks.map(|boids| boids[0].velocity.x), [0.0, 0.5, 0.5]);
    }
}
