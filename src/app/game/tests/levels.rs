//! Plays every level to a win, with no window.

use bevy::{platform::collections::HashMap, prelude::*};
use bevy_murmur::prelude::*;

use crate::app::game::{
    land::Kind,
    level::Level,
    pilot::{Pilot, begin, boids, play, set_up},
    rules::{Hawk, LIGHT_REACH, PlayerInput, Round},
};

const SEEDS: [u64; 4] = [1, 2, 3, 4];
const OTHER_SEEDS: [u64; 8] = [5, 6, 7, 8, 9, 10, 11, 12];

fn named(name: &str) -> Level {
    Level::named(name).unwrap()
}

/// A loser plays until dark, so in the levels that cost most it is tried on fewer seeds.
fn check(level: &Level, seeds: &[u64], losers_seeds: &[u64]) {
    let name = &level.key;
    let number = level.number().unwrap();
    let wins = |pilot: Pilot, seed: u64| play(level, seed, pilot).result().is_some();
    for &seed in seeds {
        let round = play(level, seed, Pilot::Skilled);
        let (home, lost, seconds) = (round.home(), round.lost(), round.seconds());
        eprintln!("{name}, seed {seed}: {home} home and {lost} lost in {seconds:.0} s");
        assert!(
            round.result().is_some(),
            "a skilled player lost {name} on seed {seed}"
        );
        assert!(
            (60.0..=180.0).contains(&seconds),
            "a level should take one to three minutes"
        );
        assert!(
            number > 4 || wins(Pilot::Clumsy, seed),
            "a clumsy player lost on seed {seed}"
        );
    }
    // The first level has nothing in the way, and the last two are open country.
    let needs_a_way_round = (2..=10).contains(&number);
    for &seed in losers_seeds {
        assert!(
            !wins(Pilot::Idle, seed),
            "doing nothing won {name} on seed {seed}"
        );
        assert!(
            !needs_a_way_round || !wins(Pilot::Straight, seed),
            "flying straight won {name} on seed {seed}"
        );
    }
}

macro_rules! levels {
    ($($name:ident = ($number:literal, $losers:literal)),*) => {
        $(#[test]
        fn $name() {
            check(&named(stringify!($number)), &SEEDS, &SEEDS[..$losers]);
        })*

        /// Run these after a change to a level or the rules.
        mod at_length {
            use super::*;

            $(#[test]
            #[ignore = "slow"]
            fn $name() {
                check(&named(stringify!($number)), &OTHER_SEEDS, &OTHER_SEEDS[..4]);
            })*
        }

        #[test]
        fn every_level_has_a_test() {
            let numbers = Level::built_in().into_iter().filter_map(|level| level.number());
            assert_eq!(Vec::from_iter(numbers), [$($number),*]);
        }
    };
}

levels!(
    first_light = (1, 4),
    the_gap = (2, 4),
    crosswind = (3, 4),
    windmills = (4, 4),
    hawks = (5, 4),
    two_roosts = (6, 4),
    over_and_under = (7, 2),
    nightfall = (8, 1),
    stubble = (9, 1),
    the_gorge = (10, 1),
    the_falcon = (11, 1),
    the_reeds = (12, 1)
);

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

#[test]
fn every_level_starts_with_birds_in_reach() {
    for level in Level::built_in() {
        let mut run = begin(&level, 1);
        let is_near = |bird: &Vec3| bird.distance(level.plan.light.0) < LIGHT_REACH;
        let near = boids(&mut run, 0)
            .iter()
            .map(|it| it.position)
            .filter(is_near)
            .count();
        assert!(near >= 30, "{}: {near}", level.key);
    }
}

#[test]
fn no_bird_is_won_or_lost_while_the_player_reads_the_hint() {
    for name in ["crosswind", "hawks", "the-falcon"] {
        let mut run = set_up(&named(name), 1);
        run.advance(2400);
        let round = run.world().resource::<Round>();
        assert_eq!((round.home(), round.lost()), (0, 0), "{name}");
    }
}

/// It is what a new player tries: to shine without a rest, from the middle towards the roost.
#[test]
fn one_steady_sweep_from_the_middle_of_the_first_level_brings_birds_home() {
    let level = named("first-light");
    for seed in SEEDS {
        let mut run = begin(&level, seed);
        let mut aim = Vec3::ZERO;
        for _ in 0..1200 {
            aim = aim.move_towards(level.plan.roosts[0].position.0, 1.0);
            run.world_mut().insert_resource(PlayerInput {
                aim: Some(aim),
                shines: true,
                ..default()
            });
            run.advance(1);
        }
        let home = run.world().resource::<Round>().home();
        assert!(home >= 60, "seed {seed}: {home}");
    }
}

#[test]
fn birds_stay_on_a_field_under_the_light_until_a_clap() {
    let mut run = begin(&named("stubble"), 1);
    let light = run.world().resource::<Round>().light;
    let mut resting_after = |steps: u64, input: PlayerInput| {
        run.world_mut().insert_resource(input);
        run.advance(steps);
        let birds = boids(&mut run, 0).into_iter();
        birds
            .filter(|it| it.is_resting() && it.position.distance(light) < 250.0)
            .count()
    };
    let shining = resting_after(
        180,
        PlayerInput {
            shines: true,
            ..default()
        },
    );
    // Just short of the least time that a scared bird stays up.
    let clapped = resting_after(
        345,
        PlayerInput {
            claps: true,
            ..default()
        },
    );
    assert!(shining > 200 && clapped < 20, "{shining}, then {clapped}");
    let world = run.world_mut();
    let mut flocks = world.query::<&Flock>();
    let birds = flocks.iter(world).find(|flock| flock.name == "starlings");
    assert_eq!(birds.unwrap().landing, named("stubble").scene.flock.landing);
}

/// For each bird that rolls suddenly with the falcon far off, the step at which it first does.
fn rolls_in_a_stoop(level: &Level, seed: u64) -> Vec<u32> {
    let alarm = level.scene.flock.reactions[0].radius;
    let mut run = begin(level, seed);
    let mut hawks = run.world_mut().query::<&Hawk>();
    while !hawks.iter(run.world()).any(|hawk| hawk.is_diving) {
        assert!(
            !run.world().resource::<Round>().is_over(),
            "it never stooped"
        );
        run.advance(1);
    }
    let mut banks = HashMap::new();
    let mut first_rolls = HashMap::new();
    for step in (0..200).step_by(5) {
        run.advance(5);
        let falcon = boids(&mut run, 1)[0].position;
        for bird in boids(&mut run, 0) {
            let before = banks.insert(bird.id(), bird.bank).unwrap_or(bird.bank);
            if (bird.bank - before).abs() > 0.25 && bird.position.distance(falcon) > alarm {
                first_rolls.entry(bird.id()).or_insert(step);
            }
        }
    }
    first_rolls.into_values().collect()
}

#[test]
fn a_stoop_sends_a_wave_through_the_flock() {
    let mut level = named("the-falcon");
    level.plan.grounds.truncate(1);
    level.scene.flock.boids = 400;
    let mut deaf = level.clone();
    deaf.scene.flock.dodge.bank = 0.0;
    for seed in SEEDS {
        let mut steps = rolls_in_a_stoop(&level, seed);
        let by_chance = rolls_in_a_stoop(&deaf, seed).len();
        steps.sort_unstable();
        assert!(
            steps.len() > by_chance + 100,
            "seed {seed}: {}, {by_chance}",
            steps.len()
        );
        let crossing = steps[steps.len() * 9 / 10] - steps[steps.len() / 10];
        assert!(crossing >= 15, "seed {seed}: all rolled at once");
    }
}

#[test]
fn a_free_flight_never_ends_and_its_light_never_tires() {
    let mut level = named("free-flight");
    level.scene.flock.boids = 100;
    let mut run = begin(&level, 1);
    run.world_mut().resource_mut::<PlayerInput>().shines = true;
    run.advance(1500);
    let round = run.world().resource::<Round>();
    assert!(round.is_under_way() && round.is_shining);
    assert_eq!((round.daylight(), round.energy), (1.0, 1.0));
    assert_eq!(
        (round.total(), round.lost(), round.result()),
        (100, 0, None)
    );
}

/// With fewer birds than on hardware, which the software driver would take hours over.
fn win_finale_on_gpu(mut level: Level) {
    level.move_to_gpu(level.scene.flock.boids + 100);
    assert_eq!(level.scene.flock.engine, Engine::Gpu);
    assert!(play(&level, 1, Pilot::Skilled).result().is_some());
}

#[test]
fn the_last_stretch_of_the_finale_can_be_won_on_the_gpu() {
    let mut level = named("the-reeds");
    level.plan.grounds.truncate(1);
    level.plan.grounds[0].0.z = -330.0;
    level.plan.light.0.z = -330.0;
    // No two flights on the GPU are alike, and a few would turn back into the net.
    let land = level.plan.land.as_mut().unwrap();
    land.things.retain(|thing| thing.kind == Kind::Reeds);
    level.scene.flock.boids = 500;
    win_finale_on_gpu(level);
}

#[test]
#[ignore = "slow"]
fn at_length_a_field_and_the_whole_finale_are_won_on_the_gpu() {
    let mut field = named("stubble");
    field.scene.flock.engine = Engine::Gpu;
    assert!(play(&field, 1, Pilot::Skilled).result().is_some());
    win_finale_on_gpu(named("the-reeds"));
}

#[test]
fn the_great_flocks_fly_on_the_gpu_at_their_full_size() {
    for (name, count) in [("the-reeds", 200_000), ("nightfall", 250_000)] {
        let mut level = named(name);
        level.move_to_gpu(u32::MAX);
        let mut run = set_up(&level, 1);
        run.advance(2);
        let before = boids(&mut run, 0);
        run.advance(6);
        let after = boids(&mut run, 0);
        assert_eq!(after.len(), count);
        let land = level.land().unwrap();
        assert!(
            after
                .iter()
                .all(|it| it.position.y > land.height(it.position.xz()) - 3.0)
        );
        let flown = before
            .iter()
            .zip(&after)
            .map(|(a, b)| a.position.distance(b.position));
        let mean = flown.sum::<f32>() / count as f32;
        assert!((3.0..15.0).contains(&mean), "{name}: {mean}");
        let world = run.world_mut();
        let mut states = world.query::<&FlockState>();
        let main = states
            .iter(world)
            .max_by_key(|state| state.boids())
            .unwrap();
        assert_eq!((main.engine(), main.problem()), (Engine::Gpu, None));
    }
}
