//! Starts manoeuvres: by copying a neighbour, on a timer, or at the sight of another flock.

use bevy::prelude::*;
use smallvec::SmallVec;

use super::{
    nearby::Surroundings,
    other_flocks::{Watch, watches},
};
use crate::{
    flock::{
        boid_state::{Dodge, Wheel},
        maneuvers::Marks,
    },
    model::{math::left_of, speed::BoidLimits},
    rules::maneuver::Drill,
    simulation::{
        boid::{Acceleration, Boid, Position, Velocity},
        tables::{Run, Runs, unmarked},
    },
    spatial::Entry,
};

type MarkedBoid<'a> = (
    &'a Boid,
    (
        &'a Position,
        &'a Velocity,
        Option<&'a BoidLimits>,
        &'a mut Acceleration,
    ),
    (Option<&'a mut Dodge>, Option<&'a mut Wheel>),
);

type HasMarks = Or<(With<Dodge>, With<Wheel>)>;

pub(super) fn maneuver(
    mut boids: Query<MarkedBoid, HasMarks>,
    runs: Runs,
    surroundings: Res<Surroundings>,
) {
    for table in boids.contiguous_iter_mut().into_iter().flatten() {
        let (boids, (positions, velocities, limits, accelerations), (dodges, wheels)) = table;
        let motion = (positions, velocities, limits, unmarked(accelerations));
        let columns = (motion, dodges.map(unmarked), wheels.map(unmarked));
        runs.each(boids, columns, |run, (motion, dodges, wheels)| {
            let (positions, velocities, limits, accelerations) = motion;
            let dodges = dodges.unwrap_or_default();
            let wheels = wheels.unwrap_or_default();
            let flock = run.flock;
            let drills = flock.drills(run.step);
            let watches: SmallVec<[Watch; 4]> = watches(&run, &runs, &surroundings).collect();
            for (at, boid) in run.boids.iter().enumerate() {
                let position = positions[at].0;
                let velocity = velocities[at].0;
                let now = || Entry::new(flock, position, velocity);
                let pace = run.motion.pace(boid.id, limits.map(|limits| &limits[at]));
                let heard = run.hash.heard(boid.row);
                if let Some(Dodge(mark)) = dodges.get_mut(at) {
                    let is_threatened = || {
                        let forces = watches
                            .iter()
                            .filter_map(|it| it.force(boid.id, position, velocity, &pace));
                        forces.sum::<Vec3>() != Vec3::ZERO
                    };
                    *mark = next_mark(
                        &run,
                        &drills.dodge,
                        *mark,
                        heard.x,
                        (boid, now),
                        is_threatened,
                    );
                }
                if let Some(Wheel(mark)) = wheels.get_mut(at) {
                    *mark = next_mark(&run, &drills.wheel, *mark, heard.y, (boid, now), || false);
                }
                if !flock.has_bank() {
                    let roll = drills.roll(Marks::new(Some(dodges), Some(wheels)).at(at));
                    accelerations[at].0 +=
                        left_of(velocity, flock.up()) * pace.force * libm::sinf(roll);
                }
            }
        });
    }
}

#[inline(always)]
fn next_mark(
    run: &Run,
    drill: &Drill,
    mark: f32,
    heard: f32,
    (boid, now): (&Boid, impl Fn() -> Entry),
    is_threatened: impl Fn() -> bool,
) -> f32 {
    if drill.bank == 0.0 {
        0.0
    } else if drill.is_deaf(mark) {
        mark
    } else if heard != 0.0 {
        drill.mark(heard)
    } else if !drill.has_rested(mark) {
        mark
    } else if drill
        .starter
        .is_some_and(|it| boid.id % run.flock.boids.max(1) == it)
    {
        drill.mark(side_of_home(run, &now()).unwrap_or(drill.side))
    } else if is_threatened() {
        drill.mark(drill.side)
    } else {
        0.0
    }
}

/// Nothing for a boid that is over its roost, or has none.
fn side_of_home(run: &Run, boid: &Entry) -> Option<f32> {
    let roost = run.flock.sized_roost();
    let homing = roost.homing(boid.position, boid.velocity, run.flock.up());
    (roost.is_on() && homing.excess > 0.0).then_some(if homing.turn < 0.0 { -1.0 } else { 1.0 })
}
