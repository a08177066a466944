//! What each boid of a flock found among its neighbours.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use bevy::prelude::*;

use crate::rules::RuleKind;

/// What each boid sensed, by slot.
///
/// Jobs write here and there among each other's slots, so the columns are atomic. That is free.
#[derive(Default)]
pub(crate) struct Senses {
    /// For each rule that is on, the bits of two or three numbers a boid.
    sensed: [Vec<AtomicU32>; RuleKind::COUNT],
    pub is_3d: bool,
    /// The number of neighbours, with [`Self::SHARES_SPOT`] set if another boid is on the same
    /// spot.
    pub(super) crowds: Vec<AtomicU32>,
    /// What each boid shows its neighbours in this step. It is empty if none shows anything.
    pub signals: Vec<Vec2>,
    /// The bits of the sum of its neighbours' signals.
    pub(super) heard: Vec<AtomicU32>,
    pub tally: Tally,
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
        self.crowds.resize_with(boids, default);
        self.heard.resize_with(self.signals.len() * 2, default);
        for kind in RuleKind::ALL {
            let numbers = if is_on(kind) {
                boids * self.dimensions()
            } else {
                0
            };
            self.sensed[kind as usize].resize_with(numbers, default);
        }
    }

    /// A copy with just the numbers of neighbours.
    pub fn counts_only(&self) -> Self {
        Self {
            crowds: self
                .crowds
                .iter()
                .map(|it| it.load(Relaxed).into())
                .collect(),
            tally: self.tally,
            ..default()
        }
    }

    #[inline(always)]
    pub fn dimensions(&self) -> usize {
        2 + usize::from(self.is_3d)
    }

    /// Empty for a rule that is off.
    #[inline(always)]
    pub fn column(&self, kind: RuleKind) -> &[AtomicU32] {
        &self.sensed[kind as usize]
    }

    #[inline(always)]
    fn numbers(&self, kind: RuleKind, slot: usize) -> &[AtomicU32] {
        let first = slot * self.dimensions();
        self.column(kind)
            .get(first..first + self.dimensions())
            .unwrap_or_default()
    }

    #[inline(always)]
    pub fn get(&self, kind: RuleKind, slot: usize) -> Vec3 {
        let numbers = self.numbers(kind, slot);
        let number = |axis: usize| {
            numbers
                .get(axis)
                .map_or(0.0, |bits| f32::from_bits(bits.load(Relaxed)))
        };
        Vec3::new(number(0), number(1), number(2))
    }

    pub(super) fn store(&self, kind: RuleKind, slot: usize, sensed: Vec3) {
        for (bits, number) in self.numbers(kind, slot).iter().zip(sensed.to_array()) {
            bits.store(number.to_bits(), Relaxed);
        }
    }

    #[inline(always)]
    pub fn neighbors(&self, slot: usize) -> u32 {
        self.crowds
            .get(slot)
            .map_or(0, |crowd| crowd.load(Relaxed) & !Self::SHARES_SPOT)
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
        self.crowds
            .get(slot)
            .is_some_and(|crowd| crowd.load(Relaxed) & Self::SHARES_SPOT != 0)
    }

    pub fn mean_neighbors(&self) -> f32 {
        (self.tally.neighbors as f64 / self.crowds.len().max(1) as f64) as f32
    }
}
