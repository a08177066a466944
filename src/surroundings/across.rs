//! Seeing things across the edges of a wrapping world.
//!
//! Only what is inside the world's box repeats. A wall that sticks out at one edge does not come
//! back in at the other, where nothing is drawn.

use bevy::prelude::*;

use super::pose::{Pose, Surface};
use crate::{model::bounds::shortest, spatial::Extent};

/// The world's size along each axis where a thing in it reaches an edge, and zero along the rest.
pub(super) fn period_of(world_size: Vec3, body: Extent, reach: Extent) -> Vec3 {
    let half = world_size / 2.0;
    let is_in_world = body.low.cmple(half).all() && body.high.cmpge(-half).all();
    if !is_in_world {
        return Vec3::ZERO;
    }
    let reaches_edge = reach.low.cmplt(-half) | reach.high.cmpgt(half);
    Vec3::select(reaches_edge, world_size, Vec3::ZERO)
}

/// The shortest way between two points.
#[inline(always)]
pub(super) fn offset(from: Vec3, to: Vec3, period: Vec3) -> Vec3 {
    if period == Vec3::ZERO {
        to - from
    } else {
        shortest(to - from, Some(period))
    }
}

/// The nearest part of a solid, on this side of the edges or across those within `reach`.
pub(super) fn surface(pose: &Pose, point: Vec3, period: Vec3, reach: f32) -> Surface {
    let mut nearest = pose.surface(point);
    let to_edges = period / 2.0 - point.abs();
    let near_edges = (period.cmpgt(Vec3::ZERO) & to_edges.cmplt(Vec3::splat(reach))).bitmask();
    for edges in (1..=near_edges).filter(|edges| edges & !near_edges == 0) {
        let is_crossed = BVec3::new(edges & 1 != 0, edges & 2 != 0, edges & 4 != 0);
        let outward = Vec3::select(is_crossed, point.signum(), Vec3::ZERO);
        let seen = surface_beyond(pose, point - outward * period, outward, to_edges);
        if seen.room < nearest.room {
            nearest = seen;
        }
    }
    nearest
}

/// `point` has been moved to the far side of the world, where it lies just outside the box.
fn surface_beyond(pose: &Pose, point: Vec3, outward: Vec3, to_edges: Vec3) -> Surface {
    let crossing = outward * to_edges.max(Vec3::ZERO);
    let direct = pose.surface(point);
    let past_edges = (-direct.normal * direct.room - crossing) * outward;
    if direct.room > 0.0 && past_edges.min_element() >= 0.0 {
        return direct;
    }
    // Its nearest part sticks out of the world, so look from the edge.
    let at_edge = pose.surface(point + crossing);
    let away = at_edge.normal * at_edge.room.max(0.0) - crossing;
    Surface {
        room: away.length(),
        normal: away.normalize_or(-outward.normalize()),
    }
}
