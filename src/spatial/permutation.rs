//! Sorts each chunk of rows by band, which gives every boid its *slot*.
//!
//! Rows are in no spatial order, so going straight between rows and ranks would miss the cache for every boid,
//! once on the way in and once for each rule. A boid's slot is in the same chunk as its row, and a band is one
//! short run of slots in each chunk, so both halves of the way stay in cache.

use std::{cell::RefCell, ops::Range};

use fearless_simd::{Level, dispatch};

use super::{
    entry::Entry,
    layout::{Layout, MOST_BANDS},
    prefix_sum::exclusive_prefix_sum,
};
use crate::parallel::{CHUNK, Columns, Threads};

thread_local! {
    static BY_ROW: RefCell<(Vec<Entry>, Vec<u32>)> = const { RefCell::new((Vec::new(), Vec::new())) };
}

type BandStarts = [u16; MOST_BANDS + 1];

#[derive(Default)]
pub(super) struct Permutation {
    /// By row, counted from the start of its chunk.
    pub slots: Vec<u16>,
    /// By slot, counted from the start of its chunk.
    rows: Vec<u16>,
    /// For each chunk.
    band_starts: Vec<BandStarts>,
}

impl Permutation {
    /// Moves entries from their rows to their slots.
    pub fn rebuild(&mut self, entries: &mut [Entry], layout: &Layout, threads: Threads) {
        let count = entries.len();
        self.slots.resize(count, 0);
        self.rows.resize(count, 0);
        self.band_starts
            .resize(count.div_ceil(CHUNK), [0; MOST_BANDS + 1]);
        let chunks = (entries, &mut self.slots[..], &mut self.rows[..]).pieces(count, CHUNK);
        threads.each(
            chunks.zip(&mut self.band_starts),
            |((_, (entries, slots, rows)), starts)| {
                if layout.bands() == 1 {
                    starts[1] = entries.len() as u16;
                    slots
                        .iter_mut()
                        .zip(rows)
                        .zip(0..)
                        .for_each(|((slot, row), at)| (*slot, *row) = (at, at));
                    return;
                }
                BY_ROW.with_borrow_mut(|(by_row, cells)| {
                    by_row.clear();
                    by_row.extend_from_slice(entries);
                    cells.resize(entries.len(), 0);
                    dispatch!(Level::new(), _ => layout.number_cells(by_row, cells));
                    sort_by_band(cells, layout.band_bits, starts, slots);
                    for ((slot, entry), row) in slots.iter().zip(&*by_row).zip(0..) {
                        (entries[usize::from(*slot)], rows[usize::from(*slot)]) = (*entry, row);
                    }
                });
            },
        );
    }

    /// The slots of a band: a run in each chunk.
    #[inline(always)]
    pub fn band(&self, band: usize) -> impl Iterator<Item = Range<usize>> {
        self.band_starts
            .iter()
            .enumerate()
            .map(move |(chunk, starts)| {
                chunk * CHUNK + usize::from(starts[band])
                    ..chunk * CHUNK + usize::from(starts[band + 1])
            })
    }

    #[inline(always)]
    pub fn slot(&self, row: u32) -> Option<usize> {
        self.slots
            .get(row as usize)
            .map(|slot| row as usize / CHUNK * CHUNK + usize::from(*slot))
    }

    #[inline(always)]
    pub fn row(&self, slot: u32) -> u32 {
        slot / CHUNK as u32 * CHUNK as u32 + u32::from(self.rows[slot as usize])
    }
}

/// A stable counting sort.
fn sort_by_band(cells: &[u32], band_bits: u32, starts: &mut BandStarts, slots: &mut [u16]) {
    let band = |cell: &u32| (cell >> band_bits) as usize % MOST_BANDS;
    starts.fill(0);
    for (slot, cell) in slots.iter_mut().zip(cells) {
        *slot = starts[band(cell)];
        starts[band(cell)] += 1;
    }
    exclusive_prefix_sum(starts);
    slots
        .iter_mut()
        .zip(cells)
        .for_each(|(slot, cell)| *slot += starts[band(cell)]);
}
