//! The colours of a material, for where it cannot be used: specks, 2D cameras and pictures.

use bevy::prelude::*;

use super::body::{Body, Vertex};

/// White for an image that is compressed, or only on the GPU.
pub(super) fn texel(image: &Image, uv: Vec2) -> Vec4 {
    let wrapped = |at: f32| {
        if (0.0..=1.0).contains(&at) {
            at
        } else {
            at.rem_euclid(1.0)
        }
    };
    let pixel = (uv.map(wrapped) * image.size_f32()).as_uvec2();
    let pixel = pixel.min(image.size().saturating_sub(UVec2::ONE));
    let color = image.get_color_at(pixel.x, pixel.y);
    color.map_or(Vec4::ONE, |color| color.to_linear().to_vec4())
}

/// Of the texels that can be seen, of a sample.
pub(crate) fn mean_of(image: Option<&Image>) -> Vec3 {
    const ACROSS: u32 = 8;
    let Some(image) = image else { return Vec3::ONE };
    let mut sum = Vec4::ZERO;
    for at in 0..ACROSS * ACROSS {
        let uv = (UVec2::new(at % ACROSS, at / ACROSS).as_vec2() + 0.5) / ACROSS as f32;
        let texel = texel(image, uv);
        sum += texel.with_w(1.0) * texel.w;
    }
    if sum.w > 0.0 {
        sum.truncate() / sum.w
    } else {
        Vec3::ONE
    }
}

impl Body {
    /// Gives each vertex the colour that this material has just inside one of its triangles.
    pub(super) fn paint(&mut self, material: &StandardMaterial, images: &Assets<Image>) {
        let image = material
            .base_color_texture
            .as_ref()
            .and_then(|it| images.get(it));
        let mut uvs: Vec<Vec2> = self.vertices.iter().map(|vertex| vertex.uv).collect();
        for triangle in self.triangles() {
            let corners = triangle.map(|index| self.vertices[index as usize].uv);
            let centre = corners.iter().sum::<Vec2>() / 3.0;
            for (index, corner) in triangle.into_iter().zip(corners) {
                uvs[index as usize] = corner.lerp(centre, 0.3);
            }
        }
        for (Vertex { color, paint, .. }, uv) in self.vertices.iter_mut().zip(uvs) {
            let uv = material.uv_transform.transform_point2(uv);
            let texel = image.map_or(Vec4::ONE, |image| texel(image, uv));
            let painted = Vec4::from(*color) * material.base_color.to_linear().to_vec4() * texel;
            let is_opaque = material.alpha_mode == AlphaMode::Opaque;
            *paint = if is_opaque {
                painted.with_w(1.0)
            } else {
                painted
            }
            .into();
        }
    }
}
