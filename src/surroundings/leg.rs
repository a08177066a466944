//! A straight piece of a boid's step, and where it touches a region that may be moving.

use bevy::prelude::*;

use super::{
    pose::{Surface, first_contact},
    prop::Prop,
};

#[derive(Clone, Copy)]
pub(super) struct Leg {
    pub from: Vec3,
    pub to: Vec3,
    /// When, as shares of the step.
    pub begin: f32,
    pub end: f32,
}

impl Leg {
    pub fn whole(from: Vec3, to: Vec3) -> Self {
        Self {
            from,
            to,
            begin: 0.0,
            end: 1.0,
        }
    }

    /// Cuts it into equal parts.
    pub fn parts(self, count: u32) -> impl Iterator<Item = Self> {
        let cut = move |part: u32| {
            if part == count {
                return (self.to, self.end);
            }
            let share = part as f32 / count as f32;
            let point = self.from + (self.to - self.from) * share;
            (point, self.begin + (self.end - self.begin) * share)
        };
        (0..count).map(move |part| {
            let (from, begin) = cut(part);
            let (to, end) = cut(part + 1);
            Self {
                from,
                to,
                begin,
                end,
            }
        })
    }
}

/// When a leg is first in a prop's region, as a share of the step.
pub(super) fn first_touch(prop: &Prop, leg: &Leg, skin: f32) -> Option<f32> {
    let start = prop.pose_at(leg.begin);
    if start.contains(leg.from) {
        return Some(leg.begin);
    }
    let end = prop.pose_at(leg.end);
    let from = start.local(leg.from);
    let to = end.local(leg.to);
    let travel = to - from;
    let surface_at = |point| {
        let (room, normal) = end.form.surface(point);
        Surface { room, normal }
    };
    // A leg that ends just short of the region, or begins just past it, is not one that crosses it.
    let last = surface_at(to);
    let passes = || travel.dot(last.normal) > 0.0 && travel.dot(surface_at(from).normal) < 0.0;
    if last.room >= 0.0 && !passes() {
        return None;
    }
    let contact = first_contact(surface_at, from, travel, 0.0, skin / 16.0);
    let share = contact.map(|contact| contact.share);
    let share = share.or((last.room < 0.0).then_some(1.0))?;
    Some(leg.begin + (leg.end - leg.begin) * share)
}
