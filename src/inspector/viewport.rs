//! Between the window and a flock's space, for tools and overlays.

use std::f32::consts::TAU;

use bevy::{camera::RenderTarget, math::Affine3A, prelude::*};
use bevy_egui::egui::{self, Pos2, Stroke};

use super::document::Document;

#[derive(Clone)]
pub(super) struct Viewport {
    camera: Camera,
    camera_place: GlobalTransform,
    pub world_from_flock: Affine3A,
    pub is_3d: bool,
    /// Paints over the scene and under the panel.
    pub painter: egui::Painter,
}

impl Viewport {
    /// For the selected flock, through the lowest camera that can show it.
    pub fn new(
        context: &egui::Context,
        free: egui::Rect,
        document: &Document,
        world: &mut World,
    ) -> Option<Self> {
        let is_3d = document.flock().is_3d();
        let world_from_flock = world
            .get::<GlobalTransform>(document.flock_entity()?)?
            .affine();
        let mut cameras =
            world.query::<(&Camera, &GlobalTransform, &RenderTarget, Has<Camera3d>)>();
        let able = cameras.iter(world).filter(|(camera, _, target, sees_3d)| {
            let is_on_window = matches!(target, RenderTarget::Window(_));
            camera.is_active && is_on_window && (*sees_3d || !is_3d)
        });
        let (camera, &camera_place, ..) = able.min_by_key(|(camera, ..)| camera.order)?;
        let painter = context
            .layer_painter(egui::LayerId::background())
            .with_clip_rect(free);
        Some(Self {
            camera: camera.clone(),
            camera_place,
            world_from_flock,
            is_3d,
            painter,
        })
    }

    /// The same view of another flock.
    pub fn for_flock(&self, place: &GlobalTransform) -> Self {
        Self {
            world_from_flock: place.affine(),
            ..self.clone()
        }
    }

    pub fn project(&self, point: Vec3) -> Option<Pos2> {
        let seen = self
            .camera
            .world_to_viewport(
                &self.camera_place,
                self.world_from_flock.transform_point3(point),
            )
            .ok()?;
        (seen.abs().max_element() < 1e5).then_some(egui::pos2(seen.x, seen.y))
    }

    /// The way out of the screen: in 2D the flock's z, and in 3D towards the camera.
    pub fn facing(&self) -> Vec3 {
        if self.is_3d {
            self.world_from_flock
                .inverse()
                .transform_vector3(*self.camera_place.back())
                .normalize_or(Vec3::Z)
        } else {
            Vec3::Z
        }
    }

    /// The point under the pointer, on the plane through `anchor` that faces the viewer.
    pub fn unproject(&self, pointer: Pos2, anchor: Vec3) -> Option<Vec3> {
        let (ray, flock_from_world) = (
            self.camera
                .viewport_to_world(&self.camera_place, Vec2::new(pointer.x, pointer.y))
                .ok()?,
            self.world_from_flock.inverse(),
        );
        let (origin, direction) = (
            flock_from_world.transform_point3(ray.origin),
            flock_from_world.transform_vector3(*ray.direction),
        );
        let point = origin
            + direction * (anchor - origin).dot(self.facing()) / direction.dot(self.facing());
        Some(if self.is_3d { point } else { point.with_z(0.0) })
            .filter(|point| point.abs().max_element() < 1e9)
    }

    pub fn line(&self, from: Vec3, to: Vec3, stroke: Stroke) {
        if let Some((from, to)) = self.project(from).zip(self.project(to)) {
            self.painter.line_segment([from, to], stroke);
        }
    }

    pub fn arrow(&self, from: Vec3, to: Vec3, stroke: Stroke) {
        if let Some((from, to)) = self
            .project(from)
            .zip(self.project(to))
            .filter(|(from, to)| from.distance(*to) > 2.0)
        {
            let back = (from - to).normalized() * from.distance(to).min(8.0);
            self.painter.line_segment([from, to + back * 0.8], stroke);
            let head = vec![
                to,
                to + back + back.rot90() * 0.5,
                to + back - back.rot90() * 0.5,
            ];
            self.painter.add(egui::Shape::convex_polygon(
                head,
                stroke.color,
                Stroke::NONE,
            ));
        }
    }

    /// A circle that faces the viewer.
    pub fn circle(&self, centre: Vec3, radius: f32, stroke: Stroke) {
        let (across, up) = self.facing().any_orthonormal_pair();
        let rim = (0..64)
            .map(|at| Vec2::from_angle(at as f32 / 64.0 * TAU) * radius)
            .map(|way| self.project(centre + across * way.x + up * way.y));
        if let Some(rim) = rim.collect() {
            self.painter.add(egui::Shape::closed_line(rim, stroke));
        }
    }

    pub fn cuboid(&self, low: Vec3, high: Vec3, stroke: Stroke) {
        let corner = |bits: u8| {
            Vec3::select(
                BVec3::new(bits & 1 != 0, bits & 2 != 0, bits & 4 != 0),
                high,
                low,
            ) * Vec3::new(1.0, 1.0, self.is_3d.into())
        };
        let corners = if self.is_3d { 8 } else { 4 };
        for (from, to) in (0..corners)
            .flat_map(|from| [1, 2, 4].map(|axis| (from, from | axis)))
            .filter(|(from, to)| from != to && *to < corners)
        {
            self.line(corner(from), corner(to), stroke);
        }
    }
}
