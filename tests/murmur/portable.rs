//! A portable flock has the same bits wherever it flies. `scripts/platforms` runs these on others.

pub mod checksums;

use bevy::prelude::*;
use bevy_murmur::{Headless, SceneParts, Snapshot, prelude::*};

use self::checksums::{differences, names, portable_scene};
use crate::support::*;

#[track_caller]
fn assert_as_in_table(is_wanted: fn(&str) -> bool, threads: Option<usize>) {
    assert!(names().any(is_wanted));
    let found = differences(names().filter(|name| is_wanted(name)), threads);
    assert!(found.is_empty(), "found instead:\n{}\n", found.join("\n"));
}

#[test]
fn each_scene_has_its_checksum() {
    assert_as_in_table(|name| !name.starts_with("million"), None);
}

/// Apart, as under an emulator they take many minutes.
#[test]
fn a_million_boids_have_their_checksum() {
    assert_as_in_table(|name| name.starts_with("million"), None);
}

#[test]
fn one_thread_gives_the_same_checksums() {
    assert_as_in_table(
        |name| name.starts_with("all-in") || name == "aurora",
        Some(1),
    );
}

/// A game bakes and plans in the background for any other flock.
#[test]
fn a_game_that_takes_each_step_itself_gets_the_flight_of_a_headless_run() {
    for name in ["all-in-2d", "all-in-3d"] {
        let mut app = App::new();
        app.add_plugins((MinimalPlugins, MurmurPlugin::default()));
        app.world_mut().resource_mut::<FlockClock>().paused = true;
        let scene = app.world_mut().spawn(portable_scene(name)).id();
        let flocks = wait_for("the flocks to start", || {
            app.update();
            let flocks = app.world().get::<SceneParts>(scene)?.flocks();
            let has_started = |flock: &Entity| {
                let state = app.world().get::<FlockState>(*flock);
                state.is_some_and(FlockState::has_started)
            };
            flocks.iter().all(has_started).then(|| flocks.to_vec())
        });
        for _ in 0..60 {
            app.world_mut().resource_mut::<FlockClock>().step_once();
        }
        app.update();
        let mut run = Headless::new(portable_scene(name));
        run.advance(60);
        for (number, flock) in flocks.into_iter().enumerate() {
            let state = app.world_mut().get_mut::<FlockState>(flock);
            state.unwrap().request_snapshot();
            app.update();
            let mut snapshots = app.world_mut().resource_mut::<Messages<Snapshot>>();
            let found = snapshots.drain().last().unwrap().boids;
            assert!(found == run.boids(number), "flock {number} of {name}");
        }
    }
}

#[test]
fn one_flock_makes_its_whole_scene_portable_until_it_is_no_more() {
    let mut run = Headless::new(FlockScene::preset("aquarium").unwrap());
    for portable in [true, false] {
        run.edit(|scene| scene.other_flocks[0].portable = portable);
        for flock in run.flocks() {
            assert_eq!(run.world().get::<Flock>(*flock).unwrap().portable, portable);
        }
    }
}

#[test]
fn it_goes_on_from_a_saved_state_with_the_same_bytes() {
    let program = Program::new();
    for name in ["all-in-2d", "all-in-3d"] {
        program.write("scene.toml", portable_scene(name).to_toml());
        program.succeeds("run scene.toml --steps 40 --out whole.csv");
        program.succeeds("run scene.toml --steps 20 --out half.csv");
        program.succeeds("run scene.toml --steps 20 --from half.csv --out both.csv");
        assert!(
            program.read("both.csv") == program.read("whole.csv"),
            "{name}"
        );
    }
}

#[test]
fn the_gpu_engines_are_refused() {
    let flock = Flock::default()
        .with_portable(true)
        .with_engine(Engine::Gpu);
    let run = Headless::with(FlockScene::default().with_flock(flock), None, with_gpu);
    let state = run.state(0).unwrap();
    assert_eq!(state.engine(), Engine::Grid);
    assert!(state.problem().unwrap().contains("not portable"));
}
