//! The geometry of the built-in shapes.

use std::f32::consts::{FRAC_PI_2, TAU};

use bevy::prelude::*;

use super::{
    bat::bat,
    bird::bird,
    body::{Body, Kind, Vertex, area_vector},
    fish::fish,
    levels::{Draft, Geometry},
    sculpt::ball,
    sheep::sheep,
    sprite::card,
};
use crate::model::{look::HALO, silhouette::Silhouette};

/// A bird, a bat or a fish that is longer than this many pixels has a round body, eyes and feathers.
pub(crate) const CLOSE_PIXELS: f32 = 40.0;

impl Geometry {
    /// `for_materials` gives it a true surface on every side. Without that, the shader rounds a
    /// card off and lights a sheet from either side.
    pub fn built_in(shape: Silhouette, is_3d: bool, for_materials: bool) -> Self {
        let sheet = |body: Body| {
            if for_materials {
                body.with_backs()
            } else {
                body
            }
        };
        // A 2D camera would blend a back over its front.
        let distant = || {
            if is_3d {
                sheet(facets(shape, true))
            } else {
                facets(shape, false)
            }
        };
        let animal = match shape {
            Silhouette::Dot | Silhouette::Ball | Silhouette::Glow if !for_materials => {
                return Self::new(card(Vec2::ONE), is_3d);
            }
            Silhouette::Ball => return Self::new(ball_or_dome(is_3d), is_3d),
            Silhouette::Glow => {
                let point = ball_or_dome(is_3d).transformed(&Mat4::from_scale(Vec3::ONE / HALO));
                return Self::new(point, is_3d);
            }
            Silhouette::Sheep => return Self::new(sheep(), is_3d),
            Silhouette::Dot => {
                // Its shadow faces the light, and would cut through it.
                let shadow_bias = 0.5;
                return Self {
                    shadow_bias,
                    ..Self::new(disc(), is_3d)
                };
            }
            Silhouette::Dart | Silhouette::Chevron => {
                return Self::new(distant(), is_3d);
            }
            Silhouette::Bird => bird(),
            Silhouette::Bat => bat(),
            Silhouette::Fish => fish(),
        };
        let mut close = animal.closed;
        close.add(&sheet(animal.sheets));
        if shape == Silhouette::Fish && !is_3d {
            close = close.transformed(&Mat4::from_rotation_x(-FRAC_PI_2));
        }
        let drafts = vec![
            Draft::new(close, f32::INFINITY),
            Draft::new(distant(), CLOSE_PIXELS),
        ];
        Self {
            // The shades of the close one fade out before the distant one takes over.
            paint: LinearRgba::WHITE,
            shadow_bias: 0.12,
            ..Self::join(drafts, is_3d)
        }
    }
}

fn facets(shape: Silhouette, is_3d: bool) -> Body {
    let mut body = Body::default();
    for corners in shape.triangles(is_3d) {
        let normal = area_vector(corners).normalize_or(Vec3::Z);
        // One wing is darker, as if folded.
        let is_dark = shape == Silhouette::Dart && corners.iter().sum::<Vec3>().y < 0.0;
        let vertices = corners.map(|corner| Vertex {
            normal,
            ..Vertex::new(Kind::Body, corner).shaded(if is_dark { 0.68 } else { 1.0 })
        });
        body.add(&Body::new(vertices.into(), vec![[0, 1, 2]]));
    }
    body
}

fn ball_or_dome(is_3d: bool) -> Body {
    let ball = ball(0.5, 24, 1.0);
    let is_kept = |triangle: &[u32; 3]| is_3d || area_vector(ball.corners(*triangle)).z > 0.0;
    Body::new(
        ball.vertices.clone(),
        ball.triangles().filter(is_kept).collect(),
    )
}

fn disc() -> Body {
    const SIDES: u32 = 24;
    let corner = |side| {
        let place = Vec2::from_angle(side as f32 / SIDES as f32 * TAU) / 2.0;
        Vertex::new(Kind::Card, place.extend(0.0))
    };
    let triangles = (2..SIDES).map(|side| [0, side - 1, side]);
    Body::new((0..SIDES).map(corner).collect(), triangles.collect())
}
