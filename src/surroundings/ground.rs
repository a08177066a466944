//! Herds: boids that walk on the ground, or skim over it.
//!
//! Each steers by the ground a little way ahead. After it has moved, one that walks is put on the
//! ground, and one that skims is held to its steepest climb.

pub(super) mod footing;
mod walk;

use bevy::prelude::*;

use self::footing::Land;
use super::nearby::Surroundings;
use crate::{
    flock::{
        Flock,
        boid_state::{PerchSpot, Turn},
    },
    model::{
        ground::Travel,
        look::BANK_PER_TURN,
        math::{TINY, unit},
        speed::BoidLimits,
    },
    simulation::{
        boid::{Boid, Piloted, Position, Velocity},
        steer::{SteeredBoids, steer},
        tables::{Runs, unmarked},
    },
};

/// How many usual steps ahead a boid looks at the ground.
const STEPS_AHEAD: f32 = 10.0;

/// The share of the ground's tilt that enters a boid's lean in a usual step.
const LEAN_SMOOTHING: f32 = 0.24;

fn keeps_to_ground(flock: &Flock) -> bool {
    flock.ground.travel != Travel::Free
}

/// A boid that is making for a perch is left to it, as that may lie far outside its band.
pub(super) fn steer_by_ground(boids: SteeredBoids, runs: Runs, surroundings: Res<Surroundings>) {
    steer(boids, &runs, keeps_to_ground, |run, boids| {
        let Some(nearby) = surroundings.get(&run.entity()) else {
            return;
        };
        let land = Land::new(nearby, run.flock);
        for at in 0..run.boids.len() {
            if boids.is_perching(at) {
                continue;
            }
            let (position, velocity) = (boids.positions[at].0, boids.velocities[at].0);
            let acceleration = &mut boids.accelerations[at].0;
            if run.flock.ground.travel == Travel::Skim {
                acceleration.y = lift(&land, position, velocity, acceleration.y);
            } else if run.flock.is_3d() {
                *acceleration += swerve(&land, position, velocity);
            }
        }
    });
}

/// The upward acceleration of a boid that skims. It overrules the rest near the band's limits.
fn lift(land: &Land, position: Vec3, velocity: Vec3, so_far: f32) -> f32 {
    let ground = &land.flock.ground;
    let dt = land.flock.usual_dt();
    let ahead = velocity * dt * STEPS_AHEAD;
    let Some(footing) = land.ahead(position, ahead) else {
        return so_far;
    };
    let above = position.y + ahead.y - footing.place.y;
    let fringe = ground.band * 0.3;
    let excess = above - above.clamp(fringe, ground.band - fringe);
    let urgency = (2.0 * excess.abs() / fringe.max(TINY)).min(1.0);
    so_far * (1.0 - urgency) - excess * 0.3 / (STEPS_AHEAD * dt * dt)
}

/// Turns a boid that walks away from a slope or a drop ahead.
fn swerve(land: &Land, position: Vec3, velocity: Vec3) -> Vec3 {
    let ahead = velocity.with_y(0.0) * land.flock.usual_dt() * STEPS_AHEAD;
    let Err(away) = land.step(position, ahead) else {
        return Vec3::ZERO;
    };
    // With no ground at all, every way would be a drop, and it would spin.
    if land.ahead(position, Vec3::ZERO).is_none() {
        return Vec3::ZERO;
    }
    let left = Vec3::Y.cross(velocity);
    let side = if left.dot(away) < -1e-3 * left.length() {
        -1.0
    } else {
        1.0
    };
    left * side * 1.5 / (STEPS_AHEAD * land.flock.usual_dt())
}

type GroundedBoid<'a> = (
    &'a Boid,
    &'a mut Position,
    &'a mut Velocity,
    Option<&'a BoidLimits>,
    Option<&'a mut Turn>,
    Option<&'a PerchSpot>,
);

pub(super) fn keep_to_ground(
    mut boids: Query<GroundedBoid, Without<Piloted>>,
    runs: Runs,
    surroundings: Res<Surroundings>,
) {
    if !runs.any(|flock, _| keeps_to_ground(flock)) {
        return;
    }
    for table in boids.contiguous_iter_mut().into_iter().flatten() {
        let (boids, positions, velocities, limits, turns, spots) = table;
        let columns = (
            unmarked(positions),
            unmarked(velocities),
            limits,
            turns.map(unmarked),
            spots,
        );
        runs.each(boids, columns, |run, columns| {
            let (positions, velocities, limits, mut turns, spots) = columns;
            let flock = run.flock;
            let Some(nearby) = surroundings
                .get(&run.entity())
                .filter(|_| keeps_to_ground(flock))
            else {
                return;
            };
            let land = Land::new(nearby, flock);
            for (at, boid) in run.boids.iter().enumerate() {
                let is_perching = spots.is_some_and(|spots| spots[at].0 > 0.0);
                let Some(before) = run.hash.before(boid.row).filter(|_| !is_perching) else {
                    continue;
                };
                let to = &mut positions[at].0;
                let velocity = &mut velocities[at].0;
                if flock.ground.travel == Travel::Skim {
                    *to = before.position + flattened(*to - before.position, land.grade);
                    *velocity = flattened(*velocity, land.grade);
                    continue;
                }
                let pace = run.motion.pace(boid.id, limits.map(|limits| &limits[at]));
                let normal = walk::walk(&land, before, to, velocity, &pace);
                if let Some(turns) = turns.as_mut().filter(|_| flock.leans()) {
                    let lean = libm::atan2f(normal.dot(unit(Vec3::Y.cross(*velocity))), normal.y);
                    let share = flock.smoothing(LEAN_SMOOTHING);
                    turns[at].0 = turns[at].0.lerp(lean / BANK_PER_TURN, share);
                }
            }
        });
    }
}

/// Of the same length and bearing, and no steeper than a grade.
fn flattened(vector: Vec3, grade: f32) -> Vec3 {
    let level = vector.with_y(0.0);
    if vector.y.abs() <= level.length() * grade {
        return vector;
    }
    unit(level.normalize_or(Vec3::X).with_y(grade.copysign(vector.y))) * vector.length()
}
