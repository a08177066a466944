//! All pairs, written as plainly as the model reads. The other engines are tested against this.

use std::ops::Range;

use bevy::prelude::*;

use super::{
    entry::Entry,
    index::Index,
    senses::{Senses, Tally},
    sight::{NEAREST_SLACK, SAME_SPOT, Sight},
};
use crate::{
    flock::MOST_NEAREST,
    model::{bounds::shortest, math::unit},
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
    /// The sum of the unit vectors to all neighbours, which cancel inside a flock.
    bearings: Vec3,
    heard: Vec2,
    neighbors: u32,
    on_my_spot: u32,
}

/// Among which boids one looks for its neighbours.
pub(super) struct Search<'a, Sees> {
    /// Runs of ranks.
    pub candidates: &'a [Range<usize>],
    pub most_candidates: usize,
    /// The squared distance below which a boid can be a neighbour.
    pub cutoff: f32,
    /// Whether nothing is in the way of a boid at an offset.
    pub sees: Sees,
}

pub(super) fn sense(index: &Index, sight: &Sight, ranks: Range<usize>, senses: &Senses) -> Tally {
    let mut tally = Tally::default();
    let all = 0..index.count();
    for rank in ranks {
        let search = Search {
            candidates: std::slice::from_ref(&all),
            most_candidates: usize::MAX,
            cutoff: last_of_nearest(index, sight, index.entry_at(rank).position, all.clone())
                .min(sight.reach * sight.reach),
            sees: |_| true,
        };
        let own = sense_one(index, sight, rank, &search, senses);
        tally.neighbors += own.neighbors;
        tally.any_share_a_spot |= own.any_share_a_spot;
    }
    tally
}

pub(super) fn sense_one(
    index: &Index,
    sight: &Sight,
    rank: usize,
    search: &Search<impl Fn(Vec3) -> bool>,
    senses: &Senses,
) -> Tally {
    let (sums, whole_crowd) = add_up(index, sight, rank, search, &senses.signals);
    let slot = index.sorted.slots[rank] as usize;
    let is_repelled = sums.counts[RuleKind::Separation as usize] > 0.0;
    let mut sensed = [Vec3::ZERO; RuleKind::COUNT];
    for_each_rule!(sight.rules, |kind, rule| {
        let mut total = sums.totals[kind as usize];
        if sight.rule(kind).weighs_border() {
            total *= sums.bearings.length() / sums.neighbors.max(1) as f32;
        }
        let count = sums.counts[kind as usize];
        let velocity = index.entry_at(rank).velocity;
        sensed[kind as usize] = if count == 0.0 || (is_repelled && sight.gives_way(kind)) {
            Vec3::ZERO
        } else if sight.rule(kind).takes_mean() {
            rule.sensed(total / count, velocity)
        } else {
            rule.sensed(total * whole_crowd, velocity)
        };
    });
    senses.store_heard(slot, sums.heard);
    let neighbors = (sums.neighbors as f32 * whole_crowd) as u32;
    let shares_spot = sums.on_my_spot > 0;
    let flag = if shares_spot { Senses::SHARES_SPOT } else { 0 };
    if index.is_3d {
        senses.store::<true, true>(slot, neighbors | flag, |rule| sensed[rule]);
    } else {
        senses.store::<false, true>(slot, neighbors | flag, |rule| sensed[rule]);
    }
    Tally {
        neighbors: neighbors.into(),
        any_share_a_spot: shares_spot,
    }
}

/// A boid's sums, and how many times larger its crowd is than the sample of it.
fn add_up(
    index: &Index,
    sight: &Sight,
    me: usize,
    search: &Search<impl Fn(Vec3) -> bool>,
    signals: &[Vec2],
) -> (Sums, f32) {
    let boid = index.entry_at(me);
    let count: usize = search.candidates.iter().map(Range::len).sum();
    let passes = sight.passes(count, me);
    let affordable = search.most_candidates / count.div_ceil(passes.count).max(1);
    let mut sums = Sums::default();
    let mut passes_made = 0;
    while passes_made < affordable.clamp(1, passes.count)
        && sums.neighbors + sums.on_my_spot <= sight.flock.crowd_limit
    {
        let candidates = search.candidates.iter().cloned().flatten();
        let sample = candidates
            .skip(passes.skip(passes_made))
            .step_by(passes.count);
        for rank in sample.filter(|rank| *rank != me) {
            let other = index.entry_at(rank);
            let offset = shortest(other.position - boid.position, index.period);
            if offset.length_squared() <= SAME_SPOT {
                sums.on_my_spot += 1;
            } else if offset.length_squared() < search.cutoff
                && sight.notices(boid, other, offset)
                && (search.sees)(offset)
            {
                sums.add_neighbor(sight, boid, other, offset);
                if let Some(signal) = signals.get(index.sorted.slots[rank] as usize) {
                    sums.heard += *signal;
                }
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
        let distance = squared.sqrt();
        let cosine = match unit(boid.velocity) {
            Vec3::ZERO => 1.0,
            heading => heading.dot(offset) / distance,
        };
        self.neighbors += 1;
        self.bearings += offset / distance;
        for_each_rule!(sight.rules, |kind, rule| {
            let window = sight.window(kind);
            if squared < sight.radius_squared(kind)
                && window.admits(squared, cosine)
                && let Some(term) = rule.term(&pair)
            {
                let falloff: f32 = (0..sight.rule(kind).falloff).map(|_| distance).product();
                self.totals[kind as usize] += term * window.fade(distance) / falloff;
                self.counts[kind as usize] += 1.0;
            }
        });
    }
}

/// A squared distance just beyond the last of the boids nearest to a point, among those of some ranks.
pub(super) fn last_of_nearest(
    index: &Index,
    sight: &Sight,
    point: Vec3,
    ranks: impl Iterator<Item = usize>,
) -> f32 {
    let wanted = sight.flock.nearest as usize;
    if wanted == 0 {
        return f32::INFINITY;
    }
    let nearest = &mut [f32::INFINITY; MOST_NEAREST][..wanted];
    for other in ranks.map(|rank| index.entry_at(rank)) {
        let squared = shortest(other.position - point, index.period).length_squared();
        if squared > SAME_SPOT && squared < nearest[wanted - 1] {
            nearest[wanted - 1] = squared;
            nearest.sort_unstable_by(f32::total_cmp);
        }
    }
    nearest[wanted - 1] * NEAREST_SLACK
}
