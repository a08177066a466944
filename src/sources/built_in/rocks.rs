//! Rocks, and a tree.

use std::f32::consts::PI;

use bevy::{math::FloatPow, prelude::*};

use super::{
    noise::rough,
    shapes::{around, tube},
};
use crate::{model::portable::way_at, solids::source::Piece};

const STONE: u32 = 0x7d8790;

/// Dents a shape, and stains it with weed where it faces up.
fn weathered(mut rock: Piece, depth: f32) -> Piece {
    for point in &mut rock.points {
        let shift = [0.0, 17.0, 41.0].map(|offset| rough(*point * 5.0 + offset, 3));
        *point += Vec3::from(shift) * depth;
    }
    let stone = rock.colors[0];
    let weed = LinearRgba::rgb(0.1, 0.22, 0.09);
    let faces = rock.points.as_chunks().0.iter().flat_map(|&[a, b, c]| {
        let upward = (b - a).cross(c - a).normalize_or_zero().y;
        let cover = (upward * 1.6 + rough(a * 7.0, 2) - 0.6).clamp(0.0, 0.85);
        [stone.mix(&weed, cover); 3]
    });
    rock.colors = faces.collect();
    rock
}

/// An egg shape with this half size.
fn lump(centre: Vec3, half: Vec3, rings: u32, color: u32) -> Piece {
    tube(rings, rings * 2, color, |along, angle| {
        let (radius, height) = libm::sincosf(0.1.lerp(PI - 0.1, along));
        centre + (around(angle + along * 2.0) * radius - Vec3::Y * height) * half
    })
}

pub(super) fn boulder() -> Vec<Piece> {
    let large = lump(Vec3::Y * 0.15, Vec3::new(0.5, 0.42, 0.4), 13, STONE);
    let small = lump(Vec3::new(0.42, 0.05, 0.25), Vec3::splat(0.2), 7, STONE);
    vec![weathered(large, 0.08), weathered(small, 0.05)]
}

pub(super) fn spire() -> Vec<Piece> {
    let column = tube(22, 12, STONE, |along, angle| {
        let radius = 0.2.lerp(0.07, along.sqrt()) * (1.0 - libm::powf(along, 14.0) * 0.7);
        around(angle) * radius + Vec3::new(0.08 * along * along, along * 1.1 - 0.1, 0.0)
    });
    vec![weathered(column, 0.045)]
}

pub(super) fn arch() -> Vec<Piece> {
    let span = tube(36, 12, STONE, |along, angle| {
        let outward = way_at((-0.25).lerp(PI + 0.25, along)).extend(0.0);
        let radius = 0.075 + 0.075 * (along * 2.0 - 1.0).squared();
        let across = outward * libm::cosf(angle) - Vec3::Z * libm::sinf(angle) * 1.3;
        outward * Vec3::new(0.4, 0.55, 0.0) + across * radius
    });
    vec![weathered(span, 0.04)]
}

pub(super) fn tree() -> Vec<Piece> {
    let trunk = tube(1, 7, 0x5a4433, |along, angle| {
        around(angle) * 0.05.lerp(0.03, along) + Vec3::Y * (along * 0.7 - 0.2)
    });
    let crown = [
        ([0.0, 0.68, 0.0], 0.3, 0x4f7a38),
        ([0.2, 0.5, 0.08], 0.2, 0x5d8840),
        ([-0.18, 0.48, -0.06], 0.21, 0x466f35),
    ];
    let crown = crown.map(|(centre, radius, color)| {
        let mut leaves = lump(centre.into(), Vec3::splat(radius), 6, color);
        for point in &mut leaves.points {
            *point *= 1.0 + rough(*point * 8.0, 1) * 0.08;
        }
        leaves
    });
    std::iter::once(trunk).chain(crown).collect()
}
