//! Filters and reactions that name entities.

use bevy::prelude::*;
use bevy_murmur::{Headless, prelude::*};

use crate::support::*;

fn cases() -> impl Iterator<Item = Flock> {
    in_both_dimensions(&[Engine::Grid, Engine::Gpu]).map(|(engine, is_3d)| {
        let flock = loners(flock_in(400.0, engine, is_3d)).with_boids(1);
        let start = flock.start.with_radius(1e-3);
        flock
            .with_start(start)
            .with_speed(Speed::around(2.0).with_min(0.0).with_start(0.0))
    })
}

fn three_of(flock: &Flock) -> Headless {
    let others = vec![flock.clone(), flock.clone().with_name("named")];
    let scene = FlockScene::default().with_flock(flock.clone());
    start_scene(scene.with_other_flocks(others), None)
}

#[test]
fn a_filter_takes_flocks_by_entity_and_by_name() {
    for flock in cases() {
        let mut run = three_of(&flock);
        let only = OnlyFlocks(vec![run.flocks()[1]]);
        let wind = Influence::new(Push::Wind, 0.5, f32::INFINITY).with_flocks(vec!["named".into()]);
        run.world_mut().spawn((wind, only.clone()));
        run.world_mut().spawn((Emitter::default(), only));
        run.advance(1);
        let flocks = [0, 1, 2].map(|number| run.boids(number));
        assert_eq!(flocks.each_ref().map(Vec::len), [1, 2, 1]);
        assert_eq!(flocks.map(|boids| boids[0].velocity.x), [0.0, 0.5, 0.5]);
    }
}

#[test]
fn a_reaction_to_an_entity_heeds_that_flock_and_not_its_namesake() {
    for flock in cases() {
        let mut run = three_of(&flock);
        let [own, namesake, named] = run.flocks().try_into().unwrap();
        for (flock, place) in [(namesake, Vec3::X), (named, Vec3::Y)] {
            run.world_mut()
                .entity_mut(flock)
                .insert(Transform::from_translation(place * 20.0));
        }
        let fear = Reaction::to(Attitude::Flee, named, 50.0).with_flock("flock");
        run.world_mut().get_mut::<Flock>(own).unwrap().reactions = vec![fear];
        let velocity = after(&mut run, 3)[0].velocity;
        assert!(
            velocity.normalize().distance(Vec3::NEG_Y) < 1e-3,
            "{velocity}"
        );
    }
}

#[test]
fn boids_flee_the_nearest_creature_of_a_name_wherever_the_flock_stands() {
    for flock in cases() {
        let depth = if flock.is_3d() { 0.0 } else { 500.0 };
        let mut run = start(flock.with_reactions([Reaction::new(Attitude::Flee, "threat", 50.0)]));
        let flock = run.flocks()[0];
        let place = Transform::from_xyz(100.0, 0.0, 0.0).with_scale(Vec3::splat(2.0));
        run.world_mut().entity_mut(flock).insert(place);
        let [near, far, _] = [
            ("threat", 60.0, 0.0),
            ("threat", 0.0, 90.0),
            ("friend", -9.0, 0.0),
        ]
        .map(|(name, x, y)| {
            let place = Transform::from_xyz(100.0 + x, y, depth);
            run.world_mut()
                .spawn((Creature::default().with_name(name), place))
                .id()
        });
        let mut gain = |gone: Option<Entity>| {
            gone.map(|gone| run.world_mut().despawn(gone));
            let before = run.boids(0)[0].velocity;
            (after(&mut run, 1)[0].velocity - before).normalize_or_zero()
        };
        assert!(gain(None).distance(Vec3::NEG_X) < 1e-3);
        assert!(gain(Some(near)).y < -0.95);
        assert_eq!(gain(Some(far)), Vec3::ZERO);
    }
}

#[test]
fn a_chase_leads_an_entity_that_has_only_a_transform() {
    for flock in cases() {
        let mut run = start(flock.with_max_force(0.0));
        let prey = run
            .world_mut()
            .spawn(Transform::from_xyz(100.0, -40.0, 0.0))
            .id();
        run.edit(|scene| scene.flock.reactions = vec![Reaction::to(Attitude::Chase, prey, 300.0)]);
        for step in 0..40 {
            run.world_mut()
                .get_mut::<Transform>(prey)
                .unwrap()
                .translation
                .y += 1.0;
            if step == 39 {
                run.edit(|scene| scene.flock.max_force = 0.1);
            }
            run.advance(1);
        }
        // Half the distance ahead, less for its speed of 1 against a top speed of 2.4.
        let velocity = run.boids(0)[0].velocity;
        assert!(
            (velocity.y / velocity.x - 0.5 / 2.4).abs() < 0.01,
            "{velocity}"
        );
    }
}

#[test]
fn a_scenes_creature_is_chased_alike_after_a_break() {
    let scene = FlockScene::from_toml(
        "boids = 50
        reactions = [{ attitude = 'chase', flock = 'fly', radius = 2000 }]
        creatures = [{ name = 'fly', sway = [300, 0], period = 200 }]",
    );
    let scene = scene.unwrap();
    let mut run = Headless::new(scene.clone());
    run.advance(30);
    let mut resumed = Headless::with((scene.clone(), run.saved_state()), None, |_| {});
    assert_eq!(after(&mut resumed, 20), after(&mut run, 20));
    assert_ne!(
        after(&mut Headless::new(scene.with_creatures(vec![])), 50),
        run.boids(0)
    );
}

#[test]
fn flocks_on_the_gpu_react_to_every_boid_of_each_other() {
    // Each of these has one of the others beside it, and no other in reach.
    let row = |x: f32| (0..5000).map(move |at| Vec3::new(x, at as f32 * 10.0 - 25e3, 0.0));
    let flock = loners(Flock::new_2d(100.0, 6e4))
        .with_engine(Engine::Gpu)
        .with_boids(0);
    let fear = Reaction::new(Attitude::Flee, "flock", 4.0);
    let scene = FlockScene::default().with_flock(flock.with_reactions([fear]));
    let mut run = start_scene(scene.clone().with_other_flocks(vec![scene.flock]), None);
    for (number, x) in [(0, -1.0), (1, 1.0)] {
        let flock = run.flocks()[number];
        run.world_mut()
            .spawn_batch(row(x).map(|it| (Boid::of(flock), Position(it))));
    }
    run.advance(1);
    for (number, away) in [(0, -1.0), (1, 1.0)] {
        let fleeing = run
            .boids(number)
            .into_iter()
            .filter(|it| it.velocity.x * away > 0.25);
        assert_eq!(fleeing.count(), 5000);
    }
}
