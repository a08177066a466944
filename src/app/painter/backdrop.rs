//! Paints the sky and scenery. `shaders/draw/backdrop.wgsl` draws the same in the window.

use bevy::prelude::*;
use bevy_murmur::{Scenery, Stage};
use tiny_skia::Pixmap;

use super::camera::PictureCamera;
use crate::app::shared::framing::{FIELD_OF_VIEW, FLAT_PITCH};

pub fn paint(stage: &Stage, camera: &PictureCamera, size: UVec2) -> Pixmap {
    let mut pixmap =
        Pixmap::new(size.x, size.y).expect("the painter keeps sizes within what a pixmap allows");
    let sky = stage.sky.to_srgba().to_vec3();
    let horizon = stage.horizon.to_srgba().to_vec3();
    let pixel_span = 2.0 * (FIELD_OF_VIEW / 2.0).tan() / size.y as f32;
    let rotation = if camera.framing.is_3d {
        camera.framing.rotation()
    } else {
        Quat::from_rotation_x(FLAT_PITCH)
    };
    let (pixels, _) = pixmap.data_mut().as_chunks_mut::<4>();
    for (pixel, index) in pixels.iter_mut().zip(0..) {
        let place = UVec2::new(index % size.x, index / size.x).as_vec2() + 0.5;
        let across = (place - size.as_vec2() / 2.0) * pixel_span;
        let ray = rotation * Vec3::new(across.x, -across.y, -1.0).normalize();
        let bearing = ray.x.atan2(-ray.z);
        let color = match stage.scenery {
            Scenery::Dusk => dusk(sky, horizon, bearing, ray.y, pixel_span),
            Scenery::Sea => sea(sky, horizon, bearing, ray.y),
            _ => sky.lerp(horizon, place.y / size.y as f32),
        };
        *pixel = Srgba::from_vec3(color).to_u8_array();
    }
    pixmap
}

fn smoothstep(low: f32, high: f32, x: f32) -> f32 {
    SmoothStepCurve.sample_clamped((x - low) / (high - low))
}

/// 1 below an edge and 0 above it, blurred over a pixel on each side.
fn below(edge: f32, x: f32, pixel_span: f32) -> f32 {
    1.0 - smoothstep(edge - pixel_span, edge + pixel_span, x)
}

/// Here and below, `height` is the sine of the elevation.
fn sea(sky: Vec3, horizon: Vec3, bearing: f32, height: f32) -> Vec3 {
    let water = horizon.lerp(sky, smoothstep(-0.55, 0.3, height));
    let shafts =
        (bearing * 23.0 + height * 5.0).sin() * (bearing * 37.0 + height * 9.0 + 1.0).sin();
    water * (1.0 + 0.07 * shafts * smoothstep(-0.4, 0.2, height))
}

fn dusk(sky: Vec3, horizon: Vec3, bearing: f32, height: f32, pixel_span: f32) -> Vec3 {
    let rose = (sky + horizon) * Vec3::new(0.56, 0.44, 0.52);
    let mut color = horizon.lerp(rose, smoothstep(0.0, 0.24, height));
    color = color.lerp(sky, smoothstep(0.12, 0.62, height));

    let from_sun = Vec2::new(bearing, height) - Vec2::new(-0.22, 0.045);
    let glow = (-(from_sun * Vec2::new(3.5, 9.0)).length()).exp();
    color += horizon * Vec3::new(0.3, 0.36, 0.3) * glow;
    color = color.lerp(horizon, cloud_cover(bearing, height));
    let sun = horizon * 1.2 + horizon.x * 0.22;
    color = color.lerp(sun, below(0.021, from_sun.length(), pixel_span));

    for ridge in [0.0, 1.0, 2.0] {
        let land = rose.lerp(sky, 0.3 + 0.2 * ridge) * (0.66 - 0.26 * ridge);
        color = color.lerp(land, below(ridge_top(ridge, bearing), height, pixel_span));
    }
    color
}

fn cloud_cover(bearing: f32, height: f32) -> f32 {
    let streaks = (height * 70.0 + (bearing * 4.0).sin() * 2.0).sin()
        * (height * 31.0 - bearing * 3.0).sin()
        * (bearing * 2.0 + height * 9.0).cos();
    0.2 * smoothstep(0.1, 0.9, streaks) * (1.0 - smoothstep(0.1, 0.4, height))
}

/// Ridges count from the farthest. The nearer ones have the crowns of trees on them.
fn ridge_top(ridge: f32, bearing: f32) -> f32 {
    let hills = (bearing * (5.0 + ridge * 2.0) + ridge * 2.0 + 2.6).sin()
        + 0.45 * (bearing * (13.0 + ridge * 4.0) + ridge).sin();
    let crowns = (bearing * 131.0).sin().abs() * 0.5
        + (bearing * 307.0).sin().abs() * 0.3
        + (bearing * 53.0).sin().abs() * 0.7;
    let woods = smoothstep(-0.6, 0.4, (bearing * 11.0 + ridge).sin());
    0.02 - ridge * 0.026 + hills * 0.009 + crowns * 0.0022 * ridge * ridge * woods
}
