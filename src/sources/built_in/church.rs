//! A church, and a gate to fly through. Their walls go on below the ground.

use std::f32::consts::{FRAC_PI_4, PI};

use bevy::prelude::*;

use super::shapes::{around, block, prism, tube};
use crate::{model::portable::way_at, solids::source::Piece};

const WALL: u32 = 0xe2d6bd;
const ROOF: u32 = 0xa8503a;
const SLATE: u32 = 0x566070;
const DARK: u32 = 0x2f2a2e;
const FOOT: f32 = -0.1;

/// Its tower is at +z.
pub(super) fn church() -> Vec<Piece> {
    let gable = [
        [-0.18, FOOT],
        [0.18, FOOT],
        [0.18, 0.26],
        [0.0, 0.4],
        [-0.18, 0.26],
    ];
    let mut pieces = vec![
        prism(&gable, [-0.5, 0.28], WALL),
        prism(
            &[[0.21, 0.235], [0.21, 0.255], [0.0, 0.42], [0.0, 0.4]],
            [-0.52, 0.28],
            ROOF,
        ),
        prism(
            &[[-0.21, 0.255], [-0.21, 0.235], [0.0, 0.4], [0.0, 0.42]],
            [-0.52, 0.28],
            ROOF,
        ),
        block([-0.11, 0.11], [FOOT, 0.66], [0.28, 0.5], WALL),
        tube(1, 4, SLATE, |along, angle| {
            let radius = 0.185.lerp(0.002, along);
            around(angle + FRAC_PI_4) * radius + Vec3::new(0.0, 0.66.lerp(1.0, along), 0.39)
        }),
        opening(0.045, [FOOT, 0.15], [0.49, 0.503]),
        opening(0.03, [0.5, 0.6], [0.277, 0.503]),
        sideways(opening(0.03, [0.5, 0.6], [-0.113, 0.113]), 0.39),
    ];
    for z in [-0.38, -0.2, -0.02, 0.16] {
        pieces.push(sideways(opening(0.028, [0.08, 0.18], [-0.183, 0.183]), z));
    }
    pieces
}

/// A door or a window with a pointed top, which stands just proud of its wall.
fn opening(half: f32, [low, high]: [f32; 2], z: [f32; 2]) -> Piece {
    let outline = [
        [-half, low],
        [half, low],
        [half, high],
        [0.0, high + half],
        [-half, high],
    ];
    prism(&outline, z, DARK)
}

fn sideways(mut piece: Piece, z: f32) -> Piece {
    for point in &mut piece.points {
        *point = Vec3::new(point.z, point.y, z - point.x);
    }
    piece
}

/// Its way through runs along z.
pub(super) fn gate() -> Vec<Piece> {
    const STONES: u32 = 10;
    const RADIUS: f32 = 0.3;
    const TOP: f32 = 0.84;
    let depth = [-0.09, 0.09];
    let inner = |stone: u32| way_at(stone as f32 / STONES as f32 * PI) * RADIUS + Vec2::Y * 0.42;
    let mut pieces = vec![
        block([-0.5, -RADIUS], [FOOT, TOP], depth, WALL),
        block([RADIUS, 0.5], [FOOT, TOP], depth, WALL),
        block([-0.54, 0.54], [TOP, TOP + 0.05], [-0.12, 0.12], ROOF),
    ];
    pieces.extend((0..STONES).map(|stone| {
        let [right, left] = [inner(stone), inner(stone + 1)];
        let outline = [left, right, right.with_y(TOP), left.with_y(TOP)];
        prism(&outline.map(Into::into), depth, WALL)
    }));
    pieces
}
