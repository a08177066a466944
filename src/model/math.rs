//! Vector maths that is safe at zero. What every step uses does not branch, so loops over boids
//! vectorise.

use bevy::prelude::*;

/// Lengths below this count as zero, so that nothing is divided by them.
pub(crate) const TINY: f32 = 1e-12;

#[inline(always)]
pub(crate) fn unit(v: Vec3) -> Vec3 {
    let length = v.length();
    v * if length > TINY { 1.0 / length } else { 0.0 }
}

#[inline(always)]
pub(crate) fn limited(v: Vec3, most: f32) -> Vec3 {
    let length = v.length();
    v * if length > most { most / length } else { 1.0 }
}

/// The level unit vector to the left of a way; zero if that is straight up or down.
#[inline(always)]
pub(crate) fn left_of(way: Vec3, up: Vec3) -> Vec3 {
    unit(up.cross(way))
}

/// A unit vector at right angles to a unit vector; in the x-y plane if that one is.
pub(crate) fn perpendicular(v: Vec3) -> Vec3 {
    unit(v.cross(if v.z.abs() < 0.9 { Vec3::Z } else { Vec3::X }))
}

/// The unit vector of the part of `v` that is at right angles to a unit vector, or any such vector
/// if `v` has next to no such part.
#[inline]
pub(crate) fn sideways(v: Vec3, axis: Vec3) -> Vec3 {
    let aside = v.reject_from_normalized(axis);
    if aside.length() > 1e-3 {
        unit(aside)
    } else {
        perpendicular(axis)
    }
}

/// False for a vector that is not a number, or too long to square.
#[inline(always)]
pub(crate) fn is_sane(v: Vec3) -> bool {
    v.length_squared() < 1e30
}

/// Zero in place of a vector that is not sane.
#[inline(always)]
pub(crate) fn sane(v: Vec3) -> Vec3 {
    let keep = is_sane(v);
    Vec3::new(
        if keep { v.x } else { 0.0 },
        if keep { v.y } else { 0.0 },
        if keep { v.z } else { 0.0 },
    )
}
