//! The shapes of obstacles and zones.

use bevy::prelude::*;

use crate::settings::{ANY, LENGTH, choice, settings};

choice! {
    /// The form of a [`Region`].
    pub enum Shape {
        /// A sphere, or a circle for a 2D flock.
        #[default]
        Sphere = "sphere",
        /// A box.
        Box = "box",
        /// A rod with round ends, along its own y axis.
        Capsule = "capsule",
        /// Everything below its own x-z plane.
        Plane = "plane",
    }
}

settings! {
    /// A shape and its size, centred on its entity. A 2D flock ignores depth.
    #[derive(Copy)]
    pub struct Region {
        /// The form.
        shape: Shape = Shape::Sphere, ANY;
        /// The radius of a sphere or capsule.
        radius: f32 = 50.0, LENGTH, if |region| matches!(region.shape, Shape::Sphere | Shape::Capsule);
        /// The sides of a box. With no depth it has no end in depth.
        size: Vec3 = Vec3::new(100.0, 100.0, 0.0), LENGTH, if |region| region.shape == Shape::Box;
        /// The distance between the centres of a capsule's ends.
        length: f32 = 100.0, LENGTH.usual(0.0, 1000.0), if |region| region.shape == Shape::Capsule;
    }
}

impl Region {
    /// A sphere, or a circle for a 2D flock.
    pub fn sphere(radius: f32) -> Self {
        Self {
            radius,
            ..default()
        }
    }

    /// A box with these sides.
    pub fn cuboid(size: Vec3) -> Self {
        Self {
            shape: Shape::Box,
            size,
            ..default()
        }
    }

    /// A rod along the entity's y axis, with `length` between the centres of its round ends.
    pub fn capsule(radius: f32, length: f32) -> Self {
        Self {
            shape: Shape::Capsule,
            radius,
            length,
            ..default()
        }
    }

    /// Everything below the entity's x-z plane.
    pub fn plane() -> Self {
        Self {
            shape: Shape::Plane,
            ..default()
        }
    }

    /// How far a point in the region's own space is from its surface: negative inside.
    pub fn distance(&self, point: Vec3) -> f32 {
        self.rounded_box(Vec3::ONE, true).surface(point).0
    }

    pub(crate) fn rounded_box(&self, scale: Vec3, is_3d: bool) -> RoundedBox {
        let scale = scale.abs();
        let widest = if is_3d {
            scale.max_element()
        } else {
            scale.truncate().max_element()
        };
        let (half, radius) = match self.shape {
            Shape::Sphere | Shape::Plane => (Vec3::ZERO, self.radius * widest),
            Shape::Box => (self.size.abs() / 2.0 * scale, 0.0),
            Shape::Capsule => (
                Vec3::Y * self.length.abs() / 2.0 * scale,
                self.radius * if is_3d { scale.x.max(scale.z) } else { scale.x },
            ),
        };
        let endless = !is_3d || (self.shape == Shape::Box && self.size.z == 0.0);
        RoundedBox {
            half: if endless { half.with_z(ENDLESS) } else { half },
            radius,
            is_plane: self.shape == Shape::Plane,
        }
    }
}

pub(crate) const ENDLESS: f32 = 1e12;

/// A sphere, a capsule and a box are all a box with its surface pushed out by a radius.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct RoundedBox {
    pub half: Vec3,
    pub radius: f32,
    pub is_plane: bool,
}

impl RoundedBox {
    /// The signed distance to the surface, and the outward normal.
    pub fn surface(&self, point: Vec3) -> (f32, Vec3) {
        if self.is_plane {
            return (point.y, Vec3::Y);
        }
        let beyond = point.abs() - self.half;
        let outside = beyond.max(Vec3::ZERO);
        let length = outside.length();
        if length > 0.0 {
            (length - self.radius, outside / length * point.signum())
        } else {
            (
                beyond.max_element() - self.radius,
                Vec3::AXES[beyond.max_position()] * point.signum(),
            )
        }
    }
}
