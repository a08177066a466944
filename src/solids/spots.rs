//! Spots: the places on a perch, each for one boid.

use std::sync::Arc;

use bevy::prelude::*;

use super::triangle::{self, Triangle};
use crate::model::random::{Purpose, Random};

/// On one perch. Beyond that they lie farther apart.
pub(crate) const MOST_SPOTS: f32 = (1 << 18) as f32;

/// A face is upward if the cosine of its slope is at least this.
const LEAST_UPWARD: f32 = 0.67;

/// Spots lie on a lattice that is this much wider than their spacing, and stray by the difference.
const LOOSENESS: f32 = 1.3;

/// In the units of their source.
#[derive(Clone, Default)]
pub(crate) struct Spots(pub Arc<[Vec3]>);

impl PartialEq for Spots {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0 == other.0
    }
}

/// How spots are laid on a solid.
#[derive(Clone, Copy)]
pub(crate) struct Lattice {
    /// The axis of the solid that is nearest to upward.
    pub up: Vec3,
    /// In the units of its source.
    pub spacing: Vec3,
}

impl Lattice {
    pub(super) fn serves(&self, other: &Self) -> bool {
        let ratio = self.spacing / other.spacing;
        self.up == other.up && ratio.min_element() > 0.99 && ratio.max_element() < 1.3
    }

    /// `stretch` has taken the triangles from the units of their source.
    pub(super) fn spots(&self, triangles: &[Triangle], stretch: Vec3, is_3d: bool) -> Vec<Vec3> {
        let upward = triangles
            .iter()
            .filter(|it| triangle::normal(it).dot(self.up) >= LEAST_UPWARD);
        let vertical = self.up.abs().max_position();
        let level = |point: Vec3| match vertical {
            0 => point.yz(),
            1 => point.xz(),
            _ => point.xy(),
        };
        let mut pitch = level(self.spacing * stretch) * LOOSENESS;
        let room = |&[a, b, c]: &Triangle| {
            let [ab, ac] = [b - a, c - a].map(|side| level(side) / pitch);
            if is_3d {
                ab.perp_dot(ac).abs() / 2.0
            } else {
                ab.x.abs()
            }
        };
        let excess = (upward.clone().map(room).sum::<f32>() / MOST_SPOTS).max(1.0);
        pitch *= if is_3d { excess.sqrt() } else { excess };
        let mut spots = Vec::new();
        for corners in upward {
            let flat = corners.map(|corner| level(corner) / pitch);
            let blend = |shares: Vec3| Mat3::from_cols(corners[0], corners[1], corners[2]) * shares;
            spots.extend(lattice_in(flat, is_3d).map(|shares| blend(shares) / stretch));
        }
        spots
    }
}

/// The points near whole numbers that are in a triangle, each as shares of its corners.
fn lattice_in([a, b, c]: [Vec2; 3], is_3d: bool) -> impl Iterator<Item = Vec3> {
    let low = a.min(b).min(c).round().as_ivec2();
    let high = a.max(b).max(c).round().as_ivec2();
    let rows = if is_3d { low.y..=high.y } else { 0..=0 };
    let nodes = rows.flat_map(move |y| (low.x..=high.x).map(move |x| IVec2::new(x, y)));
    nodes.filter_map(move |node| {
        let mut random = Random::new(0, node.y as u64).stream(node.x as u32, Purpose::Perch);
        let stray = Vec2::new(random.signed(), random.signed()) * (1.0 - 1.0 / LOOSENESS) / 2.0;
        let point = node.as_vec2() + stray * Vec2::new(1.0, f32::from(is_3d));
        let [ab, ac, offset] = [b - a, c - a, point - a];
        let [second, third] = if is_3d {
            [offset.perp_dot(ac), ab.perp_dot(offset)].map(|it| it / ab.perp_dot(ac))
        } else {
            [offset.x / ab.x, 0.0]
        };
        let shares = Vec3::new(1.0 - second - third, second, third);
        (shares.min_element() >= 0.0).then_some(shares)
    })
}
