//! A block's candidates: as the runs that the index gives, and listed one by one.

use std::ops::Range;

/// The boids that may be a block's neighbours.
pub(super) struct Candidates {
    /// Of ranks.
    pub runs: Vec<Range<usize>>,
    /// Room for a list of ranks.
    pub ranks: Vec<u32>,
}

impl Candidates {
    pub fn new() -> Self {
        Self {
            runs: Vec::with_capacity(1024),
            ranks: vec![0; 8192],
        }
    }

    #[inline(always)]
    pub fn make_room(&mut self, count: usize) {
        if self.ranks.len() < count {
            self.ranks.resize(count.next_power_of_two(), 0);
        }
    }

    /// Every `stride`th of all `count` candidates, after the first `skip`.
    #[inline(always)]
    pub fn sample(&mut self, count: usize, mut skip: usize, stride: usize) -> &[u32] {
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
        &ranks[..listed]
    }
}
