//! All pairs, written as plainly as the model reads. The other engines are tested against this.

use std::{ops::Range, sync::atomic::Ordering::Relaxed};

use bevy::prelude::*;

use super::{
    Index, Senses, Sight,
    senses::{NEAREST_SLACK, SAME_SPOT, Tally, turned},
};
use crate::{flock::MOST_NEAREST, model::bounds::shortest, rules::rule::unit};

pub(super) fn sense(index: &Index, sight: &Sight, ranks: Range<usize>, senses: &Senses) -> Tally {
    let mut tally = Tally::default();
    for rank in ranks {
        let (slot, (sensed, neighbors, shares_spot)) = (
            index.sorted.slots[rank] as usize,
            sense_one(index, sight, rank),
        );
        senses.crowds[slot].store(
            neighbors | if shares_spot { Senses::SHARES_SPOT } else { 0 },
            Relaxed,
        );
        (0..4).for_each(|rule| senses.store(rule, slot, sensed[rule]));
        tally.neighbors += u64::from(neighbors);
        tally.any_share_a_spot |= shares_spot;
    }
    tally
}

fn sense_one(index: &Index, sight: &Sight, me: usize) -> ([Vec3; 4], u32, bool) {
    let (flock, count, boid) = (sight.flock, index.count(), *index.entry_at(me));
    let heading = unit(boid.velocity);
    let horizon =
        (sight.reach * sight.reach).min(last_of_nearest(index, me, flock.nearest as usize));
    let (mut sums, mut counts) = ([Vec3::ZERO; 4], [0.0_f32; 4]);
    let (mut neighbors, mut on_my_spot, mut passes_made) = (0, 0, 0);
    let passes = sight.passes(count, me);
    while passes_made < passes.count
        && (passes_made == 0 || neighbors + on_my_spot <= flock.crowd_limit)
    {
        for other in (passes.skip(passes_made)..count)
            .step_by(passes.count)
            .filter(|other| *other != me)
        {
            let other = *index.entry_at(other);
            let offset = shortest(other.position - boid.position, index.period);
            let squared = offset.length_squared();
            on_my_spot += u32::from(squared <= SAME_SPOT);
            if squared <= SAME_SPOT || squared >= horizon || !sight.notices(&boid, &other, offset) {
                continue;
            }
            let distance = squared.sqrt();
            neighbors += 1;
            for (rule, quantity) in [-offset, other.velocity, offset].into_iter().enumerate() {
                if squared < sight.radii_squared[rule] {
                    sums[rule] += quantity / distance.powi(flock.rules()[rule].falloff as i32);
                    counts[rule] += 1.0;
                }
            }
            if squared < sight.radii_squared[3] && heading != Vec3::ZERO {
                let across = heading.cross(offset);
                let angle = across.length().atan2(heading.dot(offset));
                if angle < flock.view.cone {
                    sums[3] -= flock.view.gain * angle * unit(across);
                    counts[3] += 1.0;
                }
            }
        }
        passes_made += 1;
    }
    let whole_crowd = passes.count as f32 / passes_made as f32;
    let sensed = std::array::from_fn(|rule| match rule {
        _ if counts[rule] == 0.0 => Vec3::ZERO,
        3 => turned(boid.velocity, sums[3] * whole_crowd),
        _ if sight.takes_mean(rule) => sums[rule] / counts[rule],
        _ => sums[rule] * whole_crowd,
    });
    (
        sensed,
        (neighbors as f32 * whole_crowd) as u32,
        on_my_spot > 0,
    )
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
