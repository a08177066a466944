//! The built-in shapes of a boid.
//!
//! A shape is one unit long and centred on the origin, with x forward, y to its left and z up.

use std::f32::consts::TAU;

use bevy::prelude::*;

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
    }
}

impl Silhouette {
    /// The left half of the outline from nose to tail, seen from above.
    fn half_outline(self) -> &'static [[f32; 2]] {
        match self {
            Self::Dart => &[[0.5, 0.0], [-0.5, 0.27], [-0.3, 0.0]],
            Self::Chevron => &[[0.5, 0.0], [-0.5, 0.42], [-0.14, 0.0]],
            Self::Dot | Self::Ball => &[],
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
        }
    }

    /// The shape's outline as a closed polygon one unit long, centred on the origin and facing +x.
    pub fn outline(self) -> Vec<Vec2> {
        let half = self.half_outline();
        if half.is_empty() {
            return (0..16)
                .map(|corner| Vec2::from_angle(corner as f32 / 16.0 * TAU) / 2.0)
                .collect();
        }
        let mirrored = half[1..half.len() - 1]
            .iter()
            .rev()
            .map(|[x, y]| Vec2::new(*x, -y));
        half.iter()
            .copied()
            .map(Vec2::from)
            .chain(mirrored)
            .collect()
    }

    /// The shape as triangles. Round shapes have none: they are drawn as discs that face the camera.
    #[cfg(feature = "render")]
    pub(crate) fn triangles(self, is_3d: bool) -> Vec<[Vec3; 3]> {
        let corner = |at: usize| Vec2::from(self.half_outline()[at]).extend(0.0);
        let left: &[[usize; 3]] = match self {
            Self::Dot | Self::Ball => &[],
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
        };
        let mut half: Vec<[Vec3; 3]> = left.iter().map(|corners| corners.map(corner)).collect();
        if is_3d && self == Self::Fish {
            // A fish is tall and thin: its outline stands upright, and its flanks bulge.
            half.iter_mut()
                .for_each(|triangle| *triangle = triangle.map(Vec3::xzy));
            let [nose, brow, back, root] = [0, 1, 2, 3].map(|at| corner(at).xzy());
            half.drain(..2);
            for flank in [Vec3::new(0.18, 0.075, 0.0), Vec3::new(0.18, -0.075, 0.0)] {
                half.extend([
                    [nose, brow, flank],
                    [brow, back, flank],
                    [back, root, flank],
                ]);
                half.push([root, root.with_z(0.0), flank]);
            }
        }
        let mirror = if is_3d && self == Self::Fish {
            Vec3::new(1.0, 1.0, -1.0)
        } else {
            Vec3::new(1.0, -1.0, 1.0)
        };
        let mut whole: Vec<_> = half
            .iter()
            .flat_map(|&[a, b, c]| [[a, b, c], [a, c, b].map(|v| v * mirror)])
            .collect();
        if is_3d && self != Self::Fish && !whole.is_empty() {
            // A keel, so that the shape does not vanish when seen from the side.
            let tail = corner(self.half_outline().len() - 1);
            let lowest = if self == Self::Bird {
                Vec3::new(0.12, 0.0, -0.15)
            } else {
                Vec3::new(-0.42, 0.0, -0.24)
            };
            whole.push([corner(0), tail, lowest]);
        }
        whole
    }
}
