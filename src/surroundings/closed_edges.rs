//! Finds the wrapping edges that walls have closed. A goal does not draw boids over those, as they
//! would press against the wall for ever when they could have flown the long way.

use bevy::prelude::*;

use super::prop::{Kind, Prop};

/// The lines that are tried across an edge, as shares of the world's other two sides.
const LINES: [[f32; 2]; 5] = [[0.0, 0.0], [0.3, 0.0], [-0.3, 0.0], [0.0, 0.3], [0.0, -0.3]];

/// The axes along which each line meets a wall within a quarter of the world from the edge.
pub(super) fn closed_by<'a>(walls: impl Iterator<Item = &'a Prop> + Clone, size: Vec3) -> BVec3 {
    BVec3::from(std::array::from_fn(|axis| {
        let [along, first, second] = [0, 1, 2].map(|turn| Vec3::AXES[(axis + turn) % 3] * size);
        LINES.iter().all(|[a, b]| {
            let middle = first * *a + second * *b;
            [along, -along].iter().any(|along| {
                let mut walls = walls.clone();
                walls.any(|wall| bars(wall, middle + *along / 4.0, *along / 4.0))
            })
        })
    }))
}

fn bars(wall: &Prop, from: Vec3, travel: Vec3) -> bool {
    if wall.kind == Kind::Solid {
        let gap = travel.length() * 1e-4;
        wall.cast(from, travel, gap).is_some()
    } else {
        !wall.start().contains(from + travel)
    }
}
