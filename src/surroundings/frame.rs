//! Splits a solid's place into a pose and a scale, which may change in any step, and the rest,
//! which is baked in.

use bevy::{math::Affine3A, prelude::*};

use crate::model::portable::{angle_of, normalized, rotation_about};

pub(super) struct Frame {
    pub centre: Vec3,
    pub rotation: Quat,
    /// Never negative.
    pub scale: Vec3,
    /// Usually the identity.
    pub shape: Affine3A,
}

impl Frame {
    /// In 2D the pose keeps to the plane. Nothing if the solid is scaled to nothing.
    pub fn of(place: Affine3A, is_3d: bool) -> Option<Self> {
        let matrix = Mat3::from(place.matrix3);
        let rotation = if is_3d {
            let x = matrix.x_axis.try_normalize()?;
            let y = matrix.y_axis.reject_from_normalized(x).try_normalize()?;
            normalized(Quat::from_mat3(&Mat3::from_cols(x, y, x.cross(y))))
        } else {
            let is_end_on = matrix.x_axis.xy().length() < matrix.x_axis.length() * 1e-3;
            let along = if is_end_on {
                matrix.z_axis
            } else {
                matrix.x_axis
            };
            rotation_about(Vec3::Z, angle_of(along.xy()))
        };
        let unturned = |column: Vec3| {
            let column = rotation.conjugate() * column;
            let is_rounding = column.abs().cmplt(Vec3::splat(column.length() * 2e-6));
            Vec3::select(is_rounding, Vec3::ZERO, column)
        };
        let [x, y, z] = [matrix.x_axis, matrix.y_axis, matrix.z_axis].map(unturned);
        let mut scale = (x * x + y * y + z * z).map(f32::sqrt);
        let mut centre = Vec3::from(place.translation);
        let mut depth = 0.0;
        if !is_3d {
            scale.z = if scale.z > 0.0 { scale.z } else { scale.x };
            depth = std::mem::take(&mut centre.z) / scale.z;
        }
        let shape = Affine3A::from_mat3_translation(
            Mat3::from_cols(x / scale, y / scale, z / scale),
            Vec3::Z * depth,
        );
        (shape.is_finite() && scale.is_finite()).then_some(Self {
            centre,
            rotation,
            scale,
            shape,
        })
    }
}
