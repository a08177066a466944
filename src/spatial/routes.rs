//! The way back from slots to rows.
//!
//! Rows are in no spatial order, so fetching a result by slot would miss the cache for every boid
//! and every rule. Instead each *piece* of slots stores its results sorted by *bucket* of rows, at
//! a *berth*. Reading a bucket's results then takes one short run from each piece.

use crate::parallel::{Columns, Threads};

const BUCKETS: usize = 128;

#[derive(Default)]
pub(super) struct Routes {
    /// The number of slots in a piece.
    pub piece: usize,
    /// By slot: its berth, counted from the start of its piece.
    pub berth_in_piece: Vec<u16>,
    /// By row.
    pub berths: Vec<u32>,
    /// By berth.
    rows: Vec<u32>,
    /// For each piece, where each bucket begins in it.
    starts: Vec<[u16; BUCKETS + 1]>,
}

impl Routes {
    pub fn rebuild(&mut self, rows_by_slot: &[u32], threads: Threads) {
        let count = rows_by_slot.len();
        let bucket_size = count.div_ceil(BUCKETS).next_power_of_two();
        // Many pieces, because a crowded one can cost a hundred times an empty one.
        let piece = bucket_size.clamp(512, 8192);
        self.piece = piece;
        self.berth_in_piece.resize(count, 0);
        self.berths.resize(count, 0);
        self.rows.resize(count, 0);
        self.starts.resize(count.div_ceil(piece), [0; BUCKETS + 1]);

        let pieces = (rows_by_slot, &mut self.berth_in_piece[..], &mut self.rows[..]).pieces(count, piece);
        threads.each(pieces.zip(&mut self.starts), |((_, (by_slot, berths, by_berth)), starts)| {
            file(by_slot, bucket_size.ilog2(), starts, |slot, berth| {
                berths[slot] = berth;
                by_berth[usize::from(berth)] = by_slot[slot];
            });
        });
        let (rows, starts) = (&self.rows, &self.starts);
        threads.each(self.berths.chunks_mut(bucket_size).enumerate(), |(bucket, berths)| {
            for (first, starts) in (0..).step_by(piece).zip(starts) {
                let run = first + usize::from(starts[bucket])..first + usize::from(starts[bucket + 1]);
                for (berth, row) in (run.start as u32..).zip(&rows[run]) {
                    berths[*row as usize & (bucket_size - 1)] = berth;
                }
            }
        });
    }
}

/// A stable counting sort of keys by their bits above `shift`. It tells `place` where each key goes.
#[inline]
pub(super) fn file<const ENDS: usize>(
    keys: &[u32],
    shift: u32,
    starts: &mut [u16; ENDS],
    mut place: impl FnMut(usize, u16),
) {
    let group = |key: u32| (key >> shift) as usize % (ENDS - 1);
    starts.fill(0);
    keys.iter().for_each(|&key| starts[group(key) + 1] += 1);
    (1..ENDS).for_each(|group| starts[group] += starts[group - 1]);
    let mut next = *starts;
    for (at, &key) in keys.iter().enumerate() {
        place(at, next[group(key)]);
        next[group(key)] += 1;
    }
}
