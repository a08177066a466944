//! Sorts each chunk of rows by band, which gives every boid its *berth*.
//!
//! Rows are in no spatial order, so going straight between rows and slots would miss the cache for every boid,
//! once on the way in and once for each rule. A boid's berth is in the same chunk as its row, and a band is one
//! short run of berths in each chunk, so both halves of the way stay in cache.

use std::{cell::RefCell, ops::Range};

use fearless_simd::{Level, dispatch};

use super::{
    Entry,
    layout::{Layout, MOST_BANDS},
};
use crate::parallel::{CHUNK, Columns, Threads};

thread_local! {
    static UNFILED: RefCell<(Vec<Entry>, Vec<u32>)> = const { RefCell::new((Vec::new(), Vec::new())) };
}

type BandStarts = [u16; MOST_BANDS + 1];

#[derive(Default)]
pub(super) struct Filing {
    /// By row, counted from the start of its chunk.
    pub berths: Vec<u16>,
    /// By berth, counted from the start of its chunk.
    rows: Vec<u16>,
    /// For each chunk.
    band_starts: Vec<BandStarts>,
}

impl Filing {
    /// Moves entries from their rows to their berths.
    pub fn rebuild(&mut self, entries: &mut [Entry], layout: &Layout, threads: Threads) {
        let count = entries.len();
        self.berths.resize(count, 0);
        self.rows.resize(count, 0);
        self.band_starts
            .resize(count.div_ceil(CHUNK), [0; MOST_BANDS + 1]);
        let chunks = (entries, &mut self.berths[..], &mut self.rows[..]).pieces(count, CHUNK);
        threads.each(
            chunks.zip(&mut self.band_starts),
            |((_, (entries, berths, rows)), starts)| {
                if layout.bands() == 1 {
                    starts[1] = entries.len() as u16;
                    berths
                        .iter_mut()
                        .zip(rows)
                        .zip(0..)
                        .for_each(|((berth, row), at)| (*berth, *row) = (at, at));
                    return;
                }
                UNFILED.with_borrow_mut(|(unfiled, cells)| {
                    unfiled.clear();
                    unfiled.extend_from_slice(entries);
                    cells.resize(entries.len(), 0);
                    dispatch!(Level::new(), _ => layout.number_cells(unfiled, cells));
                    sort_by_band(cells, layout.band_bits, starts, berths);
                    for ((berth, entry), row) in berths.iter().zip(&*unfiled).zip(0..) {
                        (entries[usize::from(*berth)], rows[usize::from(*berth)]) = (*entry, row);
                    }
                });
            },
        );
    }

    /// The berths of a band: a run in each chunk.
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
    pub fn berth(&self, row: u32) -> Option<usize> {
        self.berths
            .get(row as usize)
            .map(|berth| row as usize / CHUNK * CHUNK + usize::from(*berth))
    }

    #[inline(always)]
    pub fn row(&self, berth: u32) -> u32 {
        berth / CHUNK as u32 * CHUNK as u32 + u32::from(self.rows[berth as usize])
    }
}

/// A stable counting sort.
fn sort_by_band(cells: &[u32], band_bits: u32, starts: &mut BandStarts, berths: &mut [u16]) {
    let band = |cell: &u32| (cell >> band_bits) as usize % MOST_BANDS;
    starts.fill(0);
    for (berth, cell) in berths.iter_mut().zip(cells) {
        *berth = starts[band(cell)];
        starts[band(cell)] += 1;
    }
    starts
        .iter_mut()
        .fold(0, |start, entry| start + std::mem::replace(entry, start));
    berths
        .iter_mut()
        .zip(cells)
        .for_each(|(berth, cell)| *berth += starts[band(cell)]);
}
