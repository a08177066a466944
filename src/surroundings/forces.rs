//! The system that steers boids by the props around them.

use bevy::prelude::*;

use super::{
    aim::{Aim, Flier},
    avoidance,
    collision::least_skin,
    detour, goal, influence,
    leeway::Leeways,
    nearby::{Nearby, Surroundings},
    path::progress,
    prop::Kind,
    rest,
    route::{flow::Flow, follow},
};
use crate::{
    flock::{Flock, boid_state::PathProgress},
    model::speed::BoidLimits,
    rules::RuleKind,
    simulation::{
        boid::{Acceleration, Boid, Position, Velocity},
        respond::RulesThatRan,
        tables::{Runs, unmarked},
    },
};

type SteeredBoid<'a> = (
    &'a Boid,
    &'a Position,
    &'a Velocity,
    Option<&'a BoidLimits>,
    Option<&'a PathProgress>,
    &'a mut Acceleration,
);

pub(super) fn respond_to_props(
    mut boids: Query<SteeredBoid>,
    runs: Runs,
    surroundings: Res<Surroundings>,
    leeways: Res<Leeways>,
    rules: Res<RulesThatRan>,
) {
    let is_needed = |nearby: &&Nearby| nearby.has.walls || nearby.has.pulls;
    if !surroundings.values().any(|nearby| is_needed(&nearby)) {
        return;
    }
    for table in boids.contiguous_iter_mut().into_iter().flatten() {
        let (boids, positions, velocities, limits, progress, accelerations) = table;
        let accelerations = unmarked(accelerations);
        let columns = (positions, velocities, limits, progress, accelerations);
        runs.each(boids, columns, |run, columns| {
            let (positions, velocities, limits, progress, accelerations) = columns;
            let nearby = surroundings.get(&run.entity()).filter(is_needed);
            let Some((nearby, leeway)) = nearby.zip(leeways.of(&run)) else {
                return;
            };
            let crowd_radius = rest::crowd_radius(run.flock, run.hash.index.count());
            let least_upward = run.flock.ground.least_upward();
            let can_queue = nearby.has.aims && run.flock.least_speed() == 0.0 && crowd_radius > 0.0;
            for at in leeway.steered(&run) {
                let boid = &run.boids[at];
                if limits.is_none()
                    && let Some(slot) = run.hash.index.slot(boid.row)
                    && let Some(push) = leeway.push(slot)
                {
                    accelerations[at].0 += push;
                    continue;
                }
                let flier = Flier {
                    position: positions[at].0,
                    velocity: velocities[at].0,
                    pace: run.motion.pace(boid.id, limits.map(|limits| &limits[at])),
                    dt: run.flock.dt,
                    usual_dt: run.flock.usual_dt(),
                    pushed: if can_queue {
                        run.hash.sensed(RuleKind::Separation, boid.row)
                    } else {
                        Vec3::ZERO
                    },
                    crowd_radius,
                    least_upward,
                };
                let corner = progress.map_or(0, |progress| progress[at].0 as u32);
                let acceleration = &mut accelerations[at].0;
                let calm = steer(nearby, run.flock, &flier, corner, acceleration);
                if calm > 0.0 {
                    let flocking = rest::given_up(&run, &rules, boid, flier.velocity, &flier.pace);
                    *acceleration -= flocking * calm;
                }
            }
        });
    }
}

/// The pull that matters most to a boid.
#[derive(Clone, Copy)]
struct Pull<'a> {
    aim: Aim,
    force: Vec3,
    route: Option<&'a Flow>,
}

/// Adds the forces of all props. Returns how far the boid has given up flocking, to come to rest.
#[inline(always)]
fn steer(nearby: &Nearby, flock: &Flock, boid: &Flier, corner: u32, total: &mut Vec3) -> f32 {
    let mut strongest: Option<Pull> = None;
    if nearby.has.pulls {
        strongest = add_pulls(nearby, boid, corner, total);
    }
    if nearby.has.walls {
        let skin = least_skin(flock);
        if let Some(Pull { aim, force, route }) = &mut strongest
            && let Some(detour) = route
                .and_then(|flow| follow::find(flow, nearby, flock, boid, aim))
                .or_else(|| detour::find(nearby, &flock.world, boid, aim, skin))
        {
            aim.offset = detour.offset;
            aim.remaining = detour.remaining;
            aim.velocity = Vec3::ZERO;
            *total += aim.force(boid, detour.normal) - *force;
            *total += detour.threading(boid) * aim.keenness();
        }
        let walls = nearby.at(boid.position).filter(|prop| {
            prop.may_come_within(prop.reach, boid.position) && prop.is_wall_to(boid.position)
        });
        *total += avoidance::force(walls, boid, strongest.as_ref().map(|pull| &pull.aim), skin);
    }
    strongest.map_or(0.0, |pull| pull.aim.calm(boid))
}

#[inline(always)]
fn add_pulls<'a>(
    nearby: &'a Nearby,
    boid: &Flier,
    corner: u32,
    total: &mut Vec3,
) -> Option<Pull<'a>> {
    let mut strongest: Option<Pull> = None;
    for prop in nearby.at(boid.position) {
        let steered = |aim: Aim| (aim.force(boid, Vec3::ZERO), Some(aim));
        let found = match prop.kind {
            Kind::Attract | Kind::Vortex | Kind::Wind => {
                let force = influence::force(prop, boid.position);
                let is_aim = nearby.has.aims && prop.draws_boids();
                Some((force, is_aim.then(|| influence::aim(prop, force, boid))))
            }
            Kind::Goal => goal::aim(prop, boid.position).map(steered),
            Kind::Path => progress::aim(prop, nearby, boid, corner).map(steered),
            _ => None,
        };
        let Some((force, aim)) = found else {
            continue;
        };
        *total += force;
        if let Some(aim) = aim
            && aim.weight > strongest.map_or(0.0, |pull| pull.aim.weight)
        {
            strongest = Some(Pull {
                aim,
                force,
                route: prop.route(),
            });
        }
    }
    strongest
}
