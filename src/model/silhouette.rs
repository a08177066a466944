//! The built-in shapes of a boid.
//!
//! A shape is one unit long and centred on the origin, with x forward, y to its left and z up.

use std::f32::consts::TAU;

use bevy::prelude::*;

use super::portable::way_at;
use crate::settings::choice;

choice! {
    /// The shape of a boid.
    pub enum Silhouette {
        /// A slim paper dart.
        #[default]
        Dart = "dart",
        /// A wide arrowhead.
        Chevron = "chevron",
        /// A flat disc.
        Dot = "dot",
        /// A shaded sphere.
        Ball = "ball",
        /// A bird that flaps its wings.
        Bird = "bird",
        /// A fish that swims.
        Fish = "fish",
        /// A bat that flutters.
        Bat = "bat",
        /// A sheep that trots, and grazes when it is slow.
        Sheep = "sheep",
        /// A point of light, in a halo ten times as wide.
        Glow = "glow",
    }
}

impl Silhouette {
    /// The left half of the outline from nose to tail, seen from above.
    fn half_outline(self) -> &'static [[f32; 2]] {
        match self {
            Self::Dart => &[[0.5, 0.0], [-0.5, 0.27], [-0.3, 0.0]],
            Self::Chevron => &[[0.5, 0.0], [-0.5, 0.42], [-0.14, 0.0]],
            Self::Dot | Self::Ball | Self::Glow => &[],
            Self::Bird => &[
                [0.5, 0.0],
                [0.24, 0.1],
                [0.27, 0.38],
                [-0.14, 0.85],
                [-0.03, 0.36],
                [-0.1, 0.08],
                [-0.5, 0.16],
                [-0.43, 0.0],
            ],
            Self::Fish => &[
                [0.5, 0.0],
                [0.37, 0.11],
                [0.13, 0.16],
                [-0.27, 0.035],
                [-0.5, 0.17],
                [-0.42, 0.0],
            ],
            Self::Bat => &[
                [0.42, 0.0],
                [0.5, 0.11],
                [0.26, 0.14],
                [0.2, 0.36],
                [0.42, 0.7],
                [0.05, 1.5],
                [-0.02, 1.12],
                [-0.26, 1.0],
                [-0.14, 0.74],
                [-0.36, 0.56],
                [-0.22, 0.32],
                [-0.36, 0.14],
                [-0.5, 0.0],
            ],
            Self::Sheep => &[
                [0.5, 0.0],
                [0.46, 0.06],
                [0.3, 0.09],
                [0.24, 0.18],
                [0.05, 0.24],
                [-0.25, 0.24],
                [-0.44, 0.16],
                [-0.5, 0.0],
            ],
        }
    }

    /// The shape's outline as a closed polygon one unit long, centred on the origin and facing +x.
    pub fn outline(self) -> Vec<Vec2> {
        let half = self.half_outline();
        if half.is_empty() {
            return circle();
        }
        let left = half.iter().copied().map(Vec2::from);
        // The nose and the tail are on the axis, and belong to both halves.
        let off_axis = &half[1..half.len() - 1];
        let right = off_axis.iter().rev().map(|&[x, y]| Vec2::new(x, -y));
        left.chain(right).collect()
    }
}

/// The outline of the round shapes.
fn circle() -> Vec<Vec2> {
    (0..16)
        .map(|corner| way_at(corner as f32 / 16.0 * TAU) / 2.0)
        .collect()
}

#[cfg(feature = "render")]
impl Silhouette {
    /// The shape as triangles. Round shapes have none: they are drawn as discs facing the camera.
    pub(crate) fn triangles(self, is_3d: bool) -> Vec<[Vec3; 3]> {
        if is_3d && self == Self::Fish {
            return with_mirror_image(&upper_half_of_fish(), Vec3::new(1.0, 1.0, -1.0));
        }
        let mut whole = with_mirror_image(&self.left_half(), Vec3::new(1.0, -1.0, 1.0));
        if is_3d && !whole.is_empty() {
            whole.push(self.keel());
        }
        whole
    }

    /// The triangles that fill the half outline.
    fn left_half(self) -> Vec<[Vec3; 3]> {
        let triangles: &[[usize; 3]] = match self {
            Self::Dot | Self::Ball | Self::Glow => &[],
            Self::Dart | Self::Chevron => &[[0, 1, 2]],
            Self::Bird => &[
                [0, 1, 5],
                [1, 2, 4],
                [1, 4, 5],
                [2, 3, 4],
                [5, 6, 7],
                [0, 5, 7],
            ],
            Self::Fish => &[[0, 1, 2], [0, 2, 3], [3, 4, 5], [0, 3, 5]],
            Self::Bat => &[
                [0, 1, 2],
                [0, 2, 11],
                [0, 11, 12],
                [2, 3, 10],
                [2, 10, 11],
                [3, 4, 8],
                [3, 8, 9],
                [3, 9, 10],
                [4, 5, 6],
                [4, 6, 7],
                [4, 7, 8],
            ],
            Self::Sheep => &[
                [0, 1, 2],
                [0, 2, 7],
                [2, 3, 4],
                [2, 4, 7],
                [4, 5, 6],
                [4, 6, 7],
            ],
        };
        triangles
            .iter()
            .map(|corners| corners.map(|at| self.corner(at)))
            .collect()
    }

    /// A fin below, so that the shape does not vanish when seen from the side.
    fn keel(self) -> [Vec3; 3] {
        let nose = self.corner(0);
        let tail = self.corner(self.half_outline().len() - 1);
        let lowest = if matches!(self, Self::Bird | Self::Bat) {
            Vec3::new(0.12, 0.0, -0.15)
        } else {
            Vec3::new(-0.42, 0.0, -0.24)
        };
        [nose, tail, lowest]
    }

    /// A corner of the half outline.
    fn corner(self, at: usize) -> Vec3 {
        Vec2::from(self.half_outline()[at]).extend(0.0)
    }
}

/// In 3D a fish is tall and thin: its outline stands upright, and its flanks bulge.
#[cfg(feature = "render")]
fn upper_half_of_fish() -> Vec<[Vec3; 3]> {
    let [nose, brow, back, tail_root, tail_tip, tail_notch] =
        std::array::from_fn(|at| Silhouette::Fish.corner(at).xzy());
    let mut half = vec![
        [tail_root, tail_tip, tail_notch],
        [nose, tail_root, tail_notch],
    ];
    for flank in [Vec3::new(0.18, 0.075, 0.0), Vec3::new(0.18, -0.075, 0.0)] {
        half.extend([
            [nose, brow, flank],
            [brow, back, flank],
            [back, tail_root, flank],
            [tail_root, tail_root.with_z(0.0), flank],
        ]);
    }
    half
}

/// Each triangle, followed by its image. Mirroring flips the winding, so two corners are swapped.
#[cfg(feature = "render")]
fn with_mirror_image(half: &[[Vec3; 3]], mirror: Vec3) -> Vec<[Vec3; 3]> {
    half.iter()
        .flat_map(|&[a, b, c]| [[a, b, c], [a, c, b].map(|corner| corner * mirror)])
        .collect()
}
