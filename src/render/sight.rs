//! What a camera or a light sees of a flock, and how large.

use std::ops::Range;

use bevy::{camera::primitives::Frustum, prelude::*, render::view::ExtractedView};

use super::drawn::DrawnFlock;
use crate::{geometry::levels::SHADOW_PIXELS, spatial::Extent};

/// Room for bending, and for the pixels of a speck.
const SPARE_RADIUS: f32 = 0.2;
const SPARE_PIXELS: f32 = 3.0;

/// All in the flock's space. The shaders work out the same size for each boid.
#[derive(Clone, Copy)]
pub(super) struct Sight {
    /// The four sides and the far end. Each gives a point's distance inside, in the game's units.
    pub planes: [Vec4; 5],
    /// Gives a point's depth, which is 1 for an orthographic view.
    pub depth: Vec4,
    /// A boid's length at a depth of 1.
    pub pixels: f32,
    /// No boid counts as longer than this.
    pub most_pixels: f32,
    /// Of one boid, in the game's units.
    pub radius: f32,
}

impl Sight {
    /// Bevy does not cull meshes by a camera's far plane either.
    pub fn of_camera(flock: &DrawnFlock, view: &ExtractedView) -> Self {
        Self::new(flock, view, Vec4::W, f32::MAX)
    }

    pub fn of_light(flock: &DrawnFlock, view: &ExtractedView, frustum: &Frustum) -> Self {
        let [.., far] = frustum.half_spaces;
        Self::new(flock, view, far.normal_d(), SHADOW_PIXELS)
    }

    /// A camera's `Frustum` does not follow its sub-view, so the sides come from its projection.
    fn new(flock: &DrawnFlock, view: &ExtractedView, far: Vec4, most_pixels: f32) -> Self {
        let usual = || view.clip_from_view * view.world_from_view.to_matrix().inverse();
        let clip_from_world = view.clip_from_world.unwrap_or_else(usual);
        let [x, y, w] = [0, 1, 3].map(|row| clip_from_world.row(row));
        let size = view.viewport.zw().as_vec2().max(Vec2::ONE);
        let wider = 1.0 + 2.0 * SPARE_PIXELS / size;
        let sides = [
            w * wider.x + x,
            w * wider.x - x,
            w * wider.y + y,
            w * wider.y - y,
        ];
        let [left, right, bottom, top] = sides.map(|side| side / side.truncate().length());

        let world_from_flock = flock.moment.transform.to_matrix();
        let to_flock = |plane: Vec4| world_from_flock.transpose() * plane;
        let scale = flock.moment.transform.scale().abs();
        let radius = flock.appearance.figure.geometry.radius + SPARE_RADIUS;
        Self {
            planes: [left, right, bottom, top, far].map(to_flock),
            depth: to_flock(w),
            pixels: flock.reach.length * scale.x * view.clip_from_view.y_axis.y.abs() * size.y
                / 2.0,
            most_pixels,
            radius: radius * flock.reach.length * scale.max_element(),
        }
    }

    /// The lengths in pixels that boids in this box can have, or nothing if it is out of view.
    pub fn pixels_in(&self, bounds: Option<Extent>) -> Option<Range<f32>> {
        let bounds = bounds.filter(|it| it.size().is_finite());
        let span = |plane: Vec4| match bounds {
            Some(bounds) => {
                let middle = plane.dot(bounds.centre().extend(1.0));
                let half = plane.truncate().abs().dot(bounds.size()) / 2.0;
                middle - half..middle + half
            }
            None if plane.truncate() == Vec3::ZERO => plane.w..plane.w,
            None => f32::NEG_INFINITY..f32::INFINITY,
        };
        if self
            .planes
            .iter()
            .any(|plane| span(*plane).end < -self.radius)
        {
            return None;
        }
        let depths = span(self.depth);
        let pixels = |depth: f32| (self.pixels / depth.max(1e-20)).min(self.most_pixels);
        // A little to spare, as the shaders round otherwise.
        Some(pixels(depths.end) * 0.999..pixels(depths.start) * 1.001)
    }
}

pub(super) fn overlap(a: &Range<f32>, b: &Range<f32>) -> bool {
    a.start < b.end && b.start <= a.end
}
