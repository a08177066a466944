//! How much of a picture a body covers, so that a speck can have as much ink.

use bevy::prelude::*;

use super::body::{Body, Kind};

const SAMPLES_ACROSS: usize = 32;

/// The areas of its outlines, seen along x, y and z.
pub(super) fn areas(body: &Body) -> Vec3 {
    if body.vertices.iter().all(|it| it.kind == Kind::Card as u32) {
        return Vec3::splat(area(body, Vec3::xy));
    }
    [Vec3::yz, Vec3::xz, Vec3::xy]
        .map(|flatten| area(body, flatten))
        .into()
}

fn area(body: &Body, flatten: fn(Vec3) -> Vec2) -> f32 {
    let extent = body.extent();
    let cell = flatten(extent.size()) / SAMPLES_ACROSS as f32;
    if cell.min_element() <= 0.0 {
        return 0.0;
    }
    let mut is_covered = [[false; SAMPLES_ACROSS]; SAMPLES_ACROSS];
    for triangle in body.triangles() {
        let in_cells = |corner: Vec3| flatten(corner - extent.low) / cell - 0.5;
        let [a, b, c] = body.corners(triangle).map(in_cells);
        let first = a.min(b).min(c).ceil().as_usizevec2();
        let end = (a.max(b).max(c) + 1.0).as_usizevec2();
        for (y, row) in is_covered.iter_mut().enumerate().take(end.y).skip(first.y) {
            for (x, sample) in row.iter_mut().enumerate().take(end.x).skip(first.x) {
                let point = Vec2::new(x as f32, y as f32);
                let sides =
                    [(a, b), (b, c), (c, a)].map(|(from, to)| (to - from).perp_dot(point - from));
                *sample |=
                    sides.iter().all(|side| *side >= 0.0) != sides.iter().all(|side| *side <= 0.0);
            }
        }
    }
    let covered = is_covered.as_flattened().iter().filter(|it| **it).count();
    covered as f32 * cell.element_product()
}
