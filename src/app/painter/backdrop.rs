//! Paints the sky and scenery. `shaders/draw/backdrop.wgsl` draws the same in the window.

use bevy::prelude::*;
use bevy_murmur::{Scenery, Stage};
use tiny_skia::Pixmap;

use super::PictureCamera;
use crate::app::shared::framing::{FIELD_OF_VIEW, FLAT_PITCH};

pub fn paint(stage: &Stage, camera: &PictureCamera, size: UVec2) -> Pixmap {
    let mut pixmap =
        Pixmap::new(size.x, size.y).expect("the painter keeps sizes within what a pixmap allows");
    let span = 2.0 * (FIELD_OF_VIEW / 2.0).tan() / size.y as f32;
    let rotation = if camera.framing.is_3d {
        camera.framing.rotation()
    } else {
        Quat::from_rotation_x(FLAT_PITCH)
    };
    for (pixel, at) in pixmap.data_mut().as_chunks_mut::<4>().0.iter_mut().zip(0..) {
        let place = UVec2::new(at % size.x, at / size.x).as_vec2() + 0.5;
        let across = (place - size.as_vec2() / 2.0) * span;
        let ray = rotation * Vec3::new(across.x, -across.y, -1.0).normalize();
        let color = color_at(
            stage,
            place.y / size.y as f32,
            Vec2::new(ray.x.atan2(-ray.z), ray.y),
            span,
        );
        *pixel = Srgba::from_vec3(color).to_u8_array();
    }
    pixmap
}

fn smoothstep(low: f32, high: f32, x: f32) -> f32 {
    SmoothStepCurve.sample_clamped((x - low) / (high - low))
}

/// `down` is the share of the way down the picture; `way` is the bearing and the sine of the elevation.
fn color_at(stage: &Stage, down: f32, way: Vec2, pixel: f32) -> Vec3 {
    let [sky, horizon] = [stage.sky, stage.horizon].map(|color| color.to_srgba().to_vec3());
    match stage.scenery {
        Scenery::Dusk => dusk(sky, horizon, way, pixel),
        Scenery::Sea => {
            let shafts =
                (way.x * 23.0 + way.y * 5.0).sin() * (way.x * 37.0 + way.y * 9.0 + 1.0).sin();
            horizon.lerp(sky, smoothstep(-0.55, 0.3, way.y))
                * (1.0 + 0.07 * shafts * smoothstep(-0.4, 0.2, way.y))
        }
        _ => sky.lerp(horizon, down),
    }
}

fn dusk(sky: Vec3, horizon: Vec3, way: Vec2, pixel: f32) -> Vec3 {
    let rose = (sky + horizon) * Vec3::new(0.56, 0.44, 0.52);
    let mut color = horizon
        .lerp(rose, smoothstep(0.0, 0.24, way.y))
        .lerp(sky, smoothstep(0.12, 0.62, way.y));
    let from_sun = way - Vec2::new(-0.22, 0.045);
    color +=
        horizon * Vec3::new(0.3, 0.36, 0.3) * (-(from_sun * Vec2::new(3.5, 9.0)).length()).exp();
    let clouds = (way.y * 70.0 + (way.x * 4.0).sin() * 2.0).sin()
        * (way.y * 31.0 - way.x * 3.0).sin()
        * (way.x * 2.0 + way.y * 9.0).cos();
    color = color.lerp(
        horizon,
        0.2 * smoothstep(0.1, 0.9, clouds) * (1.0 - smoothstep(0.1, 0.4, way.y)),
    );
    color = color.lerp(
        horizon * 1.2 + horizon.x * 0.22,
        1.0 - smoothstep(0.021 - pixel, 0.021 + pixel, from_sun.length()),
    );
    for ridge in [0.0_f32, 1.0, 2.0] {
        let hills = (way.x * (5.0 + ridge * 2.0) + ridge * 2.0 + 2.6).sin()
            + 0.45 * (way.x * (13.0 + ridge * 4.0) + ridge).sin();
        let crowns = (way.x * 131.0).sin().abs() * 0.5
            + (way.x * 307.0).sin().abs() * 0.3
            + (way.x * 53.0).sin().abs() * 0.7;
        let top = 0.02 - ridge * 0.026
            + hills * 0.009
            + crowns * 0.0022 * ridge * ridge * smoothstep(-0.6, 0.4, (way.x * 11.0 + ridge).sin());
        let land = rose.lerp(sky, 0.3 + 0.2 * ridge) * (0.66 - 0.26 * ridge);
        color = color.lerp(land, 1.0 - smoothstep(top - pixel, top + pixel, way.y));
    }
    color
}
