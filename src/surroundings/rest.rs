//! How a crowd comes to rest.
//!
//! The neighbour rules steer for cruising speed, so boids that obey them never stop. Near its goal
//! a boid gives them up, and only ever moves inward: it slips round those ahead, or waits behind
//! them.

use bevy::prelude::*;

use crate::{
    flock::Flock,
    model::{
        math::{TINY, limited, unit},
        speed::Pace,
    },
    rules::RuleKind,
    simulation::{boid::Boid, respond::RulesThatRan, steer::wander_force, tables::Run},
};

/// A waiting boid still has this share of its speed, so that it is drawn facing its goal.
const CREEP: f32 = 1e-6;

/// A boid waits behind those that are within this sine of straight ahead.
const LEAST_SLIP: f32 = 0.5;

/// For a separation with no radius: the most space that a boid needs, in steps at cruising speed.
const MOST_SPACE: f32 = 40.0;

/// How far apart a flock's boids keep: zero if they do not.
pub(crate) fn resting_space(flock: &Flock) -> f32 {
    let most = flock.speed.cruise * flock.usual_dt() * MOST_SPACE;
    let by_separation = if flock.separation.weight > 0.0 {
        flock.separation.radius.min(most)
    } else {
        0.0
    };
    by_separation.max(2.0 * flock.body)
}

/// A radius that holds this many boids at rest, also when a wall leaves them half of it.
pub(super) fn crowd_radius(flock: &Flock, boids: usize) -> f32 {
    let across = if flock.is_3d() {
        libm::cbrtf(boids as f32)
    } else {
        (boids as f32).sqrt()
    };
    across * resting_space(flock)
}

/// The share of its approach that a boid can make, if separation pushes it so.
pub(super) fn through_crowd(straight: Vec3, pushed: Vec3) -> Vec3 {
    if pushed.dot(straight) >= 0.0 {
        return straight;
    }
    let around = straight.reject_from_normalized(unit(pushed));
    unit(around) * (around.length() - LEAST_SLIP).max(0.0) + straight * CREEP
}

/// What a boid at rest takes back: all that the neighbour rules and wandering have added, but for a
/// share of separation that grows with its speed. A game's own forces stay.
pub(super) fn given_up(
    run: &Run,
    rules: &RulesThatRan,
    boid: &Boid,
    velocity: Vec3,
    pace: &Pace,
) -> Vec3 {
    let mut total = Vec3::ZERO;
    for kind in RuleKind::ALL {
        let rule = run.flock.rule(kind);
        if rules.includes(kind) && rule.reach() > 0.0 {
            let mut force = rule.force(run.hash.sensed(kind, boid.row), velocity, pace);
            if kind == RuleKind::Separation {
                let haste = (velocity.length() / pace.cruise.max(TINY)).min(1.0);
                force -= limited(force, 2.0 * pace.force) * haste;
            }
            total += force;
        }
    }
    if run.flock.wander != 0.0 {
        total += wander_force(run, boid, pace);
    }
    total
}
