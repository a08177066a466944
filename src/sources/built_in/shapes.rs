//! What the built-in models are put together from.

use std::f32::consts::TAU;

use bevy::prelude::*;

use crate::{
    model::look::rgb,
    solids::{heights::grid, source::Piece},
};

/// A closed tube of flat faces. `point` is given the share along it and the angle around it, and
/// must turn anticlockwise as seen from its far end.
pub(super) fn tube(rings: u32, sides: u32, color: u32, point: impl Fn(f32, f32) -> Vec3) -> Piece {
    let corner = |at: UVec2| {
        let angle = (at.x % sides) as f32 / sides as f32 * TAU;
        point(at.y as f32 / rings as f32, angle)
    };
    let walls = grid(UVec2::new(sides, rings)).flat_map(|cell| {
        let [a, b, c, d] =
            [UVec2::ZERO, UVec2::X, UVec2::ONE, UVec2::Y].map(|it| corner(cell + it));
        [[a, b, c], [a, c, d]]
    });
    let ends = (1..sides - 1).flat_map(|side| {
        let near = [0, side + 1, side].map(|side| corner(UVec2::new(side, 0)));
        let far = [0, side, side + 1].map(|side| corner(UVec2::new(side, rings)));
        [near, far]
    });
    Piece {
        colors: vec![rgb(color).into()],
        ..Piece::of_triangles(walls.chain(ends))
    }
}

/// The level direction at an angle, turning anticlockwise as seen from above.
pub(super) fn around(angle: f32) -> Vec3 {
    Vec3::new(libm::cosf(angle), 0.0, -libm::sinf(angle))
}

/// A convex outline, anticlockwise, drawn out between two depths along z.
pub(super) fn prism(outline: &[[f32; 2]], [back, front]: [f32; 2], color: u32) -> Piece {
    let sides = outline.len() as u32;
    tube(1, sides, color, |along, angle| {
        let corner = outline[(angle / TAU * sides as f32).round() as usize];
        Vec2::from(corner).extend(back.lerp(front, along))
    })
}

pub(super) fn block(
    [left, right]: [f32; 2],
    [low, high]: [f32; 2],
    z: [f32; 2],
    color: u32,
) -> Piece {
    prism(
        &[[left, low], [right, low], [right, high], [left, high]],
        z,
        color,
    )
}
