//! The Steer stage: a system for each rule, which adds to `Acceleration`. Those of the neighbour
//! rules are in `respond.rs`.

use bevy::prelude::*;
use fearless_simd::{Level, dispatch};

use super::{
    boid::{Acceleration, Boid, Position, Velocity},
    tables::{Run, Runs, unmarked},
};
use crate::{
    flock::{Flock, boid_state::PerchSpot},
    model::{
        bounds::Edges,
        speed::{BoidLimits, Pace},
    },
    rules::{turn_back, wander},
    spatial::Entry,
};

pub(crate) type SteeredBoids<'w, 's> = Query<
    'w,
    's,
    (
        &'static Boid,
        &'static Position,
        &'static Velocity,
        Option<&'static BoidLimits>,
        Option<&'static PerchSpot>,
        &'static mut Acceleration,
    ),
>;

/// The columns of a [`Run`] that steering reads and writes.
pub(crate) struct Steered<'a> {
    pub positions: &'a [Position],
    pub velocities: &'a [Velocity],
    limits: Option<&'a [BoidLimits]>,
    spots: Option<&'a [PerchSpot]>,
    pub accelerations: &'a mut [Acceleration],
}

impl Steered<'_> {
    /// Adds to each boid what `force` gives for it.
    #[inline(always)]
    pub fn add_forces(&mut self, run: &Run, force: impl Fn(&Boid, Vec3, Vec3, &Pace) -> Vec3) {
        for (at, boid) in run.boids.iter().enumerate() {
            let pace = self.pace(run, at);
            self.accelerations[at].0 +=
                force(boid, self.positions[at].0, self.velocities[at].0, &pace);
        }
    }

    /// The same for a force that needs each boid made safe. It vectorises if all of it is inlined.
    #[inline(always)]
    fn add_entry_forces(&mut self, run: &Run, force: impl Fn(Entry, &Pace) -> Vec3) {
        if self.are_alike(run) && run.flock.world.period().is_none() {
            let pace = run.motion.shared_pace();
            let axes = run.flock.axes();
            let Self {
                positions,
                velocities,
                accelerations,
                ..
            } = self;
            dispatch!(Level::new(), _ => {
                add_alike(axes, pace, positions, velocities, accelerations, force);
            });
        } else {
            self.add_forces(run, |_, position, velocity, pace| {
                force(Entry::new(run.flock, position, velocity), pace)
            });
        }
    }

    /// Whether all have the same limits.
    pub fn are_alike(&self, run: &Run) -> bool {
        self.limits.is_none() && !run.motion.is_spread()
    }

    /// Whether a boid is on a perch, or making for one.
    pub fn is_perching(&self, at: usize) -> bool {
        self.spots.is_some_and(|spots| spots[at].0 > 0.0)
    }

    #[inline(always)]
    pub fn pace(&self, run: &Run, at: usize) -> Pace {
        run.motion
            .pace(run.boids[at].id, self.limits.map(|limits| &limits[at]))
    }
}

#[inline(always)]
fn add_alike(
    axes: Vec3,
    pace: Pace,
    positions: &[Position],
    velocities: &[Velocity],
    out: &mut [Acceleration],
    force: impl Fn(Entry, &Pace) -> Vec3,
) {
    for at in 0..out.len().min(positions.len()).min(velocities.len()) {
        out[at].0 += force(
            Entry::unwrapped(axes, positions[at].0, velocities[at].0),
            &pace,
        );
    }
}

/// Calls `work` with each run of boids whose flock a rule applies to.
pub(crate) fn steer(
    mut boids: SteeredBoids,
    runs: &Runs,
    applies: impl Fn(&Flock) -> bool + Sync,
    work: impl Fn(Run, Steered) + Sync,
) {
    if !runs.any(|flock, _| applies(flock)) {
        return;
    }
    for table in boids.contiguous_iter_mut().into_iter().flatten() {
        let (boids, positions, velocities, limits, spots, accelerations) = table;
        let accelerations = unmarked(accelerations);
        let columns = (positions, velocities, limits, spots, accelerations);
        runs.each(boids, columns, |run, columns| {
            let (positions, velocities, limits, spots, accelerations) = columns;
            if applies(run.flock) {
                let steered = Steered {
                    positions,
                    velocities,
                    limits,
                    spots,
                    accelerations,
                };
                work(run, steered);
            }
        });
    }
}

pub(super) fn wander(boids: SteeredBoids, runs: Runs) {
    let applies = |flock: &Flock| flock.wander != 0.0;
    steer(boids, &runs, applies, |run, mut boids| {
        boids.add_forces(&run, |boid, _, _, pace| wander_force(&run, boid, pace));
    });
}

#[inline(always)]
pub(crate) fn wander_force(run: &Run, boid: &Boid, pace: &Pace) -> Vec3 {
    let flock = run.flock;
    let whim = wander::whim(
        run.motion.random,
        boid.id,
        flock.whim_steps(),
        flock.is_3d(),
    );
    whim * pace.force * flock.wander
}

pub(super) fn keep_altitude(boids: SteeredBoids, runs: Runs) {
    let applies = |flock: &Flock| flock.altitude.is_on();
    steer(boids, &runs, applies, |run, mut boids| {
        let swell = run.flock.swell(run.step);
        boids.add_entry_forces(
            &run,
            #[inline(always)]
            move |boid, _| swell.force(boid.position, boid.velocity),
        );
    });
}

pub(super) fn turn_to_roost(boids: SteeredBoids, runs: Runs) {
    let applies = |flock: &Flock| flock.roost.is_on();
    steer(boids, &runs, applies, |run, mut boids| {
        let roost = run.flock.sized_roost();
        let up = run.flock.up();
        boids.add_entry_forces(
            &run,
            #[inline(always)]
            move |boid, pace| roost.force(boid.position, boid.velocity, up, pace.force),
        );
    });
}

pub(super) fn regroup(boids: SteeredBoids, runs: Runs) {
    steer(boids, &runs, Flock::regroups, |run, mut boids| {
        let regroup = run.flock.sized_regroup();
        let centre = run.hash.index.centre;
        boids.add_entry_forces(
            &run,
            #[inline(always)]
            move |boid, _| regroup.pull(centre - boid.position),
        );
    });
}

pub(crate) fn turn_back(boids: SteeredBoids, runs: Runs) {
    let applies = |flock: &Flock| flock.world.edges == Edges::Steer;
    steer(boids, &runs, applies, |run, mut boids| {
        boids.add_forces(&run, |_, position, velocity, pace| {
            turn_back::force(&run.flock.world, position, velocity, pace)
        });
    });
}
