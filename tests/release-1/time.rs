//! When flocks step.

use std::time::Duration;

use bevy::{prelude::*, time::TimeUpdateStrategy};
use bevy_murmur::{RunFlockSteps, prelude::*, task_pools};

use crate::support::{finish, game, get, small, spawn};

/// Each frame is a 64th of a second, which is also Bevy's fixed timestep.
fn running(plugin: MurmurPlugin) -> App {
    let mut app = App::new();
    let pools: TaskPoolPlugin = task_pools(Some(2_usize));
    app.add_plugins((MinimalPlugins.set(pools), plugin));
    finish(&mut app);
    app.insert_resource(TimeUpdateStrategy::ManualDuration(
        Duration::from_secs(1) / 64,
    ));
    // The first frame takes no time.
    app.update();
    let mut clock = app.world_mut().resource_mut::<FlockClock>();
    clock.steps_per_second = 64.0_f32;
    clock.frame_budget = None::<Duration>;
    app
}

fn steps_in(app: &mut App, frames: u32) -> u64 {
    let before = app.world().resource::<FlockClock>().steps();
    for _ in 0..frames {
        app.update();
    }
    app.world().resource::<FlockClock>().steps() - before
}

#[test]
fn the_clock_runs_scales_pauses_and_single_steps_in_any_schedule() {
    let FlockClock {
        steps_per_second,
        speed,
        paused,
        frame_budget,
        ..
    } = FlockClock::default();
    assert_eq!((steps_per_second, speed, paused), (60.0, 1.0, false));
    assert!(frame_budget.is_some());
    for plugin in [
        MurmurPlugin::default(),
        MurmurPlugin::default().in_schedule(FixedUpdate),
        MurmurPlugin::default()
            .in_schedule(PostUpdate)
            .with_threads(1_usize),
    ] {
        let mut app = running(plugin);
        spawn(&mut app, small(5));
        assert_eq!(steps_in(&mut app, 8), 8);
        app.world_mut().resource_mut::<FlockClock>().speed = 0.5_f32;
        assert_eq!(steps_in(&mut app, 8), 4);
        app.world_mut().resource_mut::<FlockClock>().paused = true;
        assert_eq!(steps_in(&mut app, 8), 0);
        app.world_mut().resource_mut::<FlockClock>().step_once();
        assert_eq!(steps_in(&mut app, 8), 1);
    }
}

#[test]
fn the_clock_tells_how_far_and_how_long() {
    let mut app = running(MurmurPlugin::default());
    spawn(&mut app, small(200));
    app.world_mut().resource_mut::<FlockClock>().speed = 0.25;
    assert_eq!(steps_in(&mut app, 6), 1);
    let clock = app.world().resource::<FlockClock>();
    let blend: f32 = clock.blend(app.world().resource::<Time<Virtual>>());
    assert!((blend - 0.5).abs() < 0.01);
    assert!(clock.step_time() > Duration::ZERO);

    // The list outlives the borrow of the clock.
    let stages = clock.stage_times();
    drop(app);
    let stages: Vec<(FlockSystems, Duration)> = stages.collect();
    use FlockSystems::{Confine, Index, Integrate, Sense, Steer};
    for stage in [Index, Sense, Steer, Integrate, Confine] {
        assert!(stages.iter().any(|(timed, _)| *timed == stage));
    }
}

#[derive(Resource, Default)]
struct Steps(Vec<u64>);

#[test]
fn a_game_orders_its_systems_round_the_steps() {
    fn note(clock: Res<FlockClock>, mut steps: ResMut<Steps>) {
        steps.0.push(clock.steps());
    }
    let mut app = running(MurmurPlugin::default().in_schedule(Update));
    app.init_resource::<Steps>();
    app.add_systems(
        Update,
        (note.before(RunFlockSteps), note.after(RunFlockSteps)),
    );
    steps_in(&mut app, 2);
    assert_eq!(app.world().resource::<Steps>().0, [0, 1, 1, 2]);
}

#[test]
fn running_the_schedule_steps_by_hand() {
    let mut app = game();
    let flock = spawn(&mut app, small(5));
    app.world_mut().run_schedule(FlockStep);
    app.world_mut().run_schedule(FlockStep);
    let state: &FlockState = get(&app, flock);
    assert_eq!((state.step(), state.boids()), (2, 5));
}
