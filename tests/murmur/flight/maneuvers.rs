//! Manoeuvres start, are copied after their delay, and leave a boid deaf for a while.

use bevy::prelude::*;
use bevy_murmur::{BoidState, Headless, Maneuver, Start, prelude::*};

use super::*;

const LINE: usize = 12;

/// A line of boids two apart, of which each sees only those next to it.
fn line() -> Vec<BoidState> {
    (0..LINE)
        .map(|at| cruising(Vec3::X * 2.0 * at as f32))
        .collect()
}

/// Its rule is too weak to steer, and only makes neighbours.
fn watchful(flock: Flock) -> Flock {
    flock
        .with_boids(LINE as u32)
        .with_cohesion(Rule::new(3.0, 1e-9))
}

/// A threat that keeps pace behind the first of the line, and that no other sees.
fn threatened(flock: Flock) -> Headless {
    let behind = Start::default()
        .with_radius(1e-3)
        .with_position(Vec3::NEG_X * 4.0);
    let threat = wingless(Engine::Grid, flock.is_3d())
        .with_name("threat")
        .with_boids(1)
        .with_speed(Speed::around(0.0))
        .with_start(behind);
    let fear = Reaction::new(Attitude::Avoid, "threat", 5.0).with_weight(1e-6);
    let flock = watchful(flock).with_reactions([fear]);
    start_scene(
        FlockScene::default()
            .with_flock(flock)
            .with_other_flocks(vec![threat]),
        Some(line()),
    )
}

/// The first step in which each boid leaves its course.
fn onsets(run: &mut Headless, steps: u64) -> Vec<Option<u64>> {
    let mut onsets = vec![None; LINE];
    for step in 0..steps {
        for (onset, boid) in onsets.iter_mut().zip(after(run, 1)) {
            if boid.velocity.yz().length() > 1e-4 {
                onset.get_or_insert(step);
            }
        }
    }
    onsets
}

#[test]
fn a_dodge_starts_at_a_threat_and_passes_down_a_line_one_delay_at_a_time() {
    for (engine, is_3d) in in_both_dimensions(&ENGINES) {
        let dodge = Maneuver::default().with_bank(20.0);
        let mut run = threatened(birds(engine, is_3d).with_dodge(dodge));
        let expected: Vec<_> = (0..LINE as u64).map(|at| Some(at * 3)).collect();
        assert_eq!(onsets(&mut run, 40), expected, "{engine}");
    }
}

#[test]
fn a_dodge_rolls_over_and_back_and_is_not_repeated_until_a_bird_has_rested() {
    for engine in [Engine::Grid, Engine::Gpu] {
        let mut flock = birds(engine, true).with_dodge(Maneuver::default().with_bank(60.0));
        flock.flight.roll = 0.0;
        let mut run = threatened(flock);
        run.edit(|scene| scene.flock.reactions[0].radius = 1000.0);
        let banks: Vec<f32> = (0..185)
            .map(|_| after(&mut run, 1)[0].bank.abs().to_degrees())
            .collect();
        for (step, expected) in [
            (4, 20.0),
            (14, 60.0),
            (23, 30.0),
            (32, 0.0),
            (124, 0.0),
            (179, 0.0),
            (184, 20.0),
        ] {
            assert!(
                (banks[step] - expected).abs() < 0.1,
                "{engine}, step {step}: {}",
                banks[step]
            );
        }
    }
}

#[test]
fn a_bird_copies_again_as_soon_as_it_is_no_longer_deaf() {
    for engine in [Engine::Grid, Engine::Gpu] {
        // The second bird's mark is of the last step, and the first's is this many steps old.
        let copies = |age: u32| {
            let state = format!(
                "x,y,z,vx,vy,vz,murmur_step,murmur_dodge\n\
                 0,0,0,10,0,0,500,{}\n2,0,0,10,0,0,500,500\n",
                501 - age
            );
            let murmur = Program::new();
            murmur.write("a.csv", state);
            murmur.succeeds(&format!(
                "run starlings --from a.csv --engine {engine} --steps 6 --out b.csv"
            ));
            Table::read(&murmur.read("b.csv")).column("murmur_dodge")[0] > 500.0
        };
        // The signal comes five steps later, and a bird is deaf for 120.
        assert_eq!([114, 115, 200].map(copies), [false, true, true], "{engine}");
    }
}

#[test]
fn a_wheel_spreads_both_ways_from_one_boid_and_turns_all_to_one_side() {
    for (engine, is_3d) in on_both_sides() {
        let wheel = Maneuver::default().with_bank(10.0).with_every(2.0);
        let mut run = start_from(watchful(wingless(engine, is_3d)).with_wheel(wheel), line());
        let onsets: Vec<u64> = onsets(&mut run, 125)
            .into_iter()
            .map(Option::unwrap)
            .collect();
        let first = (0..LINE).min_by_key(|at| onsets[*at]).unwrap();
        for (at, onset) in onsets.iter().enumerate() {
            assert_eq!(
                onset - onsets[first],
                3 * at.abs_diff(first) as u64,
                "{engine}"
            );
        }
        let boids = run.boids(0);
        assert!(
            boids
                .iter()
                .all(|it| it.velocity.yz().dot(boids[0].velocity.yz()) > 0.0)
        );
    }
}

#[test]
fn a_run_resumes_to_the_same_bytes_in_the_middle_of_both_manoeuvres() {
    let murmur = Program::new();
    let run = "run starlings --boids 1000 --set wheel.every=1 --set reactions.0.radius=45";
    murmur.succeeds(&format!("{run} --steps 90 --threads 1 --out whole.csv"));
    murmur.succeeds(&format!("{run} --steps 35 --out part.csv"));
    let part = Table::read(&murmur.read("part.csv"));
    for column in ["murmur_bank", "murmur_dodge", "murmur_wheel"] {
        assert!(
            part.column(column).iter().any(|cell| *cell != 0.0),
            "{column}"
        );
    }
    let resume = run.replace("--boids 1000", "--from part.csv");
    murmur.succeeds(&format!("{resume} --steps 55 --out rest.csv"));
    assert!(murmur.read("rest.csv") == murmur.read("whole.csv"));
}
