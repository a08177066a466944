//! Scene files and states.

use std::{collections::BTreeMap, error::Error};

use bevy::prelude::*;
use bevy_murmur::{
    BoidState, FileError, Headless, Integrator, Keepsake, SavedState, SceneText, prelude::*,
    read_boids, write_boids,
};

use crate::support::{Folder, members, motion, scene, small};

#[test]
fn a_scene_is_saved_and_loaded() -> Result<(), FileError> {
    let folder = Folder::new("scene");
    let scene = scene(small(5).with_name("gulls")).with_description("Five gulls");
    scene.save(folder.path("gulls.toml"))?;
    assert_eq!(FlockScene::load(folder.path("gulls.toml"))?, scene);
    assert!(
        scene
            .clone()
            .with_flock(small(5).with_dt(-1.0))
            .save(folder.path("gulls.toml"))
            .is_err()
    );
    assert_eq!(SceneText::read(folder.path("gulls.toml"))?.scene()?, scene);
    Ok(())
}

#[test]
fn an_error_names_the_file_the_line_and_the_cause() {
    let folder = Folder::new("errors");
    let error = FlockScene::load(folder.write("bad.toml", "boids = 5\nnoise = -1")).unwrap_err();
    assert!(
        ["bad.toml", "line 2", "noise"]
            .iter()
            .all(|part| error.to_string().contains(part))
    );
    assert!(error.message().contains("noise") && !error.message().contains("bad.toml"));

    let error = FlockScene::load(folder.path("missing.toml")).unwrap_err();
    assert!(
        error
            .source()
            .is_some_and(|cause| cause.is::<std::io::Error>())
    );
}

#[test]
fn a_game_reads_its_own_table() -> Result<(), FileError> {
    let text = SceneText::from_bytes("level.toml", b"boids = 50\n[game]\nlives = 3")?;
    assert_eq!(text.scene()?.flock.boids, 50);
    assert!(text.scene()?.game.contains("lives"));
    assert_eq!(
        text.table::<BTreeMap<String, u32>>("game")?.unwrap()["lives"],
        3
    );
    assert_eq!(text.table::<u32>("game.score")?, None);
    assert!(text.table::<String>("game.lives").is_err());
    let error = text.error_at("game.lives", "too few");
    assert_eq!(error.message(), "too few");
    assert!(
        ["level.toml", "line 3"]
            .iter()
            .all(|part| error.to_string().contains(part))
    );
    Ok(())
}

#[test]
fn boids_are_written_and_read_to_the_bit() -> Result<(), FileError> {
    let folder = Folder::new("boids");
    let flock = Flock::new_3d(100.0, 100.0, 100.0);
    let boids = [BoidState::new(
        Vec3::new(0.1, -1.0 / 3.0, 7.0),
        Vec3::new(1e-9, 2.0, -0.7),
    )];
    write_boids(folder.path("boids.csv"), &flock, &boids)?;
    assert_eq!(read_boids(folder.path("boids.csv"), &flock)?, boids);

    let typed = folder.write("typed.csv", "note,VX,vy,x,y\nfirst,3,4,1,2\n");
    let expected = [BoidState::new(
        Vec3::new(1.0, 2.0, 0.0),
        Vec3::new(3.0, 4.0, 0.0),
    )];
    assert_eq!(read_boids(&typed, &small(0))?, expected);
    let state = SavedState::load(&typed, &scene(small(0)))?;
    assert_eq!((state.step(), state.boids(0)), (0, &expected[..]));
    Ok(())
}

#[test]
fn a_saved_state_flies_on_as_if_there_had_been_no_break() -> Result<(), FileError> {
    let folder = Folder::new("state");
    let gulls = small(60)
        .with_integrator(Integrator::Verlet)
        .with_noise(0.3);
    let scene = scene(gulls).with_other_flocks(vec![small(3).with_name("hawks")]);
    let mut run = Headless::new(scene.clone());
    run.advance(5);
    let flock = run.flocks()[0];
    let boids = members(run.world_mut(), flock);
    let keepsake = Keepsake([1.0, 2.5, -3.0, 0.0]);
    run.world_mut().despawn(boids[0]);
    run.world_mut().entity_mut(boids[9]).insert(keepsake);

    let saved: SavedState = run.saved_state();
    assert_eq!(saved.step(), 5_u64);
    assert_eq!(
        [0_usize, 1, 2].map(|flock| saved.boids(flock).len()),
        [59, 3, 0]
    );
    saved.save(folder.path("state.csv"), &scene)?;
    let loaded = SavedState::load(folder.path("state.csv"), &scene)?;
    run.advance(5);
    for state in [saved, loaded] {
        let mut resumed = Headless::with((scene.clone(), state), None, |_| {});
        resumed.advance(5);
        assert_eq!(resumed.state(0).unwrap().step(), 10);
        for flock in 0..2 {
            assert!(motion(&resumed.boids(flock)) == motion(&run.boids(flock)));
        }
        let flock = resumed.flocks()[0];
        let keeper = members(resumed.world_mut(), flock)[8];
        assert_eq!(resumed.world().get(keeper), Some(&keepsake));
        assert_eq!(resumed.world().get::<Boid>(keeper).unwrap().id(), Some(9));
    }
    Ok(())
}
