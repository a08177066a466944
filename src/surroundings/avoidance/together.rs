//! Avoidance for a vector of boids that lie together, among a few solid shapes that stand still.
//!
//! That is what most boids near a wall need. This gives the same force as `avoidance.rs`, and
//! leaves to that the boids that have anything else around them, or may be flying into a dead end.

use bevy::prelude::*;
use fearless_simd::{Simd, prelude::*};

use super::{
    Narrows,
    surfaces::{Surfaces, first_contacts, surfaces},
};
use crate::{
    model::{
        lanes::{Lanes, only, splat},
        math::TINY,
    },
    surroundings::prop::{Change, Kind, Prop},
};

pub(in crate::surroundings) const MOST_SOLIDS: usize = 6;

/// A [`Flier`](crate::surroundings::aim::Flier) in each lane.
pub(in crate::surroundings) struct Fliers<S: Simd> {
    pub simd: S,
    pub position: Lanes<S, true>,
    pub velocity: Lanes<S, true>,
    pub cruise: S::f32s,
    pub force: S::f32s,
    pub dt: f32,
    pub least_upward: f32,
    pub skin: S::f32s,
}

/// A solid, and the lanes that are within reach of the ball that holds it.
pub(in crate::surroundings) type Solid<'a, S> = (&'a Prop, <S as Simd>::mask32s);

pub(in crate::surroundings) fn is_plain_solid(prop: &Prop) -> bool {
    prop.kind == Kind::Solid && prop.change != Change::Moved && prop.baked().is_none()
}

/// A solid's surface, and the lanes that are within its margin.
type Near<S> = (Surfaces<S>, <S as Simd>::mask32s);

impl<S: Simd> Fliers<S> {
    /// The force on each, and the lanes for which that is in doubt.
    #[inline(always)]
    pub fn avoid(&self, solids: &[Solid<S>]) -> (Lanes<S, true>, S::mask32s) {
        let simd = self.simd;
        let none = S::mask32s::splat(simd, false);
        let far = Surfaces {
            room: splat(simd, f32::INFINITY),
            normal: Lanes::splat(simd, Vec3::ZERO),
        };
        let mut near = [(far, none); MOST_SOLIDS];
        let near = &mut near[..solids.len()];
        let mut is_doubtful = none;
        let mut range = splat(simd, 0.0);
        for (&(solid, is_seen), near) in solids.iter().zip(&mut *near) {
            let surface = surfaces(simd, solid, self.position);
            let is_near = is_seen
                & surface.room.simd_lt(solid.reach)
                & surface.normal.y.simd_lt(self.least_upward);
            is_doubtful |= is_seen & surface.room.simd_le(self.skin);
            range = range.max(only::<S>(is_near, splat(simd, solid.reach)));
            *near = (surface, is_near);
        }

        let (across, width) = narrows(far, near);
        let mut total = Lanes::splat(simd, Vec3::ZERO);
        for (&(solid, _), &(surface, is_near)) in solids.iter().zip(&*near) {
            let is_aside = surface.normal.dot(across).abs().simd_gt(Narrows::FACING);
            let reach = splat(simd, solid.reach);
            let margin = is_aside.select(reach.min(width * Narrows::MARGIN), reach);
            let pushes = is_near & surface.room.simd_lt(margin);
            let (push, is_head_on) = self.push(surface, margin);
            total = total.plus(push).or_else(pushes, total);
            is_doubtful |= pushes & is_head_on;
        }

        let heading = self.velocity.unit(simd);
        let (is_barred, may_be_closed) = self.look_ahead(solids, near, heading, range);
        let braking = only::<S>(!is_barred, total.dot(heading).min(0.0));
        (total.along(heading, -braking), is_doubtful | may_be_closed)
    }

    /// Also returns the lanes that fly straight at the surface, and so lean to neither side.
    #[inline(always)]
    fn push(&self, surface: Surfaces<S>, margin: S::f32s) -> (Lanes<S, true>, S::mask32s) {
        let Surfaces { room, normal } = surface;
        let urgency = splat(self.simd, 1.0) - room / margin.max(TINY);
        let speed = self.velocity.length().max(self.cruise);
        let approach = -self.velocity.dot(normal);
        let closing = approach.max(0.0);
        let aside = self.velocity.along(normal, approach);
        let slant = aside.length();
        let squared = urgency * urgency;
        let sharpness = urgency * speed / margin.max(speed * (4.0 * self.dt)).max(TINY);
        let outward = (closing * 4.0 + speed * squared) * sharpness;
        let pressing = self.force * 6.0 * squared * squared;
        let along = closing * 2.0 * sharpness / slant.max(TINY);
        (
            normal.times(outward + pressing).along(aside, along),
            slant.simd_le(speed * 2e-3) & closing.simd_gt(0.0),
        )
    }

    /// The lanes that have a solid ahead, and those whose way along it may end at another.
    #[inline(always)]
    fn look_ahead(
        &self,
        solids: &[Solid<S>],
        near: &[Near<S>],
        heading: Lanes<S, true>,
        range: S::f32s,
    ) -> (S::mask32s, S::mask32s) {
        let simd = self.simd;
        let travel = heading.times(range);
        let is_looking = travel.dot(travel).simd_gt(0.0);
        let mut is_doubtful = S::mask32s::splat(simd, false);
        let mut share = splat(simd, f32::INFINITY);
        let mut normal = Lanes::splat(simd, Vec3::ZERO);
        let mut first_met = splat(simd, -1.0);
        for (number, (&(solid, is_seen), &(_, is_near))) in solids.iter().zip(near).enumerate() {
            let line = [self.position, travel];
            let met = first_contacts(simd, solid, line, self.skin * 0.5, is_looking & is_seen);
            let is_wall = met.is_met & met.normal.y.simd_lt(self.least_upward);
            is_doubtful |= met.is_doubtful | (is_wall & !is_near);
            let is_first = is_wall & met.share.simd_lt(share);
            share = is_first.select(met.share, share);
            normal = met.normal.or_else(is_first, normal);
            first_met = is_first.select(splat(simd, number as f32), first_met);
        }
        let is_barred = first_met.simd_ge(0.0);
        // One convex solid makes no corner.
        if solids.len() == 1 || is_barred.all_false() {
            return (is_barred, is_doubtful);
        }
        let aside = heading.along(normal, -heading.dot(normal));
        let slant = aside.length();
        let slide = range * (share * -0.5 + 1.0) / slant.max(TINY);
        let line = [self.position.along(travel, share), aside.times(slide)];
        // Enough for the error of a contact that grazes.
        let gap = range * 0.1 + self.skin;
        for (number, &(solid, is_seen)) in solids.iter().enumerate() {
            let is_other = is_barred & is_seen & !first_met.simd_eq(number as f32);
            let met = first_contacts(simd, solid, line, gap, is_other);
            is_doubtful |= met.is_met | met.is_doubtful | (is_other & slant.simd_lt(0.02));
        }
        (is_barred, is_doubtful)
    }
}

/// Each lane's [`Narrows`]: the way across them, and their width.
#[inline(always)]
fn narrows<S: Simd>(far: Surfaces<S>, near: &[Near<S>]) -> (Lanes<S, true>, S::f32s) {
    let mut nearest = far;
    for &(surface, is_near) in near {
        let is_nearer = is_near & surface.room.simd_lt(nearest.room);
        nearest.room = is_nearer.select(surface.room, nearest.room);
        nearest.normal = surface.normal.or_else(is_nearer, nearest.normal);
    }
    let mut width = far.room;
    for &(other, is_near) in near {
        let faces = is_near & other.normal.dot(nearest.normal).simd_lt(-Narrows::FACING);
        width = faces.select(width.min(nearest.room + other.room), width);
    }
    (nearest.normal, width)
}
