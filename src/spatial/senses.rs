//! What each boid of a flock found among its neighbours.

use std::{
    hint::black_box,
    ops::Range,
    sync::atomic::{AtomicU32, Ordering::Relaxed},
};

use bevy::prelude::*;

use super::prefetch::prefetch;
use crate::{model::batch::Batch, rules::RuleKind};

/// What each boid sensed, by slot.
///
/// Jobs write here and there among each other's slots, so the numbers are atomic. That is free.
#[derive(Default)]
pub(crate) struct Senses {
    /// A *record* for each boid, so that it is in one or two cache lines. First comes its number
    /// of neighbours, with [`Self::SHARES_SPOT`] set if another boid is on the same spot. Then come
    /// the bits of two or three numbers for each classic rule, and for the others if one is on.
    records: Vec<AtomicU32>,
    /// The length of a record.
    stride: usize,
    pub is_3d: bool,
    /// What each boid shows its neighbours in this step. It is empty if none shows anything.
    pub signals: Vec<Vec2>,
    /// The bits of the sum of its neighbours' signals.
    pub(super) heard: Vec<AtomicU32>,
    pub tally: Tally,
}

/// How many rules a record has room for.
#[inline(always)]
fn rules_held(has_extras: bool) -> usize {
    let is_held = |kind: RuleKind| has_extras || kind.is_classic();
    RuleKind::ALL
        .into_iter()
        .rposition(is_held)
        .map_or(0, |last| last + 1)
}

/// What many boids sensed together.
#[derive(Clone, Copy, Default)]
pub(crate) struct Tally {
    pub any_share_a_spot: bool,
    pub neighbors: u64,
}

impl Senses {
    pub(super) const SHARES_SPOT: u32 = 1 << 31;

    pub(super) fn resize(&mut self, boids: usize, is_3d: bool, is_on: impl Fn(RuleKind) -> bool) {
        self.is_3d = is_3d;
        let is_extra = |kind: RuleKind| !kind.is_classic() && is_on(kind);
        self.stride = 1 + rules_held(RuleKind::ALL.into_iter().any(is_extra)) * self.dimensions();
        self.records.resize_with(boids * self.stride, default);
        self.heard.resize_with(self.signals.len() * 2, default);
    }

    /// A copy with just the numbers of neighbours.
    pub fn counts_only(&self) -> Self {
        let crowds = self.records.iter().step_by(self.stride.max(1));
        Self {
            records: crowds.map(|it| it.load(Relaxed).into()).collect(),
            stride: 1,
            tally: self.tally,
            ..default()
        }
    }

    #[inline(always)]
    fn dimensions(&self) -> usize {
        2 + usize::from(self.is_3d)
    }

    /// Empty for a slot that has sensed nothing.
    #[inline(always)]
    fn record(&self, slot: usize) -> &[AtomicU32] {
        let first = slot * self.stride;
        self.records
            .get(first..first + self.stride)
            .unwrap_or_default()
    }

    /// Starts to fetch a record that is soon to be written.
    #[inline(always)]
    pub(super) fn prefetch(&self, slot: usize) {
        let first = self.records.as_ptr().wrapping_add(slot * self.stride);
        prefetch(first);
        prefetch(first.wrapping_add(self.stride).wrapping_sub(1));
    }

    /// Reads the records of some slots in order, which is far quicker than missing each cache line
    /// by itself.
    pub fn warm(&self, slots: Range<usize>) {
        let records = self.records.iter().take(slots.end * self.stride);
        let lines = records.skip(slots.start * self.stride).step_by(16);
        black_box(lines.fold(0, |any, bits| any | bits.load(Relaxed)));
    }

    #[inline(always)]
    pub fn get(&self, kind: RuleKind, slot: usize) -> Vec3 {
        let first = 1 + kind as usize * self.dimensions();
        let numbers = self.record(slot).get(first..first + self.dimensions());
        let number = |axis: usize| {
            let bits = numbers.and_then(|numbers| numbers.get(axis));
            bits.map_or(0.0, |bits| f32::from_bits(bits.load(Relaxed)))
        };
        Vec3::new(number(0), number(1), number(2))
    }

    /// [`Self::get`] of each rule, for slots that are counted from `base`.
    #[inline(always)]
    pub fn get_many<const MOST: usize>(
        &self,
        base: usize,
        slots: &[u16],
        sensed: &mut [Batch<MOST>; RuleKind::COUNT],
    ) {
        match (
            self.is_3d,
            self.stride > 1 + rules_held(false) * self.dimensions(),
        ) {
            (false, false) => self.read::<2, false, MOST>(base, slots, sensed),
            (false, true) => self.read::<2, true, MOST>(base, slots, sensed),
            (true, false) => self.read::<3, false, MOST>(base, slots, sensed),
            (true, true) => self.read::<3, true, MOST>(base, slots, sensed),
        }
    }

    #[inline(never)]
    fn read<const AXES: usize, const HAS_EXTRAS: bool, const MOST: usize>(
        &self,
        base: usize,
        slots: &[u16],
        sensed: &mut [Batch<MOST>; RuleKind::COUNT],
    ) {
        let stride = 1 + rules_held(HAS_EXTRAS) * AXES;
        let records = self.records.get(base * stride..);
        let records = records
            .filter(|_| self.stride == stride)
            .unwrap_or_default();
        for (at, slot) in (0..MOST).zip(slots) {
            let start = usize::from(*slot) * stride;
            let Some(record) = records.get(start..start + stride) else {
                *sensed = [Batch::ZERO; RuleKind::COUNT];
                return;
            };
            for rule in 0..rules_held(HAS_EXTRAS) {
                for axis in 0..AXES {
                    let bits = record[1 + rule * AXES + axis].load(Relaxed);
                    sensed[rule].0[axis][at] = f32::from_bits(bits);
                }
            }
        }
    }

    /// Writes a boid's record, given what it sensed for the rule of each number.
    #[inline(always)]
    pub(super) fn store<const IS_3D: bool, const HAS_EXTRAS: bool>(
        &self,
        slot: usize,
        crowd: u32,
        sensed: impl Fn(usize) -> Vec3,
    ) {
        let axes = 2 + usize::from(IS_3D);
        let record = self.record(slot);
        if record.len() <= rules_held(false) * axes {
            return;
        }
        record[0].store(crowd, Relaxed);
        for rule in 0..rules_held(HAS_EXTRAS) {
            let Some(numbers) = record.get(1 + rule * axes..1 + (rule + 1) * axes) else {
                break;
            };
            for (bits, number) in numbers.iter().zip(sensed(rule).to_array()) {
                bits.store(number.to_bits(), Relaxed);
            }
        }
    }

    #[inline(always)]
    fn crowd(&self, slot: usize) -> u32 {
        self.record(slot)
            .first()
            .map_or(0, |crowd| crowd.load(Relaxed))
    }

    #[inline(always)]
    pub fn neighbors(&self, slot: usize) -> u32 {
        self.crowd(slot) & !Self::SHARES_SPOT
    }

    #[inline]
    pub fn heard(&self, slot: usize) -> Vec2 {
        let numbers = self.heard.as_chunks::<2>().0.get(slot);
        numbers.map_or(Vec2::ZERO, |numbers| {
            numbers
                .each_ref()
                .map(|bits| f32::from_bits(bits.load(Relaxed)))
                .into()
        })
    }

    pub(super) fn store_heard(&self, slot: usize, heard: Vec2) {
        for (bits, number) in self.heard.iter().skip(slot * 2).zip(heard.to_array()) {
            bits.store(number.to_bits(), Relaxed);
        }
    }

    pub fn shares_a_spot(&self, slot: usize) -> bool {
        self.crowd(slot) & Self::SHARES_SPOT != 0
    }

    pub fn mean_neighbors(&self) -> f32 {
        let boids = self.records.len() / self.stride.max(1);
        (self.tally.neighbors as f64 / boids.max(1) as f64) as f32
    }
}
