//! When steps are taken, whatever the game's frame rate and schedule.

use std::time::Duration;

use bevy::prelude::*;
use bevy_murmur::prelude::*;

use super::{app, frames, positions};

fn steps(app: &App) -> u64 {
    app.world().resource::<FlockClock>().steps()
}

#[test]
fn the_flight_does_not_depend_on_the_frame_rate() {
    let fly = |rate| {
        let mut app = app(default(), rate);
        app.world_mut()
            .spawn(Flock::new_2d(400.0, 400.0).with_boids(200).with_noise(0.2));
        // The first frame takes no time.
        frames(&mut app, rate * 2 + 1);
        (steps(&app), positions(app.world_mut()))
    };
    assert_eq!(fly(60).0, 120);
    assert!([10, 37, 144].into_iter().all(|rate| fly(rate) == fly(60)));
}

#[test]
fn the_clock_pauses_scales_and_single_steps_in_any_schedule() {
    for plugin in [
        MurmurPlugin::default(),
        MurmurPlugin::default().in_schedule(FixedUpdate),
        MurmurPlugin::default().in_schedule(PostUpdate),
    ] {
        let mut app = app(plugin, 64);
        let flock = app.world_mut().spawn(Flock::default().with_boids(10)).id();
        app.world_mut().resource_mut::<FlockClock>().speed = 0.5;
        frames(&mut app, 65);
        assert_eq!(steps(&app), 30);
        app.world_mut().resource_mut::<FlockClock>().paused = true;
        app.world_mut().get_mut::<Flock>(flock).unwrap().boids = 25;
        frames(&mut app, 10);
        assert_eq!((steps(&app), positions(app.world_mut()).len()), (30, 25));
        app.world_mut().resource_mut::<FlockClock>().step_once();
        frames(&mut app, 10);
        assert_eq!(steps(&app), 31);
    }
}

#[test]
fn slow_steps_do_not_pile_up() {
    for plugin in [
        MurmurPlugin::default(),
        MurmurPlugin::default().in_schedule(FixedUpdate),
    ] {
        let mut app = app(plugin, 5);
        *app.world_mut().resource_mut::<FlockClock>() = default();
        app.add_systems(FlockStep, || std::thread::sleep(Duration::from_millis(15)));
        frames(&mut app, 6);
        assert_eq!(
            steps(&app),
            5,
            "twelve steps are due in each frame, and one uses up its budget"
        );
    }
}
