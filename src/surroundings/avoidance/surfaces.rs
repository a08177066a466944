//! The surface of a solid shape, as a vector of boids sees it. `pose.rs` does the same for one.

use bevy::prelude::*;
use fearless_simd::{Simd, prelude::*};

use crate::{
    model::{
        lanes::{Lanes, splat},
        math::TINY,
    },
    surroundings::{pose::NEWTON_STEPS, prop::Prop, shape::Form},
};

#[derive(Clone, Copy)]
pub(super) struct Surfaces<S: Simd> {
    pub room: S::f32s,
    /// Within the core of a shape it is zero.
    pub normal: Lanes<S, true>,
}

/// Where each lane's line meets a surface.
pub(super) struct Contacts<S: Simd> {
    pub is_met: S::mask32s,
    /// Whether following one line by itself may have another outcome.
    pub is_doubtful: S::mask32s,
    pub share: S::f32s,
    pub normal: Lanes<S, true>,
}

/// The radius of a sphere, or of a circle in a flat world.
#[inline(always)]
fn radius_of_ball(solid: &Prop) -> Option<f32> {
    (solid.pose.form.is_ball() && solid.bound.is_finite()).then_some(solid.bound)
}

#[inline(always)]
pub(super) fn surfaces<S: Simd>(simd: S, solid: &Prop, points: Lanes<S, true>) -> Surfaces<S> {
    let offset = points.minus(Lanes::splat(simd, solid.pose.centre));
    if let Some(radius) = radius_of_ball(solid) {
        return around_core(simd, offset, radius);
    }
    let turn = Mat3::from_quat(solid.pose.rotation);
    let Form::RoundedBox { half, radius } = solid.pose.form else {
        let normal = Lanes::splat(simd, turn.y_axis);
        let room = offset.dot(normal);
        return Surfaces { room, normal };
    };
    let mut outside = Lanes::splat(simd, Vec3::ZERO);
    for axis in 0..3 {
        let way = Lanes::splat(simd, turn.col(axis));
        let along = offset.dot(way);
        outside.add_scaled(way, along - along.max(-half[axis]).min(half[axis]));
    }
    around_core(simd, outside, radius)
}

#[inline(always)]
fn around_core<S: Simd>(simd: S, from_core: Lanes<S, true>, radius: f32) -> Surfaces<S> {
    let length = from_core.length();
    Surfaces {
        room: length - radius,
        normal: from_core.times(splat(simd, 1.0) / length.max(TINY)),
    }
}

/// Follows the lines of the lanes that are `looking` until they are within `gap` of a solid.
#[inline(always)]
pub(super) fn first_contacts<S: Simd>(
    simd: S,
    solid: &Prop,
    [from, travel]: [Lanes<S, true>; 2],
    gap: S::f32s,
    mut looking: S::mask32s,
) -> Contacts<S> {
    if let Some(radius) = radius_of_ball(solid) {
        let from = from.minus(Lanes::splat(simd, solid.pose.centre));
        return ball_contacts(simd, radius, [from, travel], gap, looking);
    }
    let mut contacts = Contacts {
        is_met: S::mask32s::splat(simd, false),
        is_doubtful: S::mask32s::splat(simd, false),
        share: splat(simd, 0.0),
        normal: Lanes::splat(simd, Vec3::ZERO),
    };
    for _ in 1..NEWTON_STEPS {
        if looking.all_false() {
            break;
        }
        let Surfaces { room, normal } = surfaces(simd, solid, from.along(travel, contacts.share));
        let is_met = looking & room.simd_le(gap);
        contacts.is_met |= is_met;
        contacts.is_doubtful |= is_met & room.simd_le(0.0);
        contacts.normal = normal.or_else(is_met, contacts.normal);
        let closing = -travel.dot(normal);
        let next = contacts.share + (room - gap * 0.5) / closing;
        looking &= !is_met & closing.simd_gt(0.0) & next.simd_le(1.0);
        contacts.share = looking.select(next, contacts.share);
    }
    contacts.is_doubtful |= looking;
    contacts
}

/// For a ball at the origin. It needs no Newton's method, but is in doubt where a line grazes it.
#[inline(always)]
fn ball_contacts<S: Simd>(
    simd: S,
    radius: f32,
    [from, travel]: [Lanes<S, true>; 2],
    gap: S::f32s,
    looking: S::mask32s,
) -> Contacts<S> {
    let per_square = splat(simd, 1.0) / travel.dot(travel).max(TINY * TINY);
    let abreast = -from.dot(travel) * per_square;
    let least_room = from.along(travel, abreast.max(0.0).min(1.0)).length() - radius;
    let aside = from.along(travel, abreast);
    let half_chord = (splat(simd, radius * radius) - aside.dot(aside)).max(0.0) * per_square;
    let share = (abreast - half_chord.sqrt()).max(0.0);
    let is_met = looking & least_room.simd_le(gap * 1.5);
    Contacts {
        is_met,
        is_doubtful: is_met & least_room.simd_gt(-gap),
        share,
        normal: from
            .along(travel, share)
            .times(splat(simd, 1.0 / radius.max(TINY))),
    }
}
