//! The vectorised pass over neighbours.
//!
//! Each lane of a vector is one boid of a *block* of boids that lie together. The index gives the
//! runs of *candidates* that may be near the block, and each candidate is shown to all lanes at
//! once. So there are no ragged ends and no sums across lanes, and each boid adds up its neighbours
//! in the order of their ranks, whatever the width of the vectors.
//!
//! For each block:
//! 1. `block.rs` finds the candidates. For a flock that heeds only its nearest, `nearest.rs` first
//!    finds each lane's distance to the last of those, which then acts as its radius.
//! 2. `shortlist.rs` drops the candidates that no lane is near. With a crowd limit it does that
//!    to even samples of them, until each lane has seen enough.
//! 3. `passes.rs` shows each of the rest to every rule, or `detail.rs` does. If each lane heeds
//!    only a few, `picks.rs` mostly fetches just those instead.
//! 4. `sums.rs` writes what each rule sensed to each boid's slot.
//!
//! The kernel is compiled once for each instruction set, number of dimensions and *grade*, and a
//! flock runs the simplest grade that covers its settings. A grade is three constants:
//!
//! | constant | when true |
//! | --- | --- |
//! | `IS_PLAIN` | All rules share one radius and have their plain falloffs, and boids see all. |
//! | `HAS_EXTRAS` | There may be more than the classic rules: others, a field of view, or layers. |
//! | `IS_DETAILED` | There may also be windows, borders, zones, signals, picks. This covers all. |
//!
//! Everything below `dispatch!` or `vectorize` is inlined, as only there are vector instructions
//! enabled.

mod block;
mod candidates;
mod detail;
mod nearest;
mod passes;
mod picks;
mod ranking;
mod shortlist;
mod sums;

use std::{cell::RefCell, ops::Range};

use fearless_simd::{Level, Simd, dispatch};

use self::{
    block::{Block, MOST_PICKS, Period},
    candidates::Candidates,
    detail::Details,
};
use super::{
    index::Index,
    senses::{Senses, Tally},
    sight::Sight,
};
use crate::{
    model::lanes::boids_at_once,
    rules::{RuleKind, for_each_rule, neighbor_rule::NeighborRule},
};

thread_local! {
    static CANDIDATES: RefCell<Candidates> = RefCell::new(Candidates::new());
}

pub(super) fn sense(
    level: Level,
    index: &Index,
    sight: &Sight,
    ranks: Range<usize>,
    senses: &Senses,
) -> Tally {
    let sees_all = sight.least_cosine.is_none() && sight.layers.is_none();
    let mut is_plain = sees_all;
    let mut has_extras = !sees_all;
    for_each_rule!(sight.rules, |kind, rule| {
        if sight.is_on(kind) {
            is_plain &= suits_plain_grade(sight, kind, rule);
            has_extras |= !kind.is_classic();
        }
    });
    let picks = (1..=MOST_PICKS).contains(&(sight.flock.nearest as usize));
    let is_detailed = sight.is_detailed() || picks;
    let kernel = match (index.is_3d, is_plain, has_extras) {
        (false, ..) if is_detailed => dispatched::<false, false, true, true>,
        (true, ..) if is_detailed => dispatched::<true, false, true, true>,
        (false, true, false) => dispatched::<false, true, false, false>,
        (false, true, true) => dispatched::<false, true, true, false>,
        (false, false, false) => dispatched::<false, false, false, false>,
        (false, false, true) => dispatched::<false, false, true, false>,
        (true, true, false) => dispatched::<true, true, false, false>,
        (true, true, true) => dispatched::<true, true, true, false>,
        (true, false, false) => dispatched::<true, false, false, false>,
        (true, false, true) => dispatched::<true, false, true, false>,
    };
    CANDIDATES.with_borrow_mut(|candidates| kernel(level, index, sight, ranks, senses, candidates))
}

fn suits_plain_grade(sight: &Sight, kind: RuleKind, rule: &impl NeighborRule) -> bool {
    sight.radius_squared(kind) == sight.reach * sight.reach
        && sight.rule(kind).falloff == kind.plain_falloff()
        && rule.is_plain()
}

fn dispatched<
    const IS_3D: bool,
    const IS_PLAIN: bool,
    const HAS_EXTRAS: bool,
    const IS_DETAILED: bool,
>(
    level: Level,
    index: &Index,
    sight: &Sight,
    ranks: Range<usize>,
    senses: &Senses,
    candidates: &mut Candidates,
) -> Tally {
    dispatch!(level, simd => {
        sense_blocks::<_, IS_3D, IS_PLAIN, HAS_EXTRAS, IS_DETAILED>(
            simd, index, sight, ranks, senses, candidates,
        )
    })
}

#[inline(always)]
fn sense_blocks<
    S: Simd,
    const IS_3D: bool,
    const IS_PLAIN: bool,
    const HAS_EXTRAS: bool,
    const IS_DETAILED: bool,
>(
    simd: S,
    index: &Index,
    sight: &Sight,
    ranks: Range<usize>,
    senses: &Senses,
    candidates: &mut Candidates,
) -> Tally {
    let period = Period::new(index.period.unwrap_or_default());
    let heeds_nearest = sight.flock.nearest > 0;
    // A block's boids share their sample of a crowd.
    let block_size = boids_at_once::<S>(sight.flock.portable && sight.flock.crowd_limit > 0);
    let mut tally = Tally::default();
    let mut details = Details::new(simd);
    let mut first = ranks.start;
    let mut group_end = ranks.start;
    let mut likely_radius = if heeds_nearest {
        index.spacing_at(first)
    } else {
        0.0
    };
    while first < ranks.end {
        if first == group_end {
            group_end = index.group_end(first).min(ranks.end);
        }
        let end = group_end.min(first + block_size);
        for slot in &index.sorted.slots[first..end] {
            senses.prefetch(*slot as usize);
        }
        let mut block = Block::<S, IS_3D>::new(simd, index, sight, first..end, period);
        if heeds_nearest {
            likely_radius = block.narrow_to_nearest::<IS_DETAILED>(likely_radius, candidates);
        } else {
            block.find_candidates(sight.reach, candidates);
        }
        let (sums, whole_crowd) = block.add_up::<IS_PLAIN, HAS_EXTRAS, IS_DETAILED>(
            candidates,
            &mut details,
            &senses.signals,
        );
        block.report::<IS_PLAIN, HAS_EXTRAS, IS_DETAILED>(&sums, whole_crowd, senses, &mut tally);
        first = end;
    }
    tally
}

#[cfg(test)]
mod tests {
    use bevy::prelude::*;

    use super::{block::PAIRS_TRIED, *};
    use crate::{BoidState, Engine, Flock, Rule, parallel::Threads, spatial::Entry};

    const BOIDS: usize = 6000;

    fn pairs_for_each_boid(flock: &Flock, engine: Engine, place: fn(usize) -> Vec3) -> usize {
        let mut index = Index::default();
        let boids = (0..BOIDS).map(|id| Entry::new(flock, place(id), Vec3::Y));
        index.entries.extend(boids);
        index.rebuild(flock, engine, Threads(1));
        PAIRS_TRIED.set(0);
        index.sense(&Sight::new(flock, 0), &mut Senses::default(), Threads(1));
        PAIRS_TRIED.get() / BOIDS
    }

    /// The boids of a block are then so far apart that their squares round by more than a radius.
    #[test]
    fn no_neighbour_is_dropped_in_a_thin_flock() {
        for (depth, engine) in [0.0, 1e6]
            .into_iter()
            .flat_map(|it| [(it, Engine::Grid), (it, Engine::Tree)])
        {
            let flock = Flock::new_3d(1e6, 1e6, depth);
            let mut index = Index::default();
            for id in 0..500 {
                let place = BoidState::born(&flock, &flock.start, id).position;
                let pair = [place, place + Vec3::X * flock.reach() * 0.99];
                index
                    .entries
                    .extend(pair.map(|place| Entry::new(&flock, place, Vec3::Y)));
            }
            index.rebuild(&flock, engine, Threads(1));
            let mut senses = Senses::default();
            index.sense(&Sight::new(&flock, 0), &mut senses, Threads(1));
            assert_eq!(senses.tally.neighbors, 1000, "{engine} {depth}");
        }
    }

    #[test]
    fn no_way_of_bunching_gets_round_the_crowd_limit() {
        let line: fn(usize) -> Vec3 = |id| Vec3::X * id as f32 * 1e-3;
        let one_spot = |_| Vec3::ZERO;
        let two_spots = |id| Vec3::X * (id % 2) as f32;
        for depth in [0.0, 1e6] {
            let flock = Flock::new_3d(1e6, 1e6, depth).with_crowd_limit(16);
            let blind = flock.clone().with_field_of_view(0.0);
            let unlimited = Rule::new(f32::INFINITY, 1.0);
            let nearest = flock.clone().with_nearest(7).with_cohesion(unlimited);
            for (name, flock, place) in [
                ("crowd", &flock, line),
                ("unseen crowd", &blind, line),
                ("nearest on one spot", &nearest, one_spot),
                ("nearest on two spots", &nearest, two_spots),
            ] {
                for engine in [Engine::Grid, Engine::Tree] {
                    let pairs = pairs_for_each_boid(flock, engine, place);
                    // 64 times the limit, to find the nearest and again to sense them.
                    assert!(
                        (16..=2 * 1024).contains(&pairs),
                        "{name} on {engine}: {pairs}"
                    );
                }
            }
        }
    }
}
