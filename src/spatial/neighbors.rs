//! The neighbours of one boid, a pair at a time.

use std::ops::Range;

use bevy::prelude::*;
use smallvec::SmallVec;

use super::{
    brute,
    entry::Entry,
    extent::Extent,
    index::Index,
    sight::{SAME_SPOT, Sight},
};
use crate::model::bounds::shortest;

/// Runs of ranks.
pub(super) type Candidates = SmallVec<[Range<usize>; 18]>;

impl Index {
    /// Visits the row of each boid that one senses but for walls, and the offset to it. Of a crowd
    /// that is too great to look through, it visits an even sample.
    pub fn neighbors_of(&self, boid: &Entry, sight: &Sight, mut visit: impl FnMut(u32, Vec3)) {
        let mut candidates = Candidates::new();
        let cutoff = self.cutoff(sight, boid.position, &mut candidates);
        self.find_candidates(boid.position, cutoff.sqrt(), &mut candidates);
        let count: usize = candidates.iter().map(Range::len).sum();
        let stride = count.div_ceil(sight.most_candidates()).max(1);
        for rank in candidates.into_iter().flatten().step_by(stride) {
            let other = self.entry_at(rank);
            let offset = shortest(other.position - boid.position, self.period);
            let squared = offset.length_squared();
            if squared > SAME_SPOT && squared < cutoff && sight.notices(boid, other, offset) {
                visit(self.permutation.row(self.sorted.slots[rank]), offset);
            }
        }
    }

    pub(super) fn find_candidates(&self, point: Vec3, radius: f32, candidates: &mut Candidates) {
        candidates.clear();
        let widest = self.extent.size().length() * 1.001 + 1e-6;
        self.near(Extent::point(point), radius.min(widest), |run| {
            candidates.push(run)
        });
    }

    /// The squared distance below which a boid can be a neighbour of one at a place.
    pub(super) fn cutoff(&self, sight: &Sight, position: Vec3, candidates: &mut Candidates) -> f32 {
        let mut last = f32::INFINITY;
        if sight.flock.nearest > 0 {
            for radius in self.growing_radii(position, sight.reach) {
                self.find_candidates(position, radius, candidates);
                let count: usize = candidates.iter().map(Range::len).sum();
                let stride = count.div_ceil(sight.most_candidates()).max(1);
                let sample = candidates.iter().cloned().flatten().step_by(stride);
                last = brute::last_of_nearest(self, sight, position, sample);
                if last <= radius * radius || stride > 1 {
                    break;
                }
            }
        }
        last.min(sight.reach * sight.reach)
    }
}
