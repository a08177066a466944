//! Saving all flocks of a running game, and going back to that.

use bevy::prelude::*;
use bevy_murmur::{Headless, Keepsake, prelude::*};

use crate::{search::find, support::*};

/// Whatever has a past: births, deaths, catches, perches, paths, a route, and things that move.
const BUSY: &str = r#"
    boids = 120
    integrator = "verlet"
    noise = 0.1
    wander = 0.5
    follows = "boat"
    dodge = { bank = 40, roll = 5, back = 5, delay = 2, deaf = 20 }
    landing = { flight = 10, rest = 15, reach = 200 }
    look = { banking = 1 }
    reactions = [{ flock = "hawks", radius = 30 }, { flock = "boat", radius = 60, lead = true }]
    obstacles = [{ radius = 30, position = [60, 0], sway = [0, 50], period = 90 }]
    zones = [{ radius = 60 }, { radius = 40, action = "remove", position = [-90, 60] }]
    emitters = [{ rate = 0.5, flocks = ["flock"] }]
    goals = [{ position = [120, 90], route = true, weight = 0.2 }]
    leaders = [{ sway = [80, 0], period = 150, weight = 0.2 }]
    paths = [{ points = [[-100, -100], [0, -80], [100, -100]], looped = true, weight = 0.2 }]
    perches = [{ points = [[-100, -20], [0, -20]] }]
    creatures = [{ name = "boat", sway = [60, 0], period = 200 }]

    [[other_flocks]]
    name = "hawks"
    boids = 3
    reactions = [{ attitude = "chase", flock = "flock", radius = 300, catch = 15 }]
"#;

fn busy(engine: Engine, is_3d: bool) -> Headless {
    let mut scene = FlockScene::from_toml(BUSY).unwrap();
    for flock in scene.flocks_mut() {
        flock.world = flock_in(300.0, engine, is_3d)
            .with_edges(Edges::Steer)
            .world;
        flock.engine = engine;
    }
    start_scene(scene, None)
}

/// All that a game can see, but for entities.
fn seen(run: &mut Headless) -> String {
    let found = find(run, Search::ball(Vec3::ZERO, 90.0));
    let found: Vec<_> = found.iter().map(|it| (it.id, it.position)).collect();
    let mut zones = run.world_mut().query::<&ZoneCount>();
    let zones: Vec<_> = zones
        .iter(run.world())
        .map(|it| (it.entered(), it.left()))
        .collect();
    let resting = run
        .world_mut()
        .query::<&Resting>()
        .iter(run.world())
        .count();
    format!("{zones:?} {resting} {found:?} {:?}", run.saved_state())
}

fn step_by_hand(run: &mut Headless, steps: u32) {
    for _ in 0..steps {
        run.world_mut().run_schedule(FlockStep);
    }
}

#[test]
fn restoring_and_stepping_again_gives_the_same_bytes() {
    for (engine, is_3d) in in_both_dimensions(&CPU_ENGINES) {
        for steps in [0, 1, 75] {
            let mut run = busy(engine, is_3d);
            run.advance(steps);
            let checkpoint = Checkpoint::save(run.world_mut());
            assert!(checkpoint.is_ready());
            let then = seen(&mut run);
            run.advance(60);
            let later = seen(&mut run);
            assert!(then != later);
            for _ in 0..2 {
                checkpoint.restore(run.world_mut());
                assert!(seen(&mut run) == then, "{engine} {is_3d} {steps}");
                // Twice in one frame.
                step_by_hand(&mut run, 7);
                checkpoint.restore(run.world_mut());
                step_by_hand(&mut run, 60);
                assert!(seen(&mut run) == later, "{engine} {is_3d} {steps}");
            }
        }
    }
}

#[test]
fn boids_keep_their_entities_and_get_back_what_they_had() {
    let mut run = start(Flock::default().with_boids(4));
    let flock = run.flocks()[0];
    let world = run.world_mut();
    let boids: Vec<_> = world
        .query_filtered::<Entity, With<Boid>>()
        .iter(world)
        .collect();
    let limits = BoidLimits::new(1.5, 0.1);
    world
        .entity_mut(boids[0])
        .insert((Name::new("Gull"), Keepsake([1.0; 4])));
    world
        .entity_mut(boids[1])
        .insert((limits, Tint(Color::srgb(1.0, 0.0, 0.0))));
    world.entity_mut(boids[2]).insert(Piloted);
    world.spawn((Boid::of(flock), Position(Vec3::X)));
    let checkpoint = Checkpoint::save(world);
    let expected = after(&mut run, 20);

    let world = run.world_mut();
    world
        .entity_mut(boids[0])
        .insert((Keepsake([2.0; 4]), Tint(Color::WHITE)));
    world.despawn(boids[1]);
    world.entity_mut(boids[2]).remove::<Piloted>();
    world.entity_mut(boids[3]).insert(Piloted);
    let chick = world.spawn(Boid::of(flock)).id();
    world.get_mut::<Flock>(flock).unwrap().max_force = 5.0;
    world.run_schedule(FlockStep);
    world.entity_mut(boids[2]).insert(Piloted);
    checkpoint.restore(world);
    assert!(world.get_entity(chick).is_err());
    assert!(world.entity(boids[0]).contains::<Name>());
    assert_eq!(world.get(boids[0]), Some(&Keepsake([1.0; 4])));
    assert_eq!(world.query::<&BoidLimits>().single(world).unwrap(), &limits);
    assert_eq!(after(&mut run, 20), expected);
}

#[test]
fn a_flock_that_has_gone_comes_back_once() {
    let mut run = start(Flock::default().with_boids(0));
    let world = run.world_mut();
    let flock = world
        .spawn(Flock::default().with_name("gulls").with_boids(9))
        .id();
    world.run_schedule(FlockStep);
    let checkpoint = Checkpoint::save(world);
    world.despawn(flock);
    for _ in 0..2 {
        checkpoint.restore(run.world_mut());
        run.advance(1);
        assert_eq!(
            run.world_mut().query::<&Boid>().iter(run.world()).count(),
            9
        );
    }
    checkpoint.restore(&mut World::new());
    assert!(Checkpoint::save(&mut World::new()).is_ready());
}

#[test]
fn a_flock_on_the_gpu_is_saved_as_it_was_when_asked_and_restored_from_any_engine() {
    for is_3d in [false, true] {
        let mut run = busy(Engine::Gpu, is_3d);
        run.advance(50);
        let expected = format!("{:?}", run.saved_state());
        let checkpoint = Checkpoint::save(run.world_mut());
        assert!(!checkpoint.is_ready());
        run.advance(9);
        assert!(checkpoint.is_ready());
        for engine in [Engine::Gpu, Engine::Grid] {
            run.edit(|scene| scene.flock.engine = engine);
            run.advance(5);
            checkpoint.restore(run.world_mut());
            assert!(format!("{:?}", run.saved_state()) == expected);
            assert_eq!(run.state(0).unwrap().engine(), Engine::Gpu);
            let count = after(&mut run, 5).len();
            assert_eq!(run.state(0).unwrap().boids() as usize, count);
        }
    }
}

#[cfg(feature = "serialize")]
#[test]
fn a_stored_checkpoint_flies_on_in_another_run() {
    for name in ["starlings", "classic"] {
        let mut scene = FlockScene::preset(name).unwrap();
        scene.flock.boids = 100;
        let mut run = Headless::new(scene.clone());
        run.advance(400);
        let stored = crate::serial::round_trips(&Checkpoint::save(run.world_mut()));
        let expected = after(&mut run, 50);
        for checkpoint in stored {
            let mut other = Headless::new(scene.clone());
            checkpoint.restore(other.world_mut());
            assert_eq!(after(&mut other, 50), expected);
        }
    }
}

#[cfg(feature = "serialize")]
#[test]
fn a_stored_checkpoint_that_is_wrong_says_why() {
    use serde_json::{from_value, json, to_value};

    let mut run = start(Flock::default().with_boids(2));
    let good = to_value(Checkpoint::save(run.world_mut())).unwrap();
    for (key, value, mentions) in [
        ("/version", json!(2), "version is 2"),
        ("/flocks/0/settings/dt", json!(-1), "dt is -1.0"),
        ("/flocks/0/flight/ids", json!([0]), "not of the same boids"),
        ("/flocks/0/flight/ids", json!([1, 1]), "must rise"),
        ("/flocks/0/flight/next_id", json!(1), "below next_id"),
        (
            "/flocks/0/flight/carried",
            json!({"bank": [1]}),
            "bank is not",
        ),
        (
            "/flocks/0/flight/tints",
            json!([[2, [0, 0, 0, 0]]]),
            "of no boid",
        ),
    ] {
        let mut bad = good.clone();
        *bad.pointer_mut(key).unwrap() = value;
        let message = from_value::<Checkpoint>(bad).err().unwrap().to_string();
        assert!(message.contains(mentions), "{message}");
    }
}
