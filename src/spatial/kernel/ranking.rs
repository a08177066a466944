//! Keeps the smallest of many distances, in each lane.

use fearless_simd::{Simd, prelude::*};

use crate::model::lanes::splat;

/// Up to this many distances are kept in registers.
pub(super) const FEW: usize = 8;

/// The smallest positive numbers so far in each lane, in order.
pub(super) struct Ranking<S: Simd, const ROOM: usize> {
    /// Those that are not wanted come first and hold zero, which nothing displaces.
    pub places: [S::f32s; ROOM],
    first_wanted: usize,
}

impl<S: Simd, const ROOM: usize> Ranking<S, ROOM> {
    #[inline(always)]
    pub fn new(simd: S, wanted: usize, far: f32) -> Self {
        let first_wanted = ROOM.saturating_sub(wanted);
        let mut places = [splat(simd, 0.0); ROOM];
        for (number, place) in places.iter_mut().enumerate() {
            *place = splat(simd, if number < first_wanted { 0.0 } else { far });
        }
        Self {
            places,
            first_wanted,
        }
    }

    /// As in an insertion sort, but each place needs only the old list, so none waits for another.
    #[inline(always)]
    pub fn insert(&mut self, number: S::f32s) {
        if ROOM > FEW && number.simd_lt(self.places[ROOM - 1]).all_false() {
            return;
        }
        let first = if ROOM > FEW { self.first_wanted } else { 0 };
        let mut before = number;
        for held in &mut self.places[first..] {
            let displaced = held.max(number);
            // Positive numbers are in the order of their bits, and integers have other ports.
            *held = held
                .bitcast::<S::i32s>()
                .min(before.bitcast::<S::i32s>())
                .bitcast();
            before = displaced;
        }
    }
}
