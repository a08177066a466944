//! The `starlings` preset against what has been measured of wild flocks.

use bevy::prelude::*;
use bevy_murmur::{BoidState, Headless, prelude::*};

use super::field::{RANGES, average, measure};
use crate::support::*;

fn starlings(changes: &[&str]) -> Headless {
    let mut scene = FlockScene::preset("starlings").unwrap();
    for change in changes {
        scene.set(change).unwrap();
    }
    start_scene(scene, None)
}

/// The shape of a flock swings widely, so this takes the mean of several flights.
#[test]
fn starlings_are_within_the_seven_ranges_of_wild_flocks() {
    let mut snapshots = Vec::new();
    for seed in ["seed=21", "seed=22", "seed=23"] {
        let mut run = starlings(&[seed]);
        run.advance(750);
        snapshots.extend((0..15).map(|_| measure(&after(&mut run, 150))));
    }
    for (at, (name, range)) in RANGES.into_iter().enumerate() {
        let found = mean(snapshots.iter().map(|snapshot| snapshot[at]));
        assert!(range.contains(&found), "{name} is {found}");
    }
}

/// Each bird's flight is chaotic, but the flock's is not for some seconds. It has wheeled by then.
#[test]
fn the_gpu_flies_the_flock_to_the_same_place_and_shape() {
    let [cpu, gpu] = ["engine=grid", "engine=gpu"].map(|it| after(&mut starlings(&[it]), 420));
    let centre = |birds: &[BoidState]| average(birds.iter().map(|bird| bird.position));
    let course = |birds: &[BoidState]| average(birds.iter().map(|bird| bird.velocity)).xz();
    let first_course = starlings(&[]).scene().flock.start.heading.xz();
    assert!(course(&gpu).angle_to(first_course).abs() > 0.3);
    assert!(course(&gpu).angle_to(course(&cpu)).abs() < 0.1);
    assert!(centre(&gpu).distance(centre(&cpu)) < 3.0);
    // The last two measures are too noisy for one snapshot.
    for (expected, found) in measure(&cpu).into_iter().zip(measure(&gpu)).take(5) {
        assert!(
            (found / expected - 1.0).abs() < 0.15,
            "{found} for {expected}"
        );
    }
}

#[test]
fn any_number_of_starlings_start_as_a_sheet_that_is_as_dense_as_it_stays() {
    for count in [2000, 8000, 40_000] {
        let mut run = starlings(&[&format!("boids={count}")]);
        let flock = run.scene().flock.with_nearest(0);
        let mut crowding = |steps| {
            let birds = after(&mut run, steps);
            let [together, polarization, _, length, level, ..] = measure(&birds);
            assert!(together > 0.99 && polarization > 0.93 && length > 2.5 && level > 0.8);
            let close = flock
                .clone()
                .with_crowd_limit(0)
                .with_alignment(Rule::new(3.0, 1.0));
            Statistics::of(&close.with_cohesion(Rule::new(3.0, 1.0)), &birds).mean_neighbors
        };
        let growth = crowding(0) / crowding(120);
        assert!((0.75..1.3).contains(&growth), "{count}: {growth}");
    }
}

/// Of the first roll to cross the flock: each bird's distance from the first, against its delay.
fn front_speed(run: &mut Headless, bank: f32) -> f32 {
    let is_rolled = |bird: &BoidState| bird.bank.abs() > bank;
    let mut flight = (0..600).map(|_| after(run, 2));
    let outset = flight
        .find(|birds| birds.iter().filter(|it| is_rolled(it)).count() > 5)
        .unwrap();
    let origin = average(
        outset
            .iter()
            .filter(|it| is_rolled(it))
            .map(|it| it.position),
    );
    let mut delays = vec![None; outset.len()];
    for (sample, birds) in flight.take(120).enumerate() {
        for (delay, _) in delays
            .iter_mut()
            .zip(&birds)
            .filter(|(_, it)| is_rolled(it))
        {
            delay.get_or_insert((sample + 1) as f32 / 30.0);
        }
    }
    let reached = delays
        .iter()
        .zip(&outset)
        .filter_map(|(delay, bird)| Some(Vec2::new((*delay)?, bird.position.distance(origin))));
    let reached: Vec<Vec2> = reached.collect();
    assert!(
        reached.len() * 2 > outset.len(),
        "it reached {} birds",
        reached.len()
    );
    let middle = reached.iter().sum::<Vec2>() / reached.len() as f32;
    let sums: Vec2 = reached
        .iter()
        .map(|it| (*it - middle) * (it.x - middle.x))
        .sum();
    sums.y / sums.x
}

#[test]
fn a_turn_and_an_escape_band_cross_at_the_speeds_seen_in_the_field() {
    for seed in ["seed=31", "seed=32"] {
        let mut calm = starlings(&[seed, "dodge.bank=0", "altitude.swell=0"]);
        calm.advance(80);
        let turn = front_speed(&mut calm, 0.4);
        assert!(
            (10.0..=40.0).contains(&turn),
            "{seed}: a turn at {turn} m/s"
        );

        let mut hunted = starlings(&[seed, "wheel.bank=0"]);
        hunted.advance(80);
        let band = front_speed(&mut hunted, 0.7);
        assert!((9.0..=18.0).contains(&band), "{seed}: a band at {band} m/s");
    }
}

#[test]
fn starlings_turn_both_ways_and_keep_to_their_roost() {
    let mut turns = Vec::new();
    for seed in ["seed=41", "seed=42", "seed=43", "seed=44", "seed=45"] {
        let mut run = starlings(&[seed, "boids=1000"]);
        let world = run.scene().flock.world.size;
        let mut course = Vec2::X;
        for _ in 0..120 {
            let birds = after(&mut run, 60);
            let centre = average(birds.iter().map(|bird| bird.position));
            assert!(centre.abs().cmplt(world / 2.0).all(), "{seed}: {centre}");
            let before = course;
            course = average(birds.iter().map(|bird| bird.velocity)).xz();
            turns.push(before.angle_to(course));
        }
    }
    for side in [-1.0, 1.0] {
        let seconds = turns.iter().filter(|turn| **turn * side > 0.2).count();
        assert!(seconds >= 42, "{seconds} of 600 seconds to side {side}");
    }
}

#[test]
fn starlings_that_have_split_join_again() {
    for seed in ["seed=51", "seed=52", "seed=53"] {
        let mut whole = starlings(&[seed, "boids=1000"]);
        let mut birds = whole.boids(0);
        for bird in birds.iter_mut().filter(|bird| bird.position.x < 0.0) {
            bird.position.x -= 100.0;
            bird.velocity *= Vec3::new(-1.0, 1.0, -1.0);
        }
        assert!(measure(&birds)[0] < 0.6);
        let mut run = start_scene(whole.scene(), Some(birds));
        run.advance(3000);
        let together = mean((0..10).map(|_| measure(&after(&mut run, 60))[0]));
        assert!(together > 0.9, "{seed}: {together}");
    }
}

#[test]
fn a_picture_keeps_the_flock_in_view_wherever_it_has_flown() {
    let murmur = Program::new();
    let picture = "run starlings --set stage.scenery=plain --set stage.sky='#fff' \
                   --set stage.horizon='#fff' --size 480x270 --png a.png";
    for options in ["--steps 500", "--steps 0 --boids 200k"] {
        murmur.succeeds(&format!("{picture} {options}"));
        let picture = tiny_skia::Pixmap::decode_png(&murmur.read("a.png")).unwrap();
        let dark = (0..480 * 270).filter(|at| picture.pixels()[*at].red() < 235);
        let dark: Vec<_> = dark.map(|at| (at % 480, at / 480)).collect();
        let at_edge = dark
            .iter()
            .filter(|(x, y)| !(5..475).contains(x) || !(5..265).contains(y));
        assert!(
            dark.len() > 3000 && at_edge.count() < 30,
            "{options}: {}",
            dark.len()
        );
    }
}
