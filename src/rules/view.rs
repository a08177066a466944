//! Clarity of view: a boid sidesteps the neighbours that block its view ahead.
//!
//! Each neighbour within a cone adds a rotation away from itself, in proportion to its angle from
//! the heading. What the rule senses is the boid's velocity, turned by the sum of those.

use bevy::prelude::*;
use fearless_simd::{Simd, prelude::*};

use super::{
    neighbor_rule::{NeighborRule, Observers, Pair, Pairs, TermSums},
    rule::{Reduce, Rule},
};
use crate::{
    model::{
        lanes::{Lanes, angle, ones, splat},
        math::{TINY, unit},
        portable::rotation_about,
        rounding::Rounding,
    },
    settings::{LENGTH, WEIGHT, range, settings},
};

settings! {
    /// Clarity of view, the fourth rule.
    #[derive(Copy)]
    #[type_path = "bevy_murmur::model::rule"]
    pub struct ClearView {
        /// How near a boid must be to block the view.
        radius: f32 = 20.0, LENGTH.or_unlimited();
        /// How much the rule matters; 0 turns it off.
        weight: f32 = 0.0, WEIGHT;
        /// The angle from the heading within which a boid blocks the view.
        cone: f32 = 1.0, range(0.0, 3.2).unit("radians");
        /// How far each blocking boid turns the wanted heading, for its angle.
        gain: f32 = 0.01, range(-100.0, 100.0).usual(0.0, 0.2);
    }
}

pub(crate) struct View {
    cone: f32,
    cone_cosine: f32,
    /// Whether [`angle_per_sine`] covers the cone.
    is_narrow: bool,
    gain: f32,
}

impl NeighborRule for View {
    type Settings = ClearView;

    const SHADER: &'static str = include_str!("../../shaders/rules/view.wgsl");

    fn default_settings() -> ClearView {
        ClearView::default()
    }

    fn common_settings(settings: &ClearView) -> Rule {
        Rule::new(settings.radius, settings.weight).with_reduce(Reduce::Sum)
    }

    fn new(settings: &ClearView) -> Self {
        Self {
            cone: settings.cone,
            cone_cosine: libm::cosf(settings.cone),
            is_narrow: (0.05..=1.2).contains(&settings.cone),
            gain: settings.gain,
        }
    }

    fn is_plain(&self) -> bool {
        self.is_narrow
    }

    fn shader_settings(&self) -> Vec4 {
        Vec4::new(self.cone, self.gain, 0.0, 0.0)
    }

    fn term(&self, pair: &Pair) -> Option<Vec3> {
        let heading = unit(pair.own_velocity);
        let across = heading.cross(pair.offset);
        let angle = libm::atan2f(across.length(), heading.dot(pair.offset));
        let blocks = heading != Vec3::ZERO && angle < self.cone;
        blocks.then(|| -(self.gain * angle * unit(across)))
    }

    fn sensed(&self, rotation: Vec3, velocity: Vec3) -> Vec3 {
        turned(velocity, rotation)
    }

    /// Sums `angle * unit(heading × offset)`. In a narrow cone the cross product waits until the
    /// end.
    #[inline(always)]
    fn add_terms<S: Simd, const IS_3D: bool>(
        &self,
        pairs: &Pairs<S, IS_3D>,
        sums: &mut TermSums<S>,
    ) {
        let Observers {
            simd,
            rounding,
            heading,
            ..
        } = *pairs.boids;
        let zero = splat(simd, 0.0);
        let ahead = heading.dot_with(rounding, pairs.offset);
        let blocks;
        if pairs.is_plain || self.is_narrow {
            let cosine = ahead * pairs.inverse_distance;
            blocks = pairs.within & cosine.simd_gt(self.cone_cosine);
            let scale = angle_per_sine(simd, rounding, cosine) * pairs.inverse_distance;
            let mut total = sums.total.cast::<IS_3D>();
            total.add_scaled_with(rounding, pairs.offset, blocks.select(scale, zero));
            sums.total = total.cast();
        } else {
            let across = heading.cross(pairs.offset);
            let sine = if IS_3D {
                across.dot_with(rounding, across).sqrt()
            } else {
                across.z.abs()
            };
            let angle = angle(simd, rounding, sine, ahead);
            blocks = pairs.within & angle.simd_lt(self.cone);
            let scale = (blocks & sine.simd_gt(TINY)).select(angle / sine, zero);
            sums.total.add_scaled_with(rounding, across, scale);
        }
        sums.count += ones(simd, blocks);
    }

    #[inline(always)]
    fn sensed_lanes<S: Simd, const IS_3D: bool>(
        &self,
        sums: &TermSums<S>,
        scale: S::f32s,
        boids: &Observers<S, IS_3D>,
    ) -> Lanes<S, IS_3D> {
        let simd = boids.simd;
        let sum = if self.is_narrow {
            boids.heading.cross(sums.total.cast())
        } else {
            sums.total
        };
        let heading = turned_lanes(simd, boids.velocity.cast(), sum.times(scale * -self.gain));
        let is_blocked = sums.count.simd_gt(0.0) & boids.is_moving;
        heading.times(ones(simd, is_blocked)).cast()
    }
}

/// A velocity, turned by a rotation vector.
fn turned(velocity: Vec3, rotation: Vec3) -> Vec3 {
    rotation_about(unit(rotation), rotation.length()) * velocity
}

/// [`turned`] for each lane, whose axis is at right angles to its velocity.
#[inline(always)]
fn turned_lanes<S: Simd>(
    simd: S,
    velocity: Lanes<S, true>,
    rotation: Lanes<S, true>,
) -> Lanes<S, true> {
    let squared = rotation.dot(rotation);
    // These series are good to 1e-7 below half a radian.
    let mut cosine = splat(simd, 1.0);
    let mut sine_per_angle = splat(simd, 1.0);
    for power in [8.0, 6.0, 4.0, 2.0_f32] {
        cosine = cosine * squared * (-1.0 / (power * (power - 1.0))) + 1.0;
        sine_per_angle = sine_per_angle * squared * (-1.0 / (power * (power + 1.0))) + 1.0;
    }
    let mut heading = velocity.times(cosine);
    heading.add_scaled(rotation.cross(velocity), sine_per_angle);

    let mut wide_turns = squared.simd_gt(0.25).to_bitmask();
    while wide_turns != 0 {
        let lane = wide_turns.trailing_zeros() as usize;
        heading.set(lane, turned(velocity.get(lane), rotation.get(lane)));
        wide_turns &= wide_turns - 1;
    }
    heading
}

/// An angle of up to 1.2 radians over its sine, from its cosine, to 1e-6. A least-squares fit.
#[inline(always)]
fn angle_per_sine<S: Simd>(simd: S, rounding: Rounding, cosine: S::f32s) -> S::f32s {
    let mut series = splat(simd, -0.031_894_66);
    for coefficient in [
        0.167_147_01,
        -0.413_243_23,
        0.688_103,
        -0.978_982_7,
        1.568_870_1,
    ] {
        series = rounding.mul_add::<S>(series, cosine, splat(simd, coefficient));
    }
    series
}
