//! Events that observers can watch, on every engine.

use bevy::prelude::*;
use bevy_murmur::{BoidState, Headless, prelude::*};

use crate::support::*;

const HOME: Vec3 = Vec3::new(1000.0, 0.0, 0.0);

#[derive(Resource)]
struct Seen<E>(Vec<E>);

fn watch<E: EntityEvent + Copy>(run: &mut Headless, entity: Entity) {
    let world = run.world_mut();
    world.insert_resource(Seen::<E>(Vec::new()));
    world
        .entity_mut(entity)
        .observe(|event: On<E>, mut seen: ResMut<Seen<E>>| seen.0.push(*event));
}

fn seen<E: EntityEvent + Copy>(run: &Headless) -> Vec<E> {
    run.world().resource::<Seen<E>>().0.clone()
}

fn cases() -> impl Iterator<Item = Flock> {
    in_both_dimensions(&ENGINES)
        .map(|(engine, is_3d)| loners(flock_in(400.0, engine, is_3d)).with_gpu_events(8))
}

/// With its origin at [`HOME`].
fn away_from_home(flock: Flock, boids: Vec<BoidState>) -> Headless {
    let mut run = start_from(flock, boids);
    let flock = run.flocks()[0];
    run.world_mut()
        .entity_mut(flock)
        .insert(Transform::from_translation(HOME));
    run
}

fn spawn_at_home(run: &mut Headless, thing: impl Bundle) -> Entity {
    run.world_mut()
        .spawn((thing, Transform::from_translation(HOME)))
        .id()
}

#[test]
fn a_zone_tells_its_observers_who_crosses_and_where() {
    for flock in cases() {
        for (action, expected) in [
            (ZoneAction::Count, &[(true, -9.0), (false, 11.0)][..]),
            (ZoneAction::Remove, &[(true, -9.0)]),
        ] {
            let boid = BoidState::new(Vec3::X * -15.0, Vec3::X * 2.0);
            let mut run = away_from_home(flock.clone(), vec![boid]);
            let zone = spawn_at_home(&mut run, Zone::new(Region::sphere(10.0), action));
            watch::<ZoneCrossing>(&mut run, zone);
            run.advance(20);
            let seen = seen::<ZoneCrossing>(&run);
            let crossings = seen.iter().map(|it| (it.entered, it.position.x - HOME.x));
            assert_eq!(crossings.collect::<Vec<_>>(), expected, "{}", flock.engine);
            assert_eq!(seen[0].flock, run.flocks()[0]);
            assert_eq!(seen[0].boid == Entity::PLACEHOLDER, flock.engine.is_gpu());
        }
    }
}

#[test]
fn an_observer_can_still_read_a_boid_that_a_zone_removes() {
    let mut run = away_from_home(cases().next().unwrap(), vec![BoidState::default()]);
    let zone = spawn_at_home(
        &mut run,
        Zone::new(Region::sphere(10.0), ZoneAction::Remove),
    );
    run.world_mut().entity_mut(zone).observe(
        |crossing: On<ZoneCrossing>, boids: Query<&Boid>, mut commands: Commands| {
            commands.insert_resource(Seen(vec![boids.contains(crossing.boid)]));
        },
    );
    assert_eq!(after(&mut run, 1), []);
    assert_eq!(run.world().resource::<Seen<bool>>().0, [true]);
}

#[test]
fn the_gpu_reports_no_more_events_than_it_is_asked_for_and_counts_all() {
    for most in [0, 8, 1000] {
        let flock = loners(flock_in(50.0, Engine::Gpu, true)).with_gpu_events(most);
        let mut run = start(flock.with_boids(300));
        let zone = run
            .world_mut()
            .spawn(Zone::new(Region::sphere(90.0), ZoneAction::Count))
            .id();
        watch::<ZoneCrossing>(&mut run, zone);
        run.advance(3);
        assert_eq!(seen::<ZoneCrossing>(&run).len() as u32, most.min(300));
        assert_eq!(counts(&run, zone), (300, 300, 0));
    }
}

#[test]
fn a_perch_tells_its_observers_of_a_landing_and_a_take_off() {
    for flock in cases() {
        let landing = Landing::default().with_flight(0.0).with_rest(20.0);
        let boid = BoidState::new(Vec3::new(-30.0, 10.0, 0.0), Vec3::X * 2.0);
        let mut run = away_from_home(flock.with_landing(landing), vec![boid]);
        let perch = spawn_at_home(&mut run, Perch::default());
        watch::<PerchVisit>(&mut run, perch);
        run.advance(120);
        let seen = seen::<PerchVisit>(&run);
        assert_eq!([seen[0].landed, seen[1].landed], [true, false]);
        assert!(seen[0].position.distance(HOME + Vec3::Y * landing.height) < 1e-3);
    }
}

fn hunters_on(engine: Engine, prey: &Flock, reaction: Reaction) -> Flock {
    let hunters = prey
        .clone()
        .with_engine(engine)
        .with_name("hunters")
        .with_boids(0);
    hunters.with_reactions([reaction.with_weight(0.0).with_catch(5.0)])
}

#[test]
fn prey_in_reach_is_caught_once_by_the_nearest_hunter_whatever_the_engines() {
    for prey in cases() {
        for engine in [Engine::Grid, Engine::Gpu] {
            let hunters = hunters_on(engine, &prey, Reaction::new(Attitude::Chase, "flock", 50.0));
            let scene = FlockScene::default().with_flock(prey.clone());
            let boids = [4.0, 5.5, 30.0].map(|y| BoidState::new(Vec3::Y * y, Vec3::ZERO));
            let mut run = start_scene(scene.with_other_flocks(vec![hunters]), Some(boids.into()));
            let [quarry, hunters] = run.flocks().try_into().unwrap();
            watch::<Caught>(&mut run, quarry);
            let [_, nearest] = [-0.5, 0.0].map(|y| {
                run.world_mut()
                    .spawn((Boid::of(hunters), Position(Vec3::Y * y)))
                    .id()
            });
            let left: Vec<_> = after(&mut run, 4).iter().map(BoidState::id).collect();
            assert_eq!(left, [1, 2], "{} by {engine}", prey.engine);
            assert_eq!(run.state(0).unwrap().boids(), 2);
            let [caught] = seen::<Caught>(&run).try_into().unwrap();
            assert_eq!((caught.hunters, caught.position), (hunters, Vec3::Y * 4.0));
            assert_eq!(caught.hunter, (!engine.is_gpu()).then_some(nearest));
            assert_eq!(caught.prey.is_none(), prey.engine.is_gpu());
        }
    }
}

#[test]
fn a_creature_that_is_caught_hears_of_it_and_stays() {
    for flock in cases() {
        let hunters = hunters_on(
            flock.engine,
            &flock,
            Reaction::new(Attitude::Chase, "threat", 50.0),
        );
        let mut run = away_from_home(hunters, vec![BoidState::new(Vec3::Y * 4.0, Vec3::ZERO)]);
        let player = spawn_at_home(&mut run, Creature::default());
        watch::<Caught>(&mut run, player);
        run.advance(3);
        let seen = seen::<Caught>(&run);
        assert_eq!((seen[0].prey, seen[0].position), (Some(player), HOME));
        assert!(seen.len() >= 2 && run.world().get_entity(player).is_ok());
    }
}
