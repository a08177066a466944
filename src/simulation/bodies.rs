//! Keeps the bodies of a flock's boids out of each other.
//!
//! Of the gap between two boids each may use half in a step. That needs nothing but where both were
//! when the step began, so it takes one pass and no order. The gap moves with what speed the two
//! have in common, or a dense flock could not fly.
//!
//! `shaders/simulation/bodies.wgsl` is its twin.

use bevy::prelude::*;
use smallvec::SmallVec;

use super::{
    boid::{Boid, Piloted, Position, Velocity},
    tables::{Run, Runs, unmarked},
};
use crate::{
    flock::boid_state::{PerchSpot, Wait},
    model::math::{TINY, limited},
    spatial::Entry,
};

/// How many times a step is cut back to each limit in turn.
const SWEEPS: usize = 3;

/// The share of their common speed that two boids count on. The rest is for braking.
const TRUST: f32 = 0.65;

/// A boid that is held up keeps this share of its velocity, and so its heading.
const CREEP: f32 = 1e-4;

/// How far a boid may go towards one neighbour. It is negative if the boid must give way.
struct Limit {
    way: Vec3,
    most: f32,
}

type MovedBoid<'a> = (
    &'a Boid,
    &'a mut Position,
    &'a mut Velocity,
    Option<(&'a PerchSpot, &'a Wait)>,
);

pub(crate) fn keep_apart(mut boids: Query<MovedBoid, Without<Piloted>>, runs: Runs) {
    if !runs.any(|flock, _| flock.body > 0.0) {
        return;
    }
    for (boids, positions, velocities, stays) in boids.contiguous_iter_mut().into_iter().flatten() {
        let columns = (unmarked(positions), unmarked(velocities), stays);
        runs.each(boids, columns, |run, (positions, velocities, stays)| {
            if run.flock.body == 0.0 {
                return;
            }
            let states = positions.iter_mut().zip(velocities).enumerate();
            for (at, (position, velocity)) in states {
                let is_resting =
                    stays.is_some_and(|(spots, waits)| spots[at].0 > 0.0 && waits[at].0 > 0.0);
                let Some(before) = run.hash.before(run.boids[at].row).filter(|_| !is_resting)
                else {
                    continue;
                };
                let wanted = position.0 - before.position;
                let travel = allowed(&run, before, wanted);
                if travel != wanted {
                    position.0 = before.position + travel;
                    let slowed = velocity.0 * CREEP + travel / run.flock.dt;
                    velocity.0 = limited(slowed, velocity.length());
                }
            }
        });
    }
}

fn allowed(run: &Run, boid: &Entry, wanted: Vec3) -> Vec3 {
    let flock = run.flock;
    let farthest = wanted.length().max(flock.speed.cruise * flock.dt);
    let range = 2.0 * (flock.body + farthest + boid.velocity.length() * flock.dt);
    let mut limits: SmallVec<[Limit; 32]> = SmallVec::new();
    let index = &run.hash.index;
    index.sample_within(
        boid.position,
        range,
        flock.crowd_limit == 0,
        |row, offset| {
            let distance = offset.length();
            if distance > TINY
                && let Some(other) = index.entry(row)
            {
                let way = offset / distance;
                let [ours, theirs] = [boid, other].map(|it| it.velocity.dot(way));
                let common = ours.clamp(theirs.min(0.0), theirs.max(0.0));
                let most = distance / 2.0 - flock.body + common * TRUST * flock.dt;
                limits.push(Limit { way, most });
            }
        },
    );
    let mut travel = wanted;
    for limit in std::iter::repeat_n(&limits, SWEEPS).flatten() {
        travel -= limit.way * (travel.dot(limit.way) - limit.most).max(0.0);
    }
    // Whatever is left is mended by going less far. In a squeeze that is not at all.
    let shares = limits.iter().map(|limit| {
        let gone = travel.dot(limit.way);
        let most = limit.most.max(0.0) + farthest * 1e-3;
        if gone > most { most / gone } else { 1.0 }
    });
    limited(travel * shares.fold(1.0, f32::min), farthest)
}
