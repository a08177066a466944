//! The ready animals: their sizes, their speeds and their manners.

use bevy::prelude::*;
use bevy_murmur::{BoidState, Headless, Spacing, prelude::*};

use crate::support::*;

/// Few enough to be quick, each with its length and its usual speed in nature.
fn animals() -> [(Flock, [f32; 2], [f32; 2]); 5] {
    [
        (
            Flock::starlings().with_boids(600),
            [0.19, 0.23],
            [8.0, 14.0],
        ),
        (Flock::bats(), [0.05, 0.12], [3.0, 8.0]),
        (Flock::sardines().with_boids(500), [0.12, 0.25], [0.3, 1.0]),
        (Flock::sheep(), [1.0, 1.5], [0.05, 0.6]),
        (Flock::fireflies(), [0.01, 0.025], [0.1, 0.7]),
    ]
}

fn speed(boids: &[BoidState]) -> f32 {
    mean(boids.iter().map(|boid| boid.velocity.length()))
}

/// Means from 10 to 30 seconds.
fn speed_and_spacing(flock: &Flock, rate: u64) -> Vec2 {
    let flock = flock.clone().with_dt(1.0 / rate as f32);
    let mut run = start(flock.clone());
    run.advance(10 * rate);
    let moment = |_| {
        let boids = after(&mut run, 2 * rate);
        Vec2::new(speed(&boids), Spacing::of(&flock, &boids).nearest_distance)
    };
    (0..10).map(moment).sum::<Vec2>() / 10.0
}

#[test]
fn each_has_a_true_size_and_speed_and_flies_alike_at_30_and_120_steps_a_second() {
    for (flock, [shortest, longest], [slowest, fastest]) in animals() {
        assert!((shortest..longest).contains(&flock.look.size));
        for seed in [1, 2] {
            let flock = flock.clone().with_seed(seed);
            let [slow, fast] = [30, 120].map(|rate| speed_and_spacing(&flock, rate));
            let report = format!("{}: {slow} and {fast}", flock.name);
            println!("{report}");
            assert!((slowest..fastest).contains(&fast.x), "{report}");
            assert!((slow / fast - 1.0).abs().max_element() < 0.15, "{report}");
        }
    }
}

#[test]
fn each_flies_alike_on_the_gpu() {
    for (flock, ..) in animals() {
        let flock = flock.clone().with_boids(flock.boids.min(200));
        let on = |engine| speed_and_spacing(&flock.clone().with_engine(engine), 30);
        let [cpu, gpu] = [Engine::Grid, Engine::Gpu].map(on);
        assert!(
            (gpu / cpu - 1.0).abs().max_element() < 0.15,
            "{}: {cpu} {gpu}",
            flock.name
        );
    }
}

#[test]
fn several_of_a_kind_start_apart_and_alike_in_every_run() {
    for (flock, ..) in animals() {
        let scene = FlockScene::default().with_other_flocks(vec![flock.clone(); 3]);
        let scene = scene.with_flock(Flock::default().with_boids(0));
        let [first, second] = [(); 2].map(|()| {
            let mut run = Headless::new(scene.clone());
            [1, 2, 3].map(|number| run.boids(number))
        });
        assert_eq!(first, second);
        for (a, b) in [(0, 1), (1, 2), (0, 2)].map(|(a, b)| (&first[a], &first[b])) {
            assert!(
                a.iter()
                    .zip(b)
                    .all(|(a, b)| a.position != b.position && a.velocity != b.velocity)
            );
            let [a, b] = [a, b].map(|boids| Statistics::of(&flock, boids).centre);
            assert!(a.distance(b) >= flock.start.radius * flock.scale() * 1.5);
        }
    }
}

#[test]
fn a_preset_keeps_its_seed_beside_a_hunter_of_the_same_shape() {
    for name in ["starlings", "sardines", "sheep"] {
        let run = Headless::new(FlockScene::preset(name).unwrap());
        assert_eq!(run.world().get(run.flocks()[0]), Some(&run.scene().flock));
    }
}

/// How many radians a second each turns, at one moment.
fn turns(run: &mut Headless) -> Vec<f32> {
    let [before, now] = [after(run, 0), after(run, 6)];
    let turn = |(a, b): (&BoidState, &BoidState)| a.velocity.angle_between(b.velocity) * 10.0;
    before.iter().zip(&now).map(turn).collect()
}

#[test]
fn bats_jink_where_starlings_sweep() {
    let [bats, starlings] = [Flock::bats(), Flock::starlings()].map(|flock| {
        let mut run = start(flock.with_boids(300));
        run.advance(300);
        mean(turns(&mut run).into_iter())
    });
    assert!(bats > 2.5 && starlings < 1.5, "{bats} {starlings}");
}

/// The share of boids whose colour is bright, in each fifth of a second.
fn brightness(run: &mut Headless, flock: &Flock, seconds: u32) -> Vec<f32> {
    let is_bright = |color: Srgba| color.green * color.alpha > 0.8;
    let moment = |_| {
        mean(
            after(run, 12)
                .iter()
                .map(|it| f32::from(is_bright(flock.color_of(it)))),
        )
    };
    (0..seconds * 5).map(moment).collect()
}

#[test]
fn sardines_mill_and_flash() {
    for seed in 1..=3 {
        let flock = Flock::sardines().with_boids(700).with_seed(seed);
        let mut run = start(flock.clone());
        let rotation = Statistics::of(&flock, &after(&mut run, 30 * 60)).rotation;
        assert!(rotation > 0.7, "{rotation}");
        let bright = brightness(&mut run, &flock, 12);
        let usual = mean(bright.iter().copied());
        let most = bright.into_iter().fold(0.0, f32::max);
        assert!(
            usual < 0.1 && most > 0.03 && most > 2.0 * usual,
            "{usual} {most}"
        );
    }
}

#[test]
fn sheep_graze_and_bolt_and_graze_again() {
    for seed in 1..=3 {
        let mut run = start(Flock::sheep().with_seed(seed));
        let grazing = after(&mut run, 600);
        assert!(grazing.iter().all(|it| (it.position.y - 0.52).abs() < 1e-3));
        let centre = Statistics::of(&Flock::sheep(), &grazing).centre;
        let place = Transform::from_translation(centre + Vec3::X * 9.0);
        let dog = run.world_mut().spawn((Creature::default(), place)).id();
        let bolting = after(&mut run, 60);
        run.world_mut().despawn(dog);
        let speeds = [&grazing, &bolting, &after(&mut run, 900)].map(|boids| speed(boids));
        assert!(
            speeds[0] < 0.6 && speeds[1] > 1.2 && speeds[2] < 0.6,
            "{speeds:?}"
        );
    }
}

#[test]
fn each_firefly_glows_now_and_then() {
    let flock = Flock::fireflies();
    let mut run = start(flock.clone());
    run.advance(120);
    let bright = brightness(&mut run, &flock, 4);
    assert!(
        bright.iter().all(|it| (0.05..0.45).contains(it)),
        "{bright:?}"
    );
    let mut alone = start(flock.clone().with_boids(1));
    let own = brightness(&mut alone, &flock, 60);
    assert!(own.windows(2).filter(|it| it[0] < it[1]).count() >= 4);
}
