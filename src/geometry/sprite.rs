//! The card that shows a sprite, or one frame of a sheet.

use bevy::prelude::*;

use super::body::{Body, Kind, Vertex, turned_by};

/// The whole of an image of this size.
pub(super) fn card(size: Vec2) -> Body {
    piece_of_card(size, Rect::new(0.0, 0.0, 1.0, 1.0))
}

/// The part of a card that has these texture coordinates.
pub(super) fn piece_of_card(size: Vec2, uvs: Rect) -> Body {
    let corner = |uv: Vec2| Vertex {
        uv,
        ..Vertex::new(
            Kind::Card,
            ((uv - 0.5) * Vec2::new(1.0, -1.0) * size).extend(0.0),
        )
    };
    let row = |v| Vec::from([uvs.min.x, uvs.max.x].map(|u| corner(Vec2::new(u, v))));
    Body::from_rows(&[uvs.min.y, uvs.max.y].map(row))
}

/// What turns the card of a frame this large, and makes it one long.
pub(super) fn fit(size: Vec2, turn: Vec3) -> Mat4 {
    let turn = turned_by(turn);
    let scale = card(size).transformed(&turn).scale_to_unit_length();
    Mat4::from_scale(Vec3::splat(scale.unwrap_or(1.0))) * turn
}

impl Body {
    pub fn from_sprite(size: Vec2, turn: Vec3) -> Self {
        let card = card(size).transformed(&fit(size, turn));
        // Turned over, it would face away from the camera.
        if card.vertices[0].normal.z < 0.0 {
            card.with_backs()
        } else {
            card
        }
    }
}
