//! One triangle. Both of its sides are walls.

use bevy::prelude::*;

use super::sweep::{Hit, Span, Sweep};

/// Anticlockwise, seen from the front.
pub(crate) type Triangle = [Vec3; 3];

/// The share of a distance that rounding may lose.
const ROUNDING: f32 = 5e-7;

/// Zero for a triangle with no area.
#[inline(always)]
pub(super) fn normal([a, b, c]: &Triangle) -> Vec3 {
    (*b - *a).cross(*c - *a).normalize_or_zero()
}

pub(super) fn area([a, b, c]: &Triangle) -> f32 {
    (*b - *a).cross(*c - *a).length() / 2.0
}

#[inline(always)]
fn edges(&[a, b, c]: &Triangle) -> [(Vec3, Vec3); 3] {
    [(a, b - a), (b, c - b), (c, a - c)]
}

/// How far a point is outside the edges, seen along the normal. It is negative inside.
pub(super) fn beyond_edges(triangle: &Triangle, point: Vec3) -> f32 {
    let face = normal(triangle);
    let beyond = edges(triangle)
        .map(|(start, along)| along.cross(face).normalize_or_zero().dot(point - start));
    Vec3::from(beyond).max_element()
}

/// From its nearest point to this one.
#[inline(always)]
pub(super) fn offset_from(triangle: &Triangle, point: Vec3) -> Vec3 {
    let edges = edges(triangle);
    let face = edges[0].1.cross(edges[1].1);
    let mut nearest = face * (face.dot(point - triangle[0]) / face.length_squared());
    let mut least = f32::INFINITY;
    for (start, along) in edges {
        let offset = point - start;
        if along.cross(face).dot(offset) > 0.0 {
            let share = (offset.dot(along) / along.length_squared()).clamp(0.0, 1.0);
            let from_edge = offset - along * share;
            if from_edge.length_squared() < least {
                least = from_edge.length_squared();
                nearest = from_edge;
            }
        }
    }
    nearest
}

/// Where a move meets it, or else where a body ends too near it.
#[inline]
pub(super) fn hit(triangle: &Triangle, sweep: &Sweep) -> Option<Hit> {
    let crossing = crossing(triangle, sweep);
    if crossing.is_some() || sweep.body == 0.0 {
        return crossing;
    }
    let away = offset_from(triangle, sweep.from + sweep.travel);
    sweep.overlap(away.length(), away.normalize_or(normal(triangle)))
}

/// The triangle is thickened by the gap on every side, so that no move slips between two.
#[inline(always)]
fn crossing(triangle: &Triangle, sweep: &Sweep) -> Option<Hit> {
    let Sweep { from, travel, .. } = *sweep;
    let face = normal(triangle);
    let offset = from - triangle[0];
    let is_back = face.dot(offset) < 0.0;
    let normal = if is_back { -face } else { face };
    let height = normal.dot(offset);
    let rise = normal.dot(travel);
    let doubt = offset.abs().max_element() * ROUNDING;
    let gap = sweep.gap + doubt;
    if height + rise >= gap {
        return None;
    }
    let mut span = Span::WHOLE;
    span.clip(height - gap, rise);
    span.clip(-height - gap, -rise);
    for (start, along) in edges(triangle) {
        let outward = along.cross(face).normalize_or_zero();
        span.clip(outward.dot(from - start) - gap, outward.dot(travel));
    }
    (!span.is_empty()).then_some(Hit {
        share: span.enter,
        normal,
        room: height + rise - doubt - sweep.body,
        is_back,
    })
}
