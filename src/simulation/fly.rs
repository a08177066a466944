//! The first part of Integrate: a bird banks into its steering, and its wings add their forces.

use bevy::prelude::*;
use fearless_simd::{Level, dispatch};

use super::{
    boid::{Acceleration, Boid, Piloted, Velocity},
    tables::{Runs, unmarked},
};
use crate::{
    flock::{
        Flock,
        boid_state::{Bank, Dodge, Turn, Wheel},
        maneuvers::Marks,
    },
    model::{
        flight::Wings,
        math::{is_sane, limited},
        speed::BoidLimits,
    },
    parallel::Columns,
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
            let mut rest = (run.boids, velocities, accelerations, banks);
            let mut birds = Birds {
                cruises: [0.0; BATCH],
                rolls: [0.0; BATCH],
                banks: [0.0; BATCH],
            };
            for first in (0..run.boids.len()).step_by(BATCH) {
                let (boids, velocities, accelerations, banks) = rest.take_front(BATCH);
                for (at, boid) in boids.iter().enumerate() {
                    let limits = limits.map(|limits| &limits[first + at]);
                    birds.cruises[at] = run.motion.pace(boid.id, limits).cruise;
                    birds.rolls[at] = drills.roll(marks.at(first + at));
                    birds.banks[at] = banks.get(at).map_or(0.0, |bank| bank.0);
                }
                let can_bank = !banks.is_empty();
                dispatch!(Level::new(), _ => birds.fly(flock, can_bank, velocities, accelerations));
                for (bank, next) in banks.iter_mut().zip(birds.banks) {
                    bank.0 = next;
                }
            }
        });
    }
}

const BATCH: usize = 64;

/// What differs from bird to bird in a batch. Listing it first leaves a loop that vectorises.
struct Birds {
    cruises: [f32; BATCH],
    /// How far each means to be rolled by its manoeuvres.
    rolls: [f32; BATCH],
    banks: [f32; BATCH],
}

impl Birds {
    #[inline(always)]
    fn fly(
        &mut self,
        flock: &Flock,
        can_bank: bool,
        velocities: &[Velocity],
        accelerations: &mut [Acceleration],
    ) {
        let Flock { flight, dt, .. } = *flock;
        let axes = flock.axes();
        for at in 0..accelerations.len().min(velocities.len()).min(BATCH) {
            let velocity = velocities[at].0 * axes;
            let acceleration = accelerations[at].0;
            let wings = Wings::new(&flight, dt, self.cruises[at], velocity);
            let steering = limited(acceleration * axes, flight.most_force);
            let bank = wings.next_bank(self.banks[at], steering, self.rolls[at]);
            let bank = if can_bank { bank } else { 0.0 };
            // The next system counts and mends the others.
            let is_sound = is_sane(velocity) & is_sane(acceleration);
            self.banks[at] = if is_sound { bank } else { self.banks[at] };
            let flown = steering + wings.force(bank);
            accelerations[at].0 = Vec3::select(BVec3::splat(is_sound), flown, acceleration);
        }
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
