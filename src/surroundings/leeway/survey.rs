//! Finds leeways in the order of the index, for a vector of boids that lie together. They share one
//! look into the bins, and one sample of a surface serves several.

use std::{
    ops::Range,
    sync::atomic::{AtomicU32, Ordering::Relaxed},
};

use bevy::prelude::*;
use fearless_simd::{Simd, prelude::*};
use smallvec::SmallVec;

use crate::{
    model::{
        bounds::per_period,
        lanes::{Lanes, splat},
    },
    spatial::{Extent, Index},
    surroundings::{
        nearby::Nearby,
        prop::{Change, Kind, Prop},
    },
};

/// Boids that lie among more props than this are so far apart that each had better look for itself.
const MOST_PROPS: usize = 64;

/// Far more than the rounding of a distance, as a share of it.
const SLACK: f32 = 1e-5;

pub(super) struct Survey<'a> {
    pub nearby: &'a Nearby,
    pub index: &'a Index,
    /// A little over a boid's usual longest step. More room than this is of no use to it.
    pub range: f32,
    pub rooms: &'a [AtomicU32],
}

impl Survey<'_> {
    #[inline(always)]
    pub fn measure<S: Simd>(&self, simd: S, ranks: Range<usize>) {
        for first in ranks.clone().step_by(S::f32s::LEN) {
            let block = first..ranks.end.min(first + S::f32s::LEN);
            let (slots, boids) = self.index.ranked_lanes(simd, block);
            let rooms = self.rooms_of(simd, boids);
            for (slot, room) in slots.iter().zip(rooms.as_slice()) {
                self.rooms[*slot as usize].store(room.to_bits(), Relaxed);
            }
        }
    }

    #[inline(always)]
    fn rooms_of<S: Simd>(&self, simd: S, boids: Lanes<S, true>) -> S::f32s {
        let mut props = SmallVec::<[&Prop; MOST_PROPS]>::new();
        let Extent { low, high } = Extent::of_lanes(boids).grown(self.range);
        let are_few = self.nearby.between(low, high).all(|prop| {
            props.push(prop);
            props.len() < MOST_PROPS
        });
        if !are_few {
            return splat(simd, -0.0);
        }
        let mut least = splat(simd, self.range);
        let mut is_steered = S::mask32s::splat(simd, false);
        for &prop in &props {
            if prop.is_pull() {
                is_steered = S::mask32s::splat(simd, true);
            } else if prop.kind != Kind::Perch {
                let outer = room_to_bound(simd, prop, boids);
                let room = sampled_room(simd, prop, boids, outer, prop.reach.max(self.range));
                if prop.can_be_wall() {
                    is_steered |= room.simd_le(prop.reach);
                }
                // Only its bound is known to hold it throughout the step.
                least = least.min(if prop.change == Change::Moved {
                    outer
                } else {
                    room
                });
            }
        }
        let least = least.simd_gt(0.0).select(least, splat(simd, 0.0));
        is_steered.select(-least, least)
    }
}

/// How far each boid is from the ball that holds a prop.
#[inline(always)]
fn room_to_bound<S: Simd>(simd: S, prop: &Prop, boids: Lanes<S, true>) -> S::f32s {
    let mut offset = boids.minus(Lanes::splat(simd, prop.pose.centre));
    let mut bound = prop.bound;
    if prop.period != Vec3::ZERO {
        let inverse = Lanes::splat(simd, per_period(prop.period));
        offset = offset.shortest(Lanes::splat(simd, prop.period), inverse);
        bound += prop.period.max_element() * SLACK;
    }
    offset.dot(offset).sqrt() * (1.0 - SLACK) - bound
}

/// Raises each boid's least `room` to a prop, until it is more than `enough` or has been sampled.
#[inline(always)]
fn sampled_room<S: Simd>(
    simd: S,
    prop: &Prop,
    boids: Lanes<S, true>,
    mut room: S::f32s,
    enough: f32,
) -> S::f32s {
    // A ball is its own bound, and a sample does not see far across the world's edge.
    if prop.pose.form.is_ball() && prop.kind != Kind::Container || prop.period != Vec3::ZERO {
        return room;
    }
    let mut unsure = room.simd_le(enough).to_bitmask();
    while unsure != 0 {
        let point = boids.get(unsure.trailing_zeros() as usize);
        let offset = boids.minus(Lanes::splat(simd, point));
        let distance = offset.dot(offset).sqrt() * (1.0 + SLACK);
        room = room.max(splat(simd, room_at(prop, point)) - distance);
        unsure &= (unsure - 1) & room.simd_le(enough).to_bitmask();
    }
    room
}

/// Negative for a boid that is on the wrong side of an obstacle, or in a zone.
fn room_at(prop: &Prop, point: Vec3) -> f32 {
    if prop.is_zone() {
        prop.surface(point).room
    } else {
        prop.clearance(point) - prop.pose.form.padding()
    }
}
