//! An axis-aligned box.

use bevy::{
    math::{Affine3A, bounding::Aabb3d},
    prelude::*,
};
use fearless_simd::{Simd, prelude::*};

use crate::model::lanes::Lanes;

/// A box, by its lowest and highest corners.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Extent {
    pub low: Vec3,
    pub high: Vec3,
}

impl Extent {
    /// Holds nothing: joining it to a box gives that box.
    pub const EMPTY: Self = Self {
        low: Vec3::INFINITY,
        high: Vec3::NEG_INFINITY,
    };

    pub fn point(point: Vec3) -> Self {
        Self {
            low: point,
            high: point,
        }
    }

    /// The smallest box that holds the points.
    pub fn around(points: impl Iterator<Item = Vec3>) -> Self {
        // A `for` loop here compiles to more instructions.
        let (low, high) = points.map(Vec3A::from).fold(
            (Vec3A::INFINITY, Vec3A::NEG_INFINITY),
            |(low, high), point| (low.min(point), high.max(point)),
        );
        Self {
            low: low.into(),
            high: high.into(),
        }
    }

    #[inline(always)]
    pub fn of_lanes<S: Simd, const IS_3D: bool>(Lanes { x, y, z }: Lanes<S, IS_3D>) -> Self {
        Self {
            low: Vec3::new(
                x.reduce_min(),
                y.reduce_min(),
                if IS_3D { z.reduce_min() } else { 0.0 },
            ),
            high: Vec3::new(
                x.reduce_max(),
                y.reduce_max(),
                if IS_3D { z.reduce_max() } else { 0.0 },
            ),
        }
    }

    pub fn joined(self, other: Self) -> Self {
        Self {
            low: self.low.min(other.low),
            high: self.high.max(other.high),
        }
    }

    pub fn size(&self) -> Vec3 {
        self.high - self.low
    }

    pub fn centre(&self) -> Vec3 {
        (self.low + self.high) / 2.0
    }

    /// Zero for a point inside.
    #[inline(always)]
    pub fn distance_to(&self, point: Vec3) -> f32 {
        let outside = (self.low - point).max(point - self.high);
        outside.max(Vec3::ZERO).length()
    }

    pub fn grown(self, by: f32) -> Self {
        Self {
            low: self.low - by,
            high: self.high + by,
        }
    }

    /// A box that holds it in another space, however that rounds.
    pub fn transformed(self, by: Affine3A) -> Self {
        let stretch = Mat3::from(by.matrix3).abs();
        let centre = by.transform_point3(self.centre());
        let rounding = (stretch * self.centre().abs() + centre.abs()) * 1e-5;
        let half = stretch * self.size() * 0.501 + rounding;
        Self {
            low: centre - half,
            high: centre + half,
        }
    }

    pub fn to_aabb(self) -> Aabb3d {
        Aabb3d {
            min: self.low.into(),
            max: self.high.into(),
        }
    }
}
