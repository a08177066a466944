//! The first level of the sort: orders each chunk of rows by band, which gives every boid its slot.
//!
//! Rows are in no spatial order, so going straight between rows and ranks would miss the cache for
//! every boid, once on the way in and once for each rule. A boid's slot is in the same chunk as its
//! row, and a band is one short run of slots in each chunk, so both halves of the way stay in
//! cache.

use std::{cell::RefCell, ops::Range};

use fearless_simd::{Level, dispatch};

use super::{
    entry::Entry,
    layout::{Layout, MOST_BANDS},
    prefix_sum::exclusive_prefix_sum,
};
use crate::parallel::{CHUNK, Columns, Threads};

thread_local! {
    static SCRATCH: RefCell<Scratch> = const {
        RefCell::new(Scratch {
            entries: Vec::new(),
            cells: Vec::new(),
        })
    };
}

/// The chunk that a thread is sorting, by row.
struct Scratch {
    entries: Vec<Entry>,
    cells: Vec<u32>,
}

/// The first slot of each band in a chunk, counted from the chunk's start, and then its length.
type BandStarts = [u16; MOST_BANDS + 1];

/// Writes the entries from a row on.
pub(crate) type ReadRows<'a> = dyn Fn(usize, &mut [Entry]) + Sync + 'a;

/// Maps rows to slots and back.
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
    /// Moves entries to their slots: from their rows, unless there is a way to `read` them.
    pub fn rebuild(
        &mut self,
        entries: &mut [Entry],
        read: Option<&ReadRows>,
        layout: &Layout,
        threads: Threads,
    ) {
        let count = entries.len();
        self.slots.resize(count, 0);
        self.rows.resize(count, 0);
        self.band_starts
            .resize(count.div_ceil(CHUNK), [0; MOST_BANDS + 1]);
        let columns = (entries, &mut self.slots[..], &mut self.rows[..]);
        let chunks = columns.pieces(count, CHUNK).zip(&mut self.band_starts);
        threads.each(chunks, |((first, (entries, slots, rows)), band_starts)| {
            let chunk = Chunk {
                entries,
                slots,
                rows,
                band_starts,
            };
            if layout.bands() == 1 {
                if let Some(read) = read {
                    read(first, chunk.entries);
                }
                return chunk.keep_order();
            }
            SCRATCH.with_borrow_mut(|scratch| {
                scratch
                    .entries
                    .resize(chunk.entries.len(), Entry::default());
                match read {
                    Some(read) => read(first, &mut scratch.entries),
                    None => scratch.entries.copy_from_slice(chunk.entries),
                }
                chunk.sort(layout, scratch);
            });
        });
    }

    /// The slots of a band: a run in each chunk.
    #[inline(always)]
    pub fn band(&self, band: usize) -> impl Iterator<Item = Range<usize>> {
        let chunks = self.band_starts.iter().enumerate();
        chunks.map(move |(chunk, starts)| {
            let first = chunk * CHUNK;
            first + usize::from(starts[band])..first + usize::from(starts[band + 1])
        })
    }

    #[inline(always)]
    pub fn slot(&self, row: u32) -> Option<usize> {
        let in_chunk = *self.slots.get(row as usize)?;
        let chunk_start = row as usize / CHUNK * CHUNK;
        Some(chunk_start + usize::from(in_chunk))
    }

    #[inline(always)]
    pub fn row(&self, slot: u32) -> u32 {
        let in_chunk = self.rows[slot as usize];
        let chunk_start = slot / CHUNK as u32 * CHUNK as u32;
        chunk_start + u32::from(in_chunk)
    }
}

/// One job: a chunk's entries, and its part of the permutation.
struct Chunk<'a> {
    entries: &'a mut [Entry],
    slots: &'a mut [u16],
    rows: &'a mut [u16],
    band_starts: &'a mut BandStarts,
}

impl Chunk<'_> {
    /// With only one band, each boid's slot is its row.
    fn keep_order(self) {
        self.band_starts[1] = self.entries.len() as u16;
        for ((slot, row), place) in self.slots.iter_mut().zip(self.rows).zip(0..) {
            *slot = place;
            *row = place;
        }
    }

    fn sort(self, layout: &Layout, scratch: &mut Scratch) {
        let Scratch {
            entries: by_row,
            cells,
        } = scratch;
        cells.resize(self.entries.len(), 0);
        dispatch!(Level::new(), _ => layout.number_cells(by_row, cells));
        sort_by_band(cells, layout.band_bits, self.band_starts, self.slots);
        // Writing in order is far quicker than missing each cache line by itself.
        self.entries.fill(Entry::default());
        for ((&slot, &entry), row) in self.slots.iter().zip(&*by_row).zip(0..) {
            self.entries[usize::from(slot)] = entry;
            self.rows[usize::from(slot)] = row;
        }
    }
}

/// A stable counting sort, which finds each row's slot and each band's start.
fn sort_by_band(cells: &[u32], band_bits: u32, starts: &mut BandStarts, slots: &mut [u16]) {
    // The remainder changes nothing, but spares a bounds check.
    let band = |cell: &u32| (cell >> band_bits) as usize % MOST_BANDS;
    starts.fill(0);
    // Counting a band also gives each of its boids a place within it.
    for (slot, cell) in slots.iter_mut().zip(cells) {
        *slot = starts[band(cell)];
        starts[band(cell)] += 1;
    }
    exclusive_prefix_sum(starts);
    for (slot, cell) in slots.iter_mut().zip(cells) {
        *slot += starts[band(cell)];
    }
}
