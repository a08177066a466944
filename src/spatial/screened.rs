//! Senses again, a pair at a time, for the boids that are near a wall which blocks sight. The
//! kernel's results stand for all others.

use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use bevy::prelude::*;

use super::{
    brute::{self, Search},
    index::Index,
    neighbor_pass::FEW,
    neighbors::Candidates,
    senses::Senses,
    sight::Sight,
};
use crate::parallel::Threads;

const PIECE: usize = 512;

pub(crate) trait Screens: Sync {
    /// Nothing within this distance of a point is hidden from it. It is at most `radius`.
    fn clearance(&self, point: Vec3, radius: f32) -> f32;

    fn hides(&self, from: Vec3, offset: Vec3) -> bool;
}

impl Index {
    pub fn sense_past(
        &self,
        screens: &impl Screens,
        sight: &Sight,
        senses: &mut Senses,
        threads: Threads,
    ) {
        let count = self.count();
        let threads = if count > FEW { threads } else { Threads(1) };
        let gained = AtomicI64::new(0);
        threads.each((0..count).step_by(PIECE), |first| {
            let mut candidates = Candidates::new();
            for rank in first..count.min(first + PIECE) {
                let position = self.entry_at(rank).position;
                let cutoff = self.cutoff(sight, position, &mut candidates);
                let clear = screens.clearance(position, cutoff.sqrt());
                if clear >= cutoff.sqrt() {
                    continue;
                }
                self.find_candidates(position, cutoff.sqrt(), &mut candidates);
                let search = Search {
                    candidates: &candidates,
                    most_candidates: sight.most_candidates(),
                    cutoff,
                    sees: |offset: Vec3| {
                        offset.length() < clear || !screens.hides(position, offset)
                    },
                };
                let slot = self.sorted.slots[rank] as usize;
                let before = senses.neighbors(slot);
                let now = brute::sense_one(self, sight, rank, &search, senses).neighbors;
                gained.fetch_add(now as i64 - i64::from(before), Relaxed);
            }
        });
        let tally = &mut senses.tally;
        tally.neighbors = tally.neighbors.saturating_add_signed(gained.into_inner());
    }
}
