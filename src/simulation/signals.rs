//! The first part of Sense: notes which boids are showing a manoeuvre to their neighbours.

use bevy::prelude::*;

use super::{boid::Boid, hash::SpatialHash, running::RunningFlock, tables::for_each_run};
use crate::{
    flock::{
        boid_state::{Dodge, Wheel},
        maneuvers::Marks,
    },
    parallel::Threads,
};

type MarkedBoids<'w, 's> = Query<
    'w,
    's,
    (
        &'static Boid,
        Option<&'static Dodge>,
        Option<&'static Wheel>,
    ),
    Or<(With<Dodge>, With<Wheel>)>,
>;

pub(crate) fn list_signals(
    boids: MarkedBoids,
    flocks: Query<RunningFlock>,
    mut hash: ResMut<SpatialHash>,
    threads: Res<Threads>,
) {
    for hash in hash.flocks.values_mut() {
        hash.senses.signals.clear();
    }
    for (boids, dodges, wheels) in boids.contiguous_iter().into_iter().flatten() {
        for_each_run(
            boids,
            (dodges, wheels),
            hash.sole_flock,
            *threads,
            |entity, boids, (dodges, wheels)| {
                let flock = flocks.get(entity).ok().filter(|flock| flock.is_on_cpu());
                let Some((flock, hash)) = flock.zip(hash.flocks.get_mut(&entity)) else {
                    return;
                };
                let drills = flock.settings.drills(flock.state.step);
                let marks = Marks::new(dodges, wheels);
                for (at, boid) in boids.iter().enumerate() {
                    let signals = drills.signals(marks.at(at));
                    if signals != Vec2::ZERO
                        && let Some(slot) = hash.index.slot(boid.row)
                    {
                        hash.senses.signals.resize(hash.index.count(), Vec2::ZERO);
                        hash.senses.signals[slot] = signals;
                    }
                }
            },
        );
    }
}
