//! What a survey has found for each boid, by slot.
//!
//! Jobs write here and there among each other's slots, so the numbers are atomic. That is free.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use bevy::prelude::*;
use fearless_simd::{Simd, prelude::*};

use crate::model::lanes::{Lanes, splat};

// These take the place of the last bits of a room.
const NEEDS_STEERING: u32 = 1;
const IS_PUSHED: u32 = 2;
const FLAGS: u32 = NEEDS_STEERING | IS_PUSHED;

/// For a vector of boids.
pub(super) struct Findings<S: Simd> {
    /// How far each can go and meet nothing.
    pub room: S::f32s,
    /// Whether a prop may steer it, in a way that is still to be worked out.
    pub needs_steering: S::mask32s,
    /// Whether `push` is all that props do to it.
    pub is_pushed: S::mask32s,
    pub push: Lanes<S, true>,
}

impl<S: Simd> Findings<S> {
    #[inline(always)]
    pub fn unknown(simd: S) -> Self {
        Self {
            room: splat(simd, 0.0),
            needs_steering: S::mask32s::splat(simd, true),
            is_pushed: S::mask32s::splat(simd, false),
            push: Lanes::splat(simd, Vec3::ZERO),
        }
    }
}

/// For one boid.
#[derive(Clone, Copy)]
pub(super) struct Finding(u32);

impl Finding {
    #[inline(always)]
    pub fn room(self) -> f32 {
        f32::from_bits(self.0 & !FLAGS)
    }

    #[inline(always)]
    pub fn is_steered(self) -> bool {
        self.0 & FLAGS != 0
    }
}

#[derive(Default)]
pub(in crate::surroundings) struct Leeway {
    /// A little over a boid's usual longest step. More room than this is of no use to it.
    pub(super) range: f32,
    findings: Vec<AtomicU32>,
    pushes: Vec<[AtomicU32; 3]>,
}

impl Leeway {
    /// As for boids that have nothing within `range`.
    pub(super) fn reset(&mut self, boids: usize, range: f32, has_pushes: bool) {
        self.range = range;
        self.findings.clear();
        self.findings
            .resize_with(boids, || (range.to_bits() & !FLAGS).into());
        self.pushes
            .resize_with(if has_pushes { boids } else { 0 }, default);
    }

    #[inline(always)]
    pub(super) fn store<S: Simd>(&self, slots: &[u32], found: &Findings<S>) {
        let needs_steering: S::u32s = found.needs_steering.to_vector().bitcast();
        let is_pushed: S::u32s = found.is_pushed.to_vector().bitcast();
        let flags = (needs_steering & NEEDS_STEERING) | (is_pushed & IS_PUSHED);
        let findings = (found.room.bitcast::<S::u32s>() & !FLAGS) | flags;
        for (slot, finding) in slots.iter().zip(findings.as_slice()) {
            self.findings[*slot as usize].store(*finding, Relaxed);
        }
        if found.is_pushed.any_true() {
            for (lane, slot) in slots.iter().enumerate() {
                let push = found.push.get(lane).to_array();
                for (bits, number) in self.pushes[*slot as usize].iter().zip(push) {
                    bits.store(number.to_bits(), Relaxed);
                }
            }
        }
    }

    /// A boid that is newer than the index has no room, and may be steered.
    #[inline(always)]
    pub(super) fn finding(&self, slot: usize) -> Finding {
        let bits = self.findings.get(slot);
        Finding(bits.map_or(NEEDS_STEERING, |bits| bits.load(Relaxed)))
    }

    /// All that props do to a boid, if the survey has worked that out.
    #[inline(always)]
    pub fn push(&self, slot: usize) -> Option<Vec3> {
        let is_pushed = self.finding(slot).0 & IS_PUSHED != 0;
        let [x, y, z] = self.pushes.get(slot).filter(|_| is_pushed)?;
        let number = |bits: &AtomicU32| f32::from_bits(bits.load(Relaxed));
        Some(Vec3::new(number(x), number(y), number(z)))
    }
}
