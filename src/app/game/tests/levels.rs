//! Plays every level to a win, with no window.

use bevy_murmur::{Engine, FlockScene, SceneText};

use crate::app::game::{
    level::Level,
    pilot::{Pilot, play},
};

const SEEDS: [u64; 4] = [1, 2, 3, 4];

fn check(number: usize) {
    let level = &Level::built_in()[number - 1];
    for seed in SEEDS {
        let round = play(level, seed, Pilot::Skilled);
        let seconds = round.seconds();
        eprintln!(
            "level {number}, seed {seed}: {} home and {} lost of {} in {seconds:.0} s: {:?}",
            round.home(),
            round.lost(),
            round.total(),
            round.result()
        );
        assert!(round.result().is_some(), "a skilled player lost");
        assert!(
            (60.0..=180.0).contains(&seconds),
            "a level should take one to three minutes"
        );
        let wins = |pilot| play(level, seed, pilot).result().is_some();
        assert!(!wins(Pilot::Idle), "doing nothing won on seed {seed}");
        assert!(
            number == 1 || !wins(Pilot::Straight),
            "flying straight won on seed {seed}"
        );
    }
}

macro_rules! levels {
    ($($name:ident = $number:literal),*) => {
        $(#[test]
        fn $name() {
            check($number);
        })*

        #[test]
        fn every_level_has_a_test() {
            assert_eq!(Level::built_in().len(), [$($number),*].len());
        }
    };
}

levels!(
    first_light = 1,
    the_gap = 2,
    crosswind = 3,
    windmills = 4,
    hawks = 5,
    two_roosts = 6,
    over_and_under = 7,
    nightfall = 8
);

#[test]
fn a_level_of_format_one_opens_whole() {
    let bytes = include_bytes!("../../../../tests/stored/level-1.toml");
    let text = SceneText::from_bytes("", bytes).unwrap();
    let Level { scene, plan, .. } = Level::read(String::new(), &text).unwrap();
    assert_eq!(scene.flocks().count(), 3);
    assert_eq!(scene.obstacles.len(), 1);
    assert_eq!(scene.zones.len(), 1);
    assert_eq!(plan.title, "Stored");
    assert_eq!(plan.hint, "Every key.");
    assert_eq!(plan.daylight, 90.5);
    assert_eq!(plan.stars, [0.4, 0.6, 0.8]);
    assert_eq!(plan.light.x, -500.0);
    assert_eq!(plan.grounds[1].y, -200.0);
    assert_eq!(plan.gpu_boids, Some(5000));
    assert_eq!(plan.hawks.as_deref(), Some("hawks"));
    assert_eq!(plan.bold[0], "crows");
    assert_eq!(plan.roosts[1].flock, "crows");
    assert_eq!(plan.roosts[1].position.y, -250.0);
    assert_eq!(plan.roosts[1].radius, 55.0);
}

#[test]
fn every_flock_of_the_game_and_the_interactive_presets_has_a_crowd_limit() {
    let presets = [
        "murmuration",
        "starlings",
        "aurora",
        "aquarium",
        "ecosystem",
    ]
    .map(|name| FlockScene::preset(name).unwrap());
    let levels = Level::built_in().into_iter().map(|level| level.scene);
    for scene in levels.chain(presets) {
        assert!(
            scene.flocks().all(|flock| flock.crowd_limit > 0),
            "{}",
            scene.description
        );
    }
}

/// With fewer birds than on hardware, which the software driver would take half an hour over.
#[test]
fn the_finale_can_be_won_on_the_gpu() {
    let mut level = Level::built_in().pop().unwrap();
    level.move_to_gpu(10_000);
    assert_eq!(level.scene.flock.engine, Engine::Gpu);
    assert_eq!(level.scene.flock.boids, 10_000);
    assert!(play(&level, 1, Pilot::Skilled).result().is_some());
}
