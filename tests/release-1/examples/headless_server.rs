//! With default features off there is no renderer: one step to each tick of a server, which counts boids through a gate.

use std::time::Duration;

use bevy::{app::ScheduleRunnerPlugin, prelude::*};
use bevy_murmur::prelude::*;

const TICKS_PER_SECOND: f32 = 60.0;

fn main() {
    App::new()
        .add_plugins(
            MinimalPlugins.set(ScheduleRunnerPlugin::run_loop(Duration::from_secs_f32(1.0 / TICKS_PER_SECOND))),
        )
        .add_plugins(MurmurPlugin::default().in_schedule(FixedUpdate))
        .insert_resource(Time::<Fixed>::from_hz(TICKS_PER_SECOND.into()))
        .add_systems(Startup, setup)
        .add_systems(FixedPostUpdate, report)
        .run();
}

fn setup(mut commands: Commands, mut clock: ResMut<FlockClock>) {
    // A server must never drop a step.
    (clock.steps_per_second, clock.frame_budget) = (TICKS_PER_SECOND, None);
    commands.spawn((Flock::new_3d(600.0, 600.0, 600.0).with_boids(5000), Statistics::default()));
    commands.spawn(Zone::new(Region::cuboid(Vec3::new(20.0, 300.0, 300.0)), ZoneAction::Count));
}

fn report(flock: Single<(&FlockState, &Statistics)>, gate: Single<&ZoneCount>, mut exit: MessageWriter<AppExit>) {
    let (state, statistics) = *flock;
    if state.step() % 60 == 0 {
        println!(
            "step {}: polarization {:.2}, {} through the gate",
            state.step(),
            statistics.polarization,
            gate.left()
        );
    }
    if state.step() >= 180 {
        exit.write(AppExit::Success);
    }
}
