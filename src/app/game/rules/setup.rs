//! Lays out a level in the world, ready for a round.

use bevy::prelude::*;
use bevy_murmur::prelude::*;

use super::{
    bodies::spawn_land,
    grounds::{GROUND_REACH, Ground},
    round::{PlayerInput, Round, Tally},
    score::Roost,
};
use crate::app::game::level::{Level, RoostPlan};

pub fn begin(world: &mut World, level: Level, seed: u64) {
    let tallies = count_birds(&level);
    let birds: Vec<String> = tallies.iter().map(|tally| tally.flock.clone()).collect();
    let scene = world.spawn(starting_scene(&level, &birds, seed)).id();
    if let Some(land) = level.land() {
        spawn_land(world, scene, land, &birds);
    }
    for (index, roost) in level.plan.roosts.iter().enumerate() {
        spawn_roost(world, scene, index, roost, &birds);
    }
    for ground in &level.plan.grounds {
        let pull = Influence::new(Push::Attract, 0.0, GROUND_REACH)
            .with_falloff(0.2)
            .with_flocks(birds.clone());
        let transform = Transform::from_translation(ground.0);
        world.spawn((pull, Ground::default(), transform, ChildOf(scene)));
    }
    let idle = Influence::default().with_reach(0.0);
    let light_pull = world.spawn((idle.clone(), ChildOf(scene))).id();
    let clap_push = world.spawn((idle, ChildOf(scene))).id();
    world.insert_resource(PlayerInput::default());
    world.insert_resource(Round {
        light: level.plan.light.0,
        level,
        tallies,
        is_shining: false,
        is_spent: false,
        energy: 1.0,
        last_clap: None,
        has_begun: false,
        age: 0,
        steps: 0,
        won_at: None,
        is_over: false,
        scene,
        light_pull,
        clap_push,
    });
}

/// Flocks of the same name share a tally.
fn count_birds(level: &Level) -> Vec<Tally> {
    let mut tallies: Vec<Tally> = Vec::new();
    for flock in level.birds() {
        match tallies.iter_mut().find(|tally| tally.flock == flock.name) {
            Some(tally) => {
                tally.total += flock.boids;
                tally.flying += flock.boids;
            }
            None => tallies.push(Tally {
                flock: flock.name.clone(),
                total: flock.boids,
                home: 0,
                flying: flock.boids,
            }),
        }
    }
    tallies
}

fn starting_scene(level: &Level, birds: &[String], seed: u64) -> FlockScene {
    let mut scene = level.scene.clone();
    keep_to_own_flocks(&mut scene);
    scene.stage.outline &= level.land().is_none();
    for flock in scene.flocks_mut() {
        flock.seed = (flock.seed ^ seed) % (1 << 63);
        // Birds are shared out between the grounds in the first step, and must meet no zone
        // before that.
        if birds.contains(&flock.name)
            && let Some(ground) = level.plan.grounds.first()
        {
            flock.start = flock
                .start
                .with_position(ground.0)
                .with_radius(GROUND_REACH / 2.0);
            if level.land().is_some() {
                // Until the day begins, they drop onto a field as soon as they see one.
                flock.landing.flight = flock.dt;
            }
        }
    }
    scene
}

/// What names no flock would touch the flocks that fill the roosts too.
fn keep_to_own_flocks(scene: &mut FlockScene) {
    let names: Vec<_> = scene.flocks().map(|flock| flock.name.clone()).collect();
    let mut filters = Vec::new();
    macro_rules! gather {
        ($($list:ident),*) => {
            $(filters.extend(scene.$list.iter_mut().map(|placed| &mut placed.item.flocks));)*
        };
    }
    gather!(
        obstacles, influences, goals, leaders, paths, zones, emitters, perches
    );
    for filter in filters.into_iter().filter(|filter| filter.is_empty()) {
        filter.clone_from(&names);
    }
}

/// One zone takes the roost's own birds in, and another takes strangers, who are lost.
fn spawn_roost(
    world: &mut World,
    scene: Entity,
    index: usize,
    roost: &RoostPlan,
    birds: &[String],
) {
    let mut spawn_zone = |flocks: Vec<String>, tally: Option<usize>| {
        let zone = Zone::new(Region::sphere(roost.radius), ZoneAction::Remove).with_flocks(flocks);
        let transform = Transform::from_translation(roost.position.0);
        world.spawn((zone, Roost { tally, index }, transform, ChildOf(scene)));
    };
    let tally = birds.iter().position(|name| *name == roost.flock);
    spawn_zone(vec![roost.flock.clone()], tally);
    let mut strangers = birds.to_vec();
    strangers.retain(|name| *name != roost.flock);
    if !strangers.is_empty() {
        spawn_zone(strangers, None);
    }
}
