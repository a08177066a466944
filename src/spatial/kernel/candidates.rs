//! A block's candidates: as the runs that the index gives, and listed one by one.

use std::ops::Range;

use fearless_simd::{Simd, prelude::*};

/// The boids that may be a block's neighbours.
pub(super) struct Candidates {
    /// Of ranks.
    pub runs: Vec<Range<usize>>,
    /// Room for a list of ranks.
    pub ranks: Vec<u32>,
    /// The length of that list.
    pub length: usize,
}

impl Candidates {
    pub fn new() -> Self {
        Self {
            runs: Vec::with_capacity(1024),
            ranks: vec![0; 8192],
            length: 0,
        }
    }

    #[inline(always)]
    pub fn listed(&self) -> &[u32] {
        &self.ranks[..self.length]
    }

    #[inline(always)]
    pub fn make_room(&mut self, count: usize) {
        if self.ranks.len() < count {
            self.ranks.resize(count.next_power_of_two(), 0);
        }
    }

    /// Keeps the listed ranks that pass a test, with no branch on it. They are moved a vector at a
    /// time, as each read would otherwise wait for the write before it.
    #[inline(always)]
    pub fn retain<S: Simd>(&mut self, simd: S, is_kept: impl Fn(usize) -> bool) {
        self.make_room(self.length + S::u32s::LEN);
        let ranks = self.ranks.as_mut_slice();
        let mut kept = 0;
        for first in (0..self.length).step_by(S::u32s::LEN) {
            let some = &ranks[first..first + S::u32s::LEN];
            let mut bits = 0_u64;
            for (lane, rank) in some.iter().enumerate() {
                // Beyond the list lie ranks of earlier ones, which may be of a larger flock.
                if first + lane < self.length {
                    bits |= u64::from(is_kept(*rank as usize)) << lane;
                }
            }
            S::u32s::from_slice(simd, some)
                .compress(S::mask32s::from_bitmask(simd, bits))
                .store_slice(&mut ranks[kept..kept + S::u32s::LEN]);
            kept += bits.count_ones() as usize;
        }
        self.length = kept;
    }

    /// Lists every `stride`th of all `count` candidates, after the first `skip`.
    #[inline(always)]
    pub fn sample(&mut self, count: usize, mut skip: usize, stride: usize) {
        self.make_room(count.div_ceil(stride));
        let ranks = self.ranks.as_mut_slice();
        let mut listed = 0;
        for Range { start, end } in self.runs.iter().cloned() {
            let mut at = start + skip;
            while at < end {
                ranks[listed] = at as u32;
                listed += 1;
                at += stride;
            }
            // Counting on from run to run keeps a sample even.
            skip = at - end;
        }
        self.length = listed;
    }
}
