//! The built-in sheep. `shaders/draw/animation.wgsl` knows where its legs and its neck begin.

use std::f32::consts::FRAC_PI_2;

use bevy::prelude::*;

use super::{
    body::Body,
    sculpt::{Rib, ball, trunk},
};

const DARK: f32 = 0.035;

const HEAD: [Rib; 7] = [
    [0.5, 0.1, 0.0, 0.0],
    [0.49, 0.1, 0.03, 0.032],
    [0.44, 0.125, 0.045, 0.052],
    [0.38, 0.155, 0.062, 0.07],
    [0.32, 0.14, 0.06, 0.08],
    [0.24, 0.09, 0.07, 0.09],
    [0.18, 0.06, 0.0, 0.0],
];

/// From the hoof up.
const LEG: [Rib; 5] = [
    [0.4, 0.0, 0.0, 0.0],
    [0.4, 0.0, 0.026, 0.028],
    [0.3, 0.0, 0.024, 0.026],
    [0.2, 0.0, 0.034, 0.04],
    [0.1, 0.0, 0.045, 0.055],
];

pub(super) fn sheep() -> Body {
    let part = |body: Body, place: [f32; 3], scale: [f32; 3]| {
        body.transformed(&(Mat4::from_translation(place.into()) * Mat4::from_scale(scale.into())))
    };
    let leg = trunk(&LEG, 6, |_, _| DARK).transformed(&Mat4::from_rotation_y(FRAC_PI_2));
    let mut left = part(
        ball(1.0, 6, DARK),
        [0.34, 0.095, 0.175],
        [0.02, 0.055, 0.014],
    );
    for x in [0.12, -0.32] {
        left.add(&part(leg.clone(), [x, 0.1, 0.0], [1.0; 3]));
    }
    let mut body = left.with_other_side();
    body.add(&trunk(&HEAD, 8, |_, _| DARK));
    body.add(&fleece());
    body.add(&part(
        ball(1.0, 6, 1.0),
        [0.355, 0.0, 0.215],
        [0.048, 0.05, 0.03],
    ));
    body.add(&part(
        ball(1.0, 6, 0.9),
        [-0.475, 0.0, 0.02],
        [0.03, 0.035, 0.075],
    ));
    body
}

/// A blunt egg, in lumps that are darker between them.
fn fleece() -> Body {
    let mut fleece = ball(1.0, 28, 1.0);
    for vertex in &mut fleece.vertices {
        let way = vertex.position;
        let lump = (way * 8.0).map(f32::cos).element_sum() / 3.0;
        let blunt = way / way.abs().powf(2.6).element_sum().powf(1.0 / 2.6);
        let position = blunt * (1.0 + 0.12 * lump) * Vec3::new(0.36, 0.22, 0.205);
        *vertex = vertex.shaded(0.88 + 0.24 * lump);
        vertex.position = position + Vec3::new(-0.11, 0.0, 0.02);
    }
    fleece.with_smooth_normals()
}
