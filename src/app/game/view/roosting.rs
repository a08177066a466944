//! The roosts, and the birds that have come home.
//!
//! The rules count a bird and remove it. Here another takes its place in the roost's own flock,
//! finds a free twig and settles. So a roost fills in the same way on any engine.

use std::f32::consts::TAU;

use bevy::prelude::*;
use bevy_murmur::prelude::*;

use super::{
    models::{
        Site,
        plants::{REED_HEIGHT, roost_tree},
    },
    sculpt::INK,
};
use crate::app::game::{
    canvas::quasi_random,
    level::RoostPlan,
    rules::{Roost, Round, RoundEvent},
};

/// How many birds a tree and a bed of reeds show when all are home.
const TREE_HOLDS: u32 = 420;
const REEDS_HOLD: u32 = 1100;

/// On a roost's own flock.
#[derive(Component)]
pub struct Roosting {
    /// Its place among the level's roosts.
    index: usize,
    /// How many birds it shows for each that comes home.
    share: f32,
    shown: u32,
}

pub fn plugin(app: &mut App) {
    app.add_systems(Update, take_in.run_if(resource_exists::<Round>));
}

pub fn build(site: &mut Site, round: &Round, index: usize, commands: &mut Commands) {
    let level = &round.level;
    let roost = &level.plan.roosts[index];
    let Some(birds) = level.birds_named(&roost.flock) else {
        return;
    };
    let centre = roost.position.0;
    site.stand_at(Transform::from_translation(centre));
    let (line, holds) = if level.is_in_reeds(roost) {
        (reed_tops(site, roost.radius), REEDS_HOLD)
    } else {
        site.set_depth(400.0);
        site.veil.paint(0xffe9a8, 0.75);
        site.veil
            .halo(Vec3::NEG_Z * roost.radius * 0.4, roost.radius * 2.2);
        site.step_forward();
        let foot = foot_of_tree(site, roost, level.scene.flock.world.size);
        (roost_tree(site, roost.radius, foot), TREE_HOLDS)
    };

    let flock = roosting_flock(birds, roost, index);
    let perch = Perch::default()
        .with_points(line)
        .with_flocks(vec![flock.name.clone()]);
    let pull = Influence::new(Push::Attract, flock.max_force * 1.5, f32::INFINITY)
        .with_calm(roost.radius * 0.6)
        .with_flocks(vec![flock.name.clone()]);
    let place = Transform::from_translation(centre);
    commands.spawn((perch, place, ChildOf(round.scene)));
    commands.spawn((pull, place, ChildOf(round.scene)));
    let total = round.tally(&roost.flock).map_or(0, |tally| tally.total);
    let roosting = Roosting {
        index,
        share: (holds as f32 / total.max(1) as f32).min(1.0),
        shown: 0,
    };
    commands.spawn((flock, roosting, ChildOf(round.scene)));
}

/// A level with no land gets a pale stack of rock for the tree to stand on.
fn foot_of_tree(site: &mut Site, roost: &RoostPlan, world: Vec3) -> Vec3 {
    let radius = roost.radius;
    if site.land.is_some() {
        return site.ground(0.0, 0.0);
    }
    let foot = Vec3::NEG_Y * radius * 1.25;
    site.set_depth(450.0);
    site.solid.paint(INK, 0.0);
    let rings = [
        (0.0, 0.0),
        (0.002, 0.6),
        (0.05, 0.75),
        (0.3, 0.9),
        (1.0, 2.2),
    ];
    let base = foot - Vec3::Y * world.y * 1.5;
    site.solid
        .lathe(foot, base, 6, &rings.map(|(down, it)| (down, it * radius)));
    site.step_forward();
    foot
}

/// A spiral.
fn reed_tops(site: &Site, radius: f32) -> Vec<Vec3> {
    const CORNERS: u32 = 400;
    let corner = |index: u32| {
        let out = index as f32 / CORNERS as f32;
        let at = Vec2::from_angle(out * 22.0 * TAU) * out * radius;
        site.ground(at.x, at.y) + Vec3::Y * REED_HEIGHT * 1.15
    };
    (0..=CORNERS).map(corner).collect()
}

fn roosting_flock(birds: &Flock, roost: &RoostPlan, index: usize) -> Flock {
    let mut flock = Flock::default()
        .with_name(format!("at roost {index}"))
        .with_boids(0)
        .with_engine(Engine::Grid)
        .with_seconds(birds.seconds)
        .with_speed(birds.speed)
        .with_look(birds.look);
    flock.model = birds.model.clone();
    flock.dt = birds.dt;
    flock.max_force = birds.max_force;
    flock.world = birds.world.with_edges(Edges::Open);
    flock.crowd_limit = 32;
    // One bird here may stand for hundreds of specks.
    flock.look.size = birds.look.size.max(roost.radius * 0.05);
    flock.separation.radius = flock.look.size;
    flock.alignment.weight = 0.0;
    flock.cohesion.weight = 0.0;
    flock.landing = Landing::default()
        .with_flight(birds.dt)
        .with_rest(f32::INFINITY)
        .with_reach(roost.radius * 2.5)
        .with_spacing(roost.radius * 0.045)
        .with_height(flock.look.size * 0.12)
        .with_alarm(0.0);
    flock
}

fn take_in(
    round: Res<Round>,
    zones: Query<(&Roost, &ZoneCount)>,
    mut flocks: Query<(Entity, &Flock, &mut Roosting)>,
    mut events: MessageReader<RoundEvent>,
    mut commands: Commands,
) {
    let arrival = |event: &RoundEvent| match event {
        RoundEvent::Arrived(point) => Some(*point),
        _ => None,
    };
    let arrivals: Vec<Vec3> = events.read().filter_map(arrival).collect();
    for (entity, flock, mut roosting) in &mut flocks {
        let roost = &round.level.plan.roosts[roosting.index];
        let centre = roost.position.0;
        let own = zones
            .iter()
            .find(|(it, _)| it.home_to() == Some(roosting.index));
        let home = own.map_or(0, |(_, count)| count.entered());
        let wanted = (home as f32 * roosting.share).ceil() as u32;
        let is_here = |point: &&Vec3| point.distance(centre) < roost.radius * 1.3;
        let mut places = arrivals.iter().filter(is_here).cycle();
        for number in roosting.shown..wanted {
            // Several may stand for arrivals that the GPU reports at one place.
            let jitter = Vec3::from_array([0, 1, 2].map(|axis| quasi_random(number, axis) - 0.5));
            let spread = (1.0 - roosting.share) * roost.radius * 0.4;
            let point = places.next().unwrap_or(&centre) + jitter * (1.0 + spread);
            let ahead = if flock.is_3d() { Vec3::NEG_Z } else { Vec3::X };
            let rotation = Quat::from_rotation_arc(ahead, (centre - point).normalize_or(ahead));
            let place = Transform::from_translation(point).with_rotation(rotation);
            commands.spawn(Boid::at(entity, place));
        }
        roosting.shown = wanted.max(roosting.shown);
    }
}
