//! Finding the way round a solid, or through the gap beside it.
//!
//! A boid whose way is barred would hover at the point nearest to its aim. It makes instead for the
//! best rim of that solid which no other covers. A mesh has no rims, so there it makes for the
//! place in the wall's plane that is nearest to its aim. It plans past one solid only, so this is
//! no way out of a maze; `route.rs` is.

use bevy::prelude::*;

use super::{
    aim::{Aim, Flier},
    collision::skin_at,
    nearby::Nearby,
    pose::{Contact, Surface},
    prop::{Kind, Prop},
};
use crate::model::{
    bounds::{Bounds, Edges},
    math::{TINY, unit},
};

/// Boids know of no rim that is farther away than this many of its wall's margins.
const FARTHEST_RIM: f32 = 12.0;

/// A wall is in the way if that passes within this share of its margin.
const BERTH: f32 = 0.25;

/// A mesh's field shows no gap that is narrower than this share of its margin.
const LEAST_GAP: f32 = 0.05;

pub(super) struct Detour {
    /// From the boid to the place beside the rim.
    pub offset: Vec3,
    /// How far it is from there to where the boid should stop, if that is known.
    pub remaining: f32,
    /// Out of the wall.
    pub normal: Vec3,
    /// From 0 for a rim in the open to 1 for one at a gap with no width.
    pub narrowness: f32,
}

impl Detour {
    /// The turn that takes a boid into a narrow gap. Like a wall's, it is not held to the force
    /// limit, which would leave the boid flying past the gap for ever.
    pub fn threading(&self, boid: &Flier) -> Vec3 {
        let speed = boid.velocity.length();
        let aside = unit(self.offset).reject_from_normalized(unit(boid.velocity));
        let tightness = 3.0 * speed / self.offset.length().max(TINY);
        aside * speed * tightness.min(0.5 / boid.dt) * self.narrowness
    }
}

pub(super) fn find(
    nearby: &Nearby,
    world: &Bounds,
    boid: &Flier,
    aim: &Aim,
    least_skin: f32,
) -> Option<Detour> {
    let skin = skin_at(boid.position, least_skin);
    let (wall, contact) = wall_in_the_way(nearby, boid, aim, skin)?;
    let pose = wall.start();
    let normal = contact.surface.normal;
    let met = boid.position + unit(aim.offset) * contact.share;
    if wall.baked().is_some() {
        return along_face(wall, boid, aim, met, contact.surface);
    }
    let target = boid.position + aim.offset;
    let mut best = None;
    let mut shortest = f32::INFINITY;
    for rim in pose.form.rims(pose.local(met), pose.local(target)) {
        let point = pose.placed(rim.point);
        let distance = point.distance(boid.position);
        let length = distance + point.distance(target);
        if length >= shortest || distance > wall.reach * FARTHEST_RIM {
            continue;
        }
        let outward = pose.rotation * rim.outward;
        let gap = gap_beside(nearby, world, wall, point + outward * skin);
        if gap > skin {
            shortest = length;
            best = Some(Detour {
                offset: point + outward * gap / 2.0 - boid.position,
                remaining: f32::INFINITY,
                normal,
                narrowness: (2.0 * (1.0 - gap / wall.reach)).min(1.0),
            });
        }
    }
    best
}

/// The way to the aim is barred by a face, which is at `surface` from `met`. Where that has no gap,
/// an influence goes on pressing, as it does at a solid with no rim.
fn along_face(wall: &Prop, boid: &Flier, aim: &Aim, met: Vec3, surface: Surface) -> Option<Detour> {
    let target = boid.position + aim.offset;
    let normal = surface.normal;
    let foot = target - normal * (normal.dot(target - met) + surface.room);
    let gap = 2.0 * wall.wall(foot).room / wall.reach;
    let is_open = gap > LEAST_GAP;
    let beyond = if is_open { -0.1 } else { 0.5 };
    (is_open || !aim.is_influence).then(|| Detour {
        offset: foot + normal * wall.reach * beyond - boid.position,
        remaining: f32::INFINITY,
        normal,
        narrowness: f32::from(is_open) * (2.0 * (1.0 - gap)).clamp(0.0, 1.0),
    })
}

/// The first solid on the straight way to the aim. The contact's share is its distance.
fn wall_in_the_way<'a>(
    nearby: &'a Nearby,
    boid: &Flier,
    aim: &Aim,
    skin: f32,
) -> Option<(&'a Prop, Contact)> {
    let solids = nearby
        .at(boid.position)
        .filter(|prop| prop.kind == Kind::Solid && prop.may_come_within(prop.inner, boid.position));
    let contacts = solids.filter_map(|wall| {
        let range = aim.offset.length().min(wall.inner);
        let travel = unit(aim.offset) * range;
        let room_there = wall.surface(boid.position + aim.offset).room;
        let berth = wall.reach.min(room_there) * BERTH;
        let mut contact = wall.cast(boid.position, travel, berth.max(0.0))?;
        contact.share *= range;
        // There is no way round to a place that is in the wall.
        let is_in_way = room_there > skin
            && travel.dot(contact.surface.normal) < 0.0
            && contact.surface.normal.y < boid.least_upward;
        is_in_way.then_some((wall, contact))
    });
    contacts.min_by(|(_, a), (_, b)| a.share.total_cmp(&b.share))
}

/// How far a point at a wall's rim is from everything else, up to that wall's margin.
fn gap_beside(nearby: &Nearby, world: &Bounds, wall: &Prop, point: Vec3) -> f32 {
    let others = nearby
        .at(point)
        .filter(|other| other.is_obstacle() && other.source != wall.source);
    let gap = others.fold(wall.reach, |gap, other| gap.min(other.wall(point).room));
    if world.edges == Edges::Open {
        gap
    } else {
        gap.min(world.room_at(point))
    }
}
