//! The view rule.

use bevy::prelude::*;
use fearless_simd::{Simd, prelude::*};

use super::{Block, Outlook, sums::Sums};
use crate::{
    model::lanes::{Lanes, angle, splat},
    rules::rule::TINY,
    spatial::{Sight, senses::turned},
};

#[derive(Clone, Copy)]
pub(super) struct Cone {
    pub is_narrow: bool,
    cosine: f32,
}

/// Whether [`angle_per_sine`] covers the cone.
#[inline(always)]
pub(super) fn is_narrow(sight: &Sight) -> bool {
    (0.05..=1.2).contains(&sight.flock.view.cone)
}

impl Cone {
    #[inline(always)]
    pub fn of(sight: &Sight) -> Self {
        Self {
            is_narrow: is_narrow(sight),
            cosine: sight.cone_cosine,
        }
    }
}

/// An angle of up to 1.2 radians over its sine, from its cosine, to 1e-6. A least-squares fit.
#[inline(always)]
fn angle_per_sine<S: Simd>(simd: S, cosine: S::f32s) -> S::f32s {
    let mut series = splat(simd, -0.031_894_66);
    for coefficient in [
        0.167_147_01,
        -0.413_243_23,
        0.688_103,
        -0.978_982_7,
        1.568_870_1,
    ] {
        series = series.mul_add(cosine, coefficient);
    }
    series
}

impl<S: Simd, const IS_3D: bool> Block<'_, S, IS_3D> {
    /// Sums `angle * unit(heading × offset)`. In a narrow cone the cross product can wait until the end.
    #[inline(always)]
    pub(super) fn add_to_view(
        &self,
        near: S::mask32s,
        offset: Lanes<S, IS_3D>,
        per_distance: S::f32s,
        is_narrow: bool,
        outlook: &Outlook<S, IS_3D>,
        sums: &mut Sums<S, IS_3D>,
    ) {
        let (zero, ahead) = (splat(self.simd, 0.0), outlook.heading.dot(offset));
        let blocks;
        if is_narrow {
            let cosine = ahead * per_distance;
            blocks = near & cosine.simd_gt(outlook.cone.cosine);
            let mut sum = sums.view.cast::<IS_3D>();
            sum.add_scaled(
                offset,
                blocks.select(angle_per_sine(self.simd, cosine) * per_distance, zero),
            );
            sums.view = sum.cast();
        } else {
            let across = outlook.heading.cross(offset);
            let sine = if IS_3D {
                across.dot(across).sqrt()
            } else {
                across.z.abs()
            };
            let angle = angle(self.simd, sine, ahead);
            blocks = near & angle.simd_lt(self.sight.flock.view.cone);
            sums.view.add_scaled(
                across,
                (blocks & sine.simd_gt(TINY)).select(angle / sine, zero),
            );
        }
        sums.counts[3] = blocks.select(sums.counts[3] + 1.0, sums.counts[3]);
    }

    /// [`turned`] for each lane, and zero where nothing blocks the view.
    #[inline(always)]
    pub(super) fn clear_heading(
        &self,
        sums: &Sums<S, IS_3D>,
        whole_crowd: S::f32s,
    ) -> Lanes<S, IS_3D> {
        let (outlook, velocity) = (self.outlook(), self.velocity().cast::<true>());
        let sum = if outlook.cone.is_narrow {
            outlook.heading.cross(sums.view.cast())
        } else {
            sums.view
        };
        let rotation = sum.times(whole_crowd * -self.sight.flock.view.gain);
        let squared = rotation.dot(rotation);
        // The axis is at right angles to the velocity. These series are good to 1e-7 below half a radian.
        let (mut cosine, mut sine_per_angle) = (splat(self.simd, 1.0), splat(self.simd, 1.0));
        for power in [8.0, 6.0, 4.0, 2.0_f32] {
            cosine = (cosine * squared).mul_add(-1.0 / (power * (power - 1.0)), 1.0);
            sine_per_angle =
                (sine_per_angle * squared).mul_add(-1.0 / (power * (power + 1.0)), 1.0);
        }
        let mut heading = velocity.times(cosine);
        heading.add_scaled(rotation.cross(velocity), sine_per_angle);
        let mut wide_turns = squared.simd_gt(0.25).to_bitmask();
        while wide_turns != 0 {
            let lane = wide_turns.trailing_zeros() as usize;
            let of =
                |lanes: &Lanes<S, true>| Vec3::new(lanes.x[lane], lanes.y[lane], lanes.z[lane]);
            (heading.x[lane], heading.y[lane], heading.z[lane]) =
                turned(of(&velocity), of(&rotation)).into();
            wide_turns &= wide_turns - 1;
        }
        let is_blocked = sums.counts[3].simd_gt(0.0) & outlook.moving;
        heading
            .times(is_blocked.select(splat(self.simd, 1.0), splat(self.simd, 0.0)))
            .cast()
    }
}
