//! The first part of Integrate: a bird banks into its steering, and its wings add their forces.

use bevy::prelude::*;

use super::{
    boid::{Acceleration, Boid, Piloted, Velocity},
    tables::{Runs, unmarked},
};
use crate::{
    flock::{
        boid_state::{Bank, Dodge, Turn, Wheel},
        maneuvers::Marks,
    },
    model::{
        flight::Wings,
        math::{is_sane, limited},
        speed::BoidLimits,
    },
};

type Bird<'a> = (
    &'a Boid,
    (&'a Velocity, &'a mut Acceleration, Option<&'a BoidLimits>),
    (Option<&'a mut Bank>, Option<&'a Dodge>, Option<&'a Wheel>),
);

pub(super) fn fly(mut boids: Query<Bird, Without<Piloted>>, runs: Runs) {
    if !runs.any(|flock, _| flock.flies()) {
        return;
    }
    for table in boids.contiguous_iter_mut().into_iter().flatten() {
        let (boids, (velocities, accelerations, limits), (banks, dodges, wheels)) = table;
        let columns = (
            (velocities, unmarked(accelerations), limits),
            banks.map(unmarked),
            dodges,
            wheels,
        );
        runs.each(boids, columns, |run, columns| {
            let ((velocities, accelerations, limits), banks, dodges, wheels) = columns;
            let flock = run.flock;
            if !flock.flies() {
                return;
            }
            let banks = banks.filter(|_| flock.has_bank()).unwrap_or_default();
            let drills = flock.drills(run.step);
            let marks = Marks::new(dodges, wheels);
            for (at, boid) in run.boids.iter().enumerate() {
                let velocity = velocities[at].0 * flock.axes();
                let acceleration = &mut accelerations[at].0;
                // The next system counts and mends these.
                if !is_sane(velocity) || !is_sane(*acceleration) {
                    continue;
                }
                let pace = run.motion.pace(boid.id, limits.map(|limits| &limits[at]));
                let wings = Wings::new(&flock.flight, flock.dt, pace.cruise, velocity);
                let steering = limited(*acceleration * flock.axes(), flock.flight.most_force);
                let bank = banks.get_mut(at).map_or(0.0, |bank| {
                    bank.0 = wings.next_bank(bank.0, steering, drills.roll(marks.at(at)));
                    bank.0
                });
                *acceleration = steering + wings.force(bank);
            }
        });
    }
}

/// A boid leans by its turn or by its bank. It may still have the other from earlier settings.
pub(super) fn clear_unused_lean(
    mut boids: Query<(&Boid, &mut Bank, Option<&mut Turn>)>,
    runs: Runs,
) {
    for (boids, banks, turns) in boids.contiguous_iter_mut().into_iter().flatten() {
        let columns = (unmarked(banks), turns.map(unmarked));
        runs.each(boids, columns, |run, (banks, turns)| {
            if run.flock.has_bank() {
                turns.unwrap_or_default().fill(Turn(0.0));
            } else {
                banks.fill(Bank(0.0));
            }
        });
    }
}
