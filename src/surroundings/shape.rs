//! The shapes of obstacles and zones.
//!
//! A [`Region`] is a shape as a user gives it, and a [`Form`] is that shape scaled for one flock.
//! The library tells shapes apart only here and in `shaders/surroundings/shape.wgsl`. Each must be
//! convex, as `collision.rs` relies on that; what is not is baked, in `solids/`.

mod primitives;

use bevy::prelude::*;

use crate::{
    model::math::{sideways, unit},
    settings::{ANY, LENGTH, choice, settings},
};

choice! {
    /// The form of a [`Region`].
    #[type_path = "bevy_murmur::surroundings::region"]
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
    ///
    /// ```
    /// # use bevy::prelude::*;
    /// # use bevy_murmur::prelude::*;
    /// let rod = Region::capsule(10.0, 100.0);
    /// assert_eq!(rod.distance(Vec3::X * 25.0), 15.0);
    /// assert_eq!(rod, Capsule3d::new(10.0, 100.0).into());
    /// ```
    #[derive(Copy)]
    #[type_path = "bevy_murmur::surroundings::region"]
    pub struct Region {
        /// The form.
        shape: Shape = Shape::Sphere, ANY;
        /// The radius of a sphere or capsule.
        radius: f32 = 50.0, LENGTH,
            if |region| matches!(region.shape, Shape::Sphere | Shape::Capsule);
        /// The sides of a box. With no depth it has no end in depth.
        size: Vec3 = Vec3::new(100.0, 100.0, 0.0), LENGTH,
            if |region| region.shape == Shape::Box;
        /// The distance between the centres of a capsule's ends.
        length: f32 = 100.0, LENGTH.usual(0.0, 1000.0),
            if |region| region.shape == Shape::Capsule;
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
        self.form(Vec3::ONE, true).surface(point).0
    }

    pub(super) fn form(&self, scale: Vec3, is_3d: bool) -> Form {
        let scale = scale.abs();
        let rounded_box = |half: Vec3, radius| Form::RoundedBox {
            half: if is_3d { half } else { half.with_z(ENDLESS) },
            radius,
        };
        match self.shape {
            Shape::Sphere => {
                let widest = if is_3d {
                    scale.max_element()
                } else {
                    scale.truncate().max_element()
                };
                rounded_box(Vec3::ZERO, self.radius * widest)
            }
            Shape::Box => {
                let half = self.size.abs() / 2.0 * scale;
                rounded_box(
                    if self.size.z == 0.0 {
                        half.with_z(ENDLESS)
                    } else {
                        half
                    },
                    0.0,
                )
            }
            Shape::Capsule => {
                let widest = if is_3d { scale.x.max(scale.z) } else { scale.x };
                rounded_box(
                    Vec3::Y * self.length.abs() / 2.0 * scale,
                    self.radius * widest,
                )
            }
            Shape::Plane => Form::Plane,
        }
    }
}

/// The half size of what has no end.
pub(super) const ENDLESS: f32 = 1e12;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Form {
    /// A box with its surface pushed out by a radius: a sphere, a capsule or a box.
    RoundedBox {
        half: Vec3,
        radius: f32,
    },
    Plane,
    /// Meshes or terrain, within a box. Their surface is in the prop's table, and not known here.
    Baked {
        half: Vec3,
        scale: Vec3,
        /// How far its surface is pushed out.
        radius: f32,
    },
}

/// A place at the side of a form, in the form's own space.
pub(crate) struct Rim {
    pub point: Vec3,
    pub outward: Vec3,
}

/// A point.
impl Default for Form {
    fn default() -> Self {
        Self::RoundedBox {
            half: Vec3::ZERO,
            radius: 0.0,
        }
    }
}

impl Form {
    pub(super) fn baked(half: Vec3, scale: Vec3, is_terrain: bool) -> Self {
        let half = if is_terrain {
            half.with_y(ENDLESS)
        } else {
            half
        };
        Self::Baked {
            half,
            scale,
            radius: 0.0,
        }
    }

    /// How far the surface of a table is pushed out.
    #[inline(always)]
    pub fn padding(&self) -> f32 {
        match *self {
            Self::Baked { radius, .. } => radius,
            _ => 0.0,
        }
    }

    /// What a table is scaled by.
    #[inline(always)]
    pub fn scale(&self) -> Vec3 {
        match *self {
            Self::Baked { scale, .. } => scale,
            _ => Vec3::ONE,
        }
    }

    /// The signed distance to the surface, and the outward normal.
    #[inline(always)]
    pub fn surface(&self, point: Vec3) -> (f32, Vec3) {
        match *self {
            Self::RoundedBox { half, radius } => {
                let (distance, normal) = box_surface(half, point);
                (distance - radius, normal)
            }
            Self::Plane => (point.y, Vec3::Y),
            Self::Baked { .. } => (ENDLESS, Vec3::Y),
        }
    }

    /// Half the size of an upright box that holds it once it is turned, and this much around it.
    pub fn half_extent(&self, rotation: Quat, around: f32) -> Vec3 {
        let half = match *self {
            Self::RoundedBox { half, radius } | Self::Baked { half, radius, .. } => {
                Mat3::from_quat(rotation).abs() * half + radius
            }
            Self::Plane => Vec3::splat(ENDLESS),
        };
        (half + around).min(Vec3::splat(ENDLESS))
    }

    /// How far it goes from its origin, along the axes where it ends.
    pub fn outer_radius(&self) -> f32 {
        match *self {
            Self::RoundedBox { half, radius } | Self::Baked { half, radius, .. } => {
                Vec3::select(half.cmplt(Vec3::splat(ENDLESS)), half, Vec3::ZERO).length() + radius
            }
            Self::Plane => 0.0,
        }
    }

    /// Whether it is a sphere, or a circle with no end in depth.
    #[inline(always)]
    pub fn is_ball(&self) -> bool {
        let cores = [Vec3::ZERO, Vec3::Z * ENDLESS];
        matches!(self, Self::RoundedBox { half, .. } if cores.contains(half))
    }

    /// Whether it has flat faces that end.
    pub fn has_faces(&self) -> bool {
        matches!(self, Self::RoundedBox { half, .. } if long_axes(*half) > 1)
    }

    /// The places where a boid can pass it, if its way to `target` is barred at `point`.
    pub fn rims(self, point: Vec3, target: Vec3) -> impl Iterator<Item = Rim> {
        (0..8).filter_map(move |number| match self {
            Self::RoundedBox { half, radius } if long_axes(half) > 1 => {
                face_rim(half, radius, point, target, number)
            }
            Self::RoundedBox { half, radius } => round_rim(half, radius, point, target, number),
            Self::Plane | Self::Baked { .. } => None,
        })
    }

    /// The number that the shader knows it by.
    #[cfg(feature = "gpu")]
    pub fn code(&self) -> u32 {
        match self {
            Self::RoundedBox { .. } => 0,
            Self::Plane => 1,
            Self::Baked { .. } => 2,
        }
    }

    /// Its sizes, as the shader gets them.
    pub fn numbers(&self) -> Vec4 {
        match *self {
            Self::RoundedBox { half, radius } => half.extend(radius),
            Self::Plane => Vec4::ZERO,
            Self::Baked { scale, radius, .. } => scale.extend(radius),
        }
    }
}

#[inline(always)]
fn box_surface(half: Vec3, point: Vec3) -> (f32, Vec3) {
    let beyond = point.abs() - half;
    let outside = beyond.max(Vec3::ZERO);
    let length = outside.length();
    if length > 0.0 {
        (length, outside / length * point.signum())
    } else {
        (
            beyond.max_element(),
            Vec3::AXES[beyond.max_position()] * point.signum(),
        )
    }
}

fn long_axes(half: Vec3) -> u32 {
    half.cmpgt(Vec3::ZERO).bitmask().count_ones()
}

/// On each side of the face that is at `point`: a place level with that, and one level with
/// `target`.
fn face_rim(half: Vec3, radius: f32, point: Vec3, target: Vec3, number: usize) -> Option<Rim> {
    let face = (point.abs() - half).max_position();
    let axis = (face + 1 + number / 4) % 3;
    let side = [1.0, -1.0][number % 2];
    let mut place = [point, target][number / 2 % 2];
    place[face] = point[face];
    place = place.clamp(-half, half);
    place[axis] = (half[axis] + radius) * side;
    (half[axis] < ENDLESS).then(|| Rim {
        point: place,
        outward: Vec3::AXES[axis] * side,
    })
}

/// On two sides of a rod, or four of a ball.
fn round_rim(half: Vec3, radius: f32, point: Vec3, target: Vec3, number: usize) -> Option<Rim> {
    let core = point.clamp(-half, half);
    let way = unit(target - point);
    let is_ball = half == Vec3::ZERO;
    let outward = match number / 2 {
        0 if is_ball => sideways(unit(point), way),
        1 if is_ball => sideways(unit(point), way).cross(way),
        0 => unit(Vec3::AXES[half.max_position()].cross(way)),
        _ => return None,
    } * [1.0, -1.0][number % 2];
    Some(Rim {
        point: core + outward * radius,
        outward,
    })
}
