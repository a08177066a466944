//! Moves the boids that are landing, resting or taking off. It takes the place of their step.

use bevy::{ecs::entity::EntityHashMap, prelude::*};

use super::stay::{Lodger, Stay};
use crate::{
    flock::boid_state::{PerchSpot, Turn, Wait},
    model::{
        math::{TINY, limited, unit},
        speed::{BoidLimits, Pace},
    },
    simulation::{
        boid::{Boid, Piloted, Position, Velocity},
        tables::{Runs, for_each_run, unmarked},
    },
    spatial::Entry,
    surroundings::{
        nearby::Surroundings,
        other_flocks::{Watch, watches},
    },
};

/// A resting boid still has this share of its speed, so that it is drawn facing the way it came.
const CREEP: f32 = 1e-6;

/// Within this many usual steps of its spot, a boid heeds nothing else.
const FINAL_STEPS: f32 = 30.0;

/// Over this many it slows down, and it can change its whole velocity.
const FLARE_STEPS: f32 = 10.0;

type PerchingBoid<'a> = (
    &'a Boid,
    (&'a mut Position, &'a mut Velocity),
    (&'a mut PerchSpot, &'a mut Wait),
    Option<&'a BoidLimits>,
    Option<&'a mut Turn>,
);

pub(in crate::surroundings) fn alight(
    mut boids: Query<PerchingBoid, Without<Piloted>>,
    runs: Runs,
    surroundings: Res<Surroundings>,
    mut alarms: Local<EntityHashMap<Vec<u32>>>,
) {
    // The rows that raise an alarm are listed first, so that a scare spreads alike in any order.
    alarms.retain(|flock, rows| {
        rows.clear();
        surroundings.contains_key(flock)
    });
    for (boids, _, (spots, _), ..) in boids.as_readonly().contiguous_iter().into_iter().flatten() {
        for_each_run(
            boids,
            spots,
            runs.hash.sole_flock,
            runs.threads(),
            |flock, boids, spots| {
                let raises = |(_, spot): &(_, &PerchSpot)| {
                    Stay {
                        perch: spot.0,
                        wait: 0.0,
                    }
                    .raises_alarm()
                };
                let rows = boids
                    .iter()
                    .zip(spots)
                    .filter(raises)
                    .map(|(boid, _)| boid.row);
                alarms.entry(flock).or_default().extend(rows);
            },
        );
    }
    for rows in alarms.values_mut() {
        rows.sort_unstable();
    }
    let alarms = &*alarms;
    for table in boids.contiguous_iter_mut().into_iter().flatten() {
        let (boids, (positions, velocities), (spots, waits), limits, turns) = table;
        let motion = (
            unmarked(positions),
            unmarked(velocities),
            turns.map(unmarked),
        );
        let columns = (motion, unmarked(spots), unmarked(waits), limits);
        runs.each(boids, columns, |run, columns| {
            let ((positions, velocities, mut turns), spots, waits, limits) = columns;
            let Some(nearby) = surroundings.get(&run.entity()).filter(|it| it.has.perches) else {
                spots.fill(PerchSpot(0.0));
                waits.fill(Wait(0.0));
                return;
            };
            let alarms = alarms.get(&run.entity()).filter(|rows| !rows.is_empty());
            for (at, boid) in run.boids.iter().enumerate() {
                let Some(before) = run.hash.before(boid.row) else {
                    continue;
                };
                let Entry { position, velocity } = *before;
                let lodger = Lodger {
                    run: &run,
                    nearby,
                    boid,
                    position,
                };
                let pace = run.motion.pace(boid.id, limits.map(|limits| &limits[at]));
                let is_threatened = || {
                    let reacts = |watch: Watch| {
                        watch
                            .force(boid.id, position, velocity, &pace)
                            .is_some_and(|it| it != Vec3::ZERO)
                    };
                    nearby
                        .at(position)
                        .any(|it| it.repels() && it.within_reach(position).is_some())
                        || watches(&run, &runs, &surroundings).any(reacts)
                };
                let last = Stay {
                    perch: spots[at].0,
                    wait: waits[at].0,
                };
                let stay = lodger.next(last, is_threatened, alarms.map(Vec::as_slice));
                spots[at].0 = stay.perch;
                waits[at].0 = stay.wait;
                if let Some(now) = moved(&lodger, [last, stay], before, velocities[at].0, &pace) {
                    positions[at].0 = now.position;
                    velocities[at].0 = now.velocity;
                    if let Some(turns) = &mut turns {
                        turns[at].0 *= 0.5;
                    }
                }
            }
        });
    }
}

/// Nothing for a boid in flight. `flown` is the velocity that its rules have given it.
fn moved(
    lodger: &Lodger,
    [last, stay]: [Stay; 2],
    before: &Entry,
    flown: Vec3,
    pace: &Pace,
) -> Option<Entry> {
    let dt = lodger.run.flock.dt;
    let heading = before.velocity.with_y(0.0).normalize_or(Vec3::X);
    let flying_at = |velocity: Vec3| Entry {
        position: before.position + velocity * dt,
        velocity,
    };
    if stay.perch <= 0.0 {
        let is_scared = stay.perch < 0.0;
        let speed = if is_scared {
            pace.sprint()
        } else {
            pace.least.max(pace.cruise * 0.6)
        };
        return last
            .is_resting()
            .then(|| flying_at((heading * 0.8 + Vec3::Y * 0.6) * speed));
    }
    let spot = lodger.spot(stay.perch)?;
    if stay.is_resting() {
        return Some(Entry {
            position: spot.end,
            velocity: heading * pace.cruise * CREEP,
        });
    }
    let offset = spot.start - before.position;
    let usual_steps = lodger.run.flock.usual_steps();
    let real_steps = offset.length() / (pace.cruise * dt).max(TINY);
    let steps = real_steps * usual_steps;
    let speed = pace.cruise * (steps / FLARE_STEPS + 0.1).min(real_steps).min(1.0);
    let from_above = unit(offset + Vec3::Y * offset.xz().length() * 0.3);
    let wanted = from_above * speed + (spot.end - spot.start) / dt;
    let velocity = if steps > FINAL_STEPS {
        flown
    } else {
        before.velocity
    };
    let change = limited(
        wanted - velocity,
        (3.0 * pace.force * dt).max(pace.cruise / FLARE_STEPS * usual_steps),
    );
    Some(flying_at(limited(velocity + change, pace.top)))
}
