//! All pairs, written as plainly as the model reads. The other engines are tested against this.

use std::{ops::Range, sync::atomic::Ordering::Relaxed};

use bevy::prelude::*;

use super::{
    entry::Entry,
    index::Index,
    senses::{Senses, Tally},
    sight::{NEAREST_SLACK, SAME_SPOT, Sight},
};
use crate::{
    flock::MOST_NEAREST,
    model::bounds::shortest,
    rules::{
        RuleKind, for_each_rule,
        neighbor_rule::{NeighborRule, Pair},
    },
};

/// What one boid has found so far.
#[derive(Default)]
struct Sums {
    totals: [Vec3; RuleKind::COUNT],
    counts: [f32; RuleKind::COUNT],
    neighbors: u32,
    on_my_spot: u32,
}

pub(super) fn sense(index: &Index, sight: &Sight, ranks: Range<usize>, senses: &Senses) -> Tally {
    let mut tally = Tally::default();
    for rank in ranks {
        let (sums, whole_crowd) = add_up(index, sight, rank);
        let slot = index.sorted.slots[rank] as usize;
        for_each_rule!(sight.rules, |kind, rule| {
            let total = sums.totals[kind as usize];
            let count = sums.counts[kind as usize];
            let velocity = index.entry_at(rank).velocity;
            let sensed = if count == 0.0 {
                Vec3::ZERO
            } else if sight.rule(kind).takes_mean() {
                rule.sensed(total / count, velocity)
            } else {
                rule.sensed(total * whole_crowd, velocity)
            };
            senses.store(kind, slot, sensed);
        });
        let neighbors = (sums.neighbors as f32 * whole_crowd) as u32;
        let shares_spot = sums.on_my_spot > 0;
        let flag = if shares_spot { Senses::SHARES_SPOT } else { 0 };
        senses.crowds[slot].store(neighbors | flag, Relaxed);
        tally.neighbors += u64::from(neighbors);
        tally.any_share_a_spot |= shares_spot;
    }
    tally
}

/// A boid's sums, and how many times larger its crowd is than the sample of it.
fn add_up(index: &Index, sight: &Sight, me: usize) -> (Sums, f32) {
    let boid = index.entry_at(me);
    let cutoff =
        (sight.reach * sight.reach).min(last_of_nearest(index, me, sight.flock.nearest as usize));
    let passes = sight.passes(index.count(), me);
    let mut sums = Sums::default();
    let mut passes_made = 0;
    while passes_made < passes.count && sums.neighbors + sums.on_my_spot <= sight.flock.crowd_limit
    {
        let sample = (passes.skip(passes_made)..index.count()).step_by(passes.count);
        for other in sample.filter(|other| *other != me) {
            let other = index.entry_at(other);
            let offset = shortest(other.position - boid.position, index.period);
            if offset.length_squared() <= SAME_SPOT {
                sums.on_my_spot += 1;
            } else if offset.length_squared() < cutoff && sight.notices(boid, other, offset) {
                sums.add_neighbor(sight, boid, other, offset);
            }
        }
        passes_made += 1;
    }
    (sums, passes.count as f32 / passes_made as f32)
}

impl Sums {
    fn add_neighbor(&mut self, sight: &Sight, boid: &Entry, other: &Entry, offset: Vec3) {
        let pair = Pair {
            own_velocity: boid.velocity,
            offset,
            velocity: other.velocity,
        };
        let squared = offset.length_squared();
        self.neighbors += 1;
        for_each_rule!(sight.rules, |kind, rule| {
            if squared < sight.radius_squared(kind)
                && let Some(term) = rule.term(&pair)
            {
                let falloff = sight.rule(kind).falloff as i32;
                self.totals[kind as usize] += term / squared.sqrt().powi(falloff);
                self.counts[kind as usize] += 1.0;
            }
        });
    }
}

/// A squared distance just beyond the last of the `wanted` nearest boids.
fn last_of_nearest(index: &Index, me: usize, wanted: usize) -> f32 {
    if wanted == 0 {
        return f32::INFINITY;
    }
    let nearest = &mut [f32::INFINITY; MOST_NEAREST][..wanted];
    for other in &index.entries {
        let squared =
            shortest(other.position - index.entry_at(me).position, index.period).length_squared();
        if squared > SAME_SPOT && squared < nearest[wanted - 1] {
            nearest[wanted - 1] = squared;
            nearest.sort_unstable_by(f32::total_cmp);
        }
    }
    nearest[wanted - 1] * NEAREST_SLACK
}
