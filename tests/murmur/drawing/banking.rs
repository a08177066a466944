//! A bird in real flight is drawn at its bank and by its effort.

use bevy::prelude::*;
use bevy_murmur::{BoidState, Flight, StartingBoids, prelude::*};

use crate::{host::*, support::*};

fn bird(engine: Engine, size: f32, velocity: Vec3, bank: f32) -> impl Bundle {
    let flock = loners(flock_in(4000.0, engine, true))
        .with_speed(Speed::around(10.0).with_max(20.0))
        .with_flight(Flight::default().with_gravity(9.81))
        .with_look(Look::plain(Silhouette::Bird, size, RED));
    let mut boid = BoidState::new(Vec3::ZERO, velocity);
    boid.bank = bank;
    (flock, StartingBoids(vec![boid]))
}

#[test]
fn a_rolled_bird_shows_more_wing_however_small_it_is() {
    let mut game = Game::new();
    let camera = game.camera(true, ());
    for engine in [Engine::Grid, Engine::Gpu] {
        for size in [0.5, 2.0, 30.0] {
            let [level, rolled] = [0.0, 1.2].map(|bank| {
                let flock = game.spawn(bird(engine, size, Vec3::X * 15.0, bank));
                let light = game.picture(camera).red_light();
                game.despawn(flock);
                light
            });
            assert!(
                level > 0.0 && rolled > 2.0 * level,
                "{engine}, {size}: {level} and {rolled}"
            );
        }
    }
}

#[test]
fn a_fast_bird_glides_and_a_slow_one_flaps() {
    let mut game = Game::new();
    let camera = game.camera(true, ());
    for (speed, flaps) in [(14.0, false), (7.0, true)] {
        let flock = game.spawn(bird(Engine::Grid, 80.0, Vec3::Z * speed, 0.0));
        // It barely moves, and its wings keep the flock's time.
        game.change(flock, |flock: &mut Flock| flock.dt = 1e-6);
        let mut before = game.picture(camera);
        assert!(before.red_light() > 100.0);
        for _ in 0..6 {
            game.step(23);
            let now = game.picture(camera);
            assert_eq!(now.difference(&before) > 0.002, flaps, "at {speed}");
            before = now;
        }
        game.despawn(flock);
    }
}
