//! Angles and rotations that have the same bits on every system.
//!
//! The standard library leaves sines and powers to the system, so the simulation takes them from
//! `libm`. Glam uses the standard library's, and adds up a quaternion's parts in another order on
//! each processor. `clippy.toml` lists what these stand in for.

use bevy::prelude::*;

/// The unit vector at an angle from the x axis.
#[inline]
pub(crate) fn way_at(angle: f32) -> Vec2 {
    let (sine, cosine) = libm::sincosf(angle);
    Vec2::new(cosine, sine)
}

/// The angle of a vector from the x axis.
pub(crate) fn angle_of(way: Vec2) -> f32 {
    libm::atan2f(way.y, way.x)
}

/// About a unit vector.
pub(crate) fn rotation_about(axis: Vec3, angle: f32) -> Quat {
    let half = way_at(angle * 0.5);
    Quat::from_vec4((axis * half.y).extend(half.x))
}

/// One rotation after another.
pub(crate) fn after(second: Quat, first: Quat) -> Quat {
    let axis = first.xyz() * second.w + second.xyz() * first.w + second.xyz().cross(first.xyz());
    Quat::from_vec4(axis.extend(second.w * first.w - second.xyz().dot(first.xyz())))
}

pub(crate) fn normalized(rotation: Quat) -> Quat {
    rotation / dot(rotation, rotation).sqrt()
}

/// Part of the short way from one rotation to another.
pub(crate) fn between(from: Quat, to: Quat, share: f32) -> Quat {
    let to = if dot(from, to) < 0.0 { -to } else { to };
    normalized(from * (1.0 - share) + to * share)
}

fn dot(a: Quat, b: Quat) -> f32 {
    a.xyz().dot(b.xyz()) + a.w * b.w
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::random::{Purpose, Random};

    #[test]
    fn they_agree_with_glam() {
        let mut random = Random::new(1, 0).stream(0, Purpose::Noise);
        for _ in 0..1000 {
            let axis = random.direction(true);
            let angle = random.signed() * 3.1;
            let share = random.share();
            let first = Quat::from_axis_angle(axis, angle);
            let second = Quat::from_axis_angle(random.direction(true), random.signed() * 6.0);
            assert!(way_at(angle).abs_diff_eq(Vec2::from_angle(angle), 1e-6));
            assert!((angle_of(way_at(angle) * 3.0) - angle).abs() < 1e-6);
            assert!(rotation_about(axis, angle).abs_diff_eq(first, 1e-6));
            assert!(after(second, first).abs_diff_eq(second * first, 1e-6));
            assert!(between(first, second, share).abs_diff_eq(first.lerp(second, share), 1e-6));
        }
    }
}
