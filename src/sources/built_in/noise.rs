//! Smooth noise, for rocks and hills.

use bevy::prelude::*;

use crate::model::random::{Purpose, Random};

/// Within about -1 to 1. Each octave has twice the detail and half the height of the last.
pub(super) fn rough(point: Vec3, octaves: u32) -> f32 {
    let octave = |number: u32| smooth(point * (1 << number) as f32) / (1 << number) as f32;
    (0..octaves).map(octave).sum::<f32>() / 1.5
}

/// Blends random values at the corners of a unit cube.
fn smooth(point: Vec3) -> f32 {
    let low = point.floor();
    let share = point - low;
    let share = share * share * (3.0 - 2.0 * share);
    let corner = |number: u32| {
        let offset = UVec3::new(number, number >> 1, number >> 2) & 1;
        let [x, y, z] = (low.as_ivec3() + offset.as_ivec3()).as_uvec3().to_array();
        let value = Random::new(x.into(), y.into())
            .stream(z, Purpose::Noise)
            .signed();
        value * (1.0 - offset.as_vec3() - share).abs().element_product()
    };
    (0..8).map(corner).sum()
}
