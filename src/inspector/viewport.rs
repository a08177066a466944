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

    /// Where a point of the flock's space is on screen.
    pub fn project(&self, point: Vec3) -> Option<Pos2> {
        let in_world = self.world_from_flock.transform_point3(point);
        let seen = self
            .camera
            .world_to_viewport(&self.camera_place, in_world)
            .ok()?;
        (seen.abs().max_element() < 1e5).then_some(egui::pos2(seen.x, seen.y))
    }

    /// The way out of the screen: in 2D the flock's z, and in 3D towards the camera.
    pub fn facing(&self) -> Vec3 {
        if !self.is_3d {
            return Vec3::Z;
        }
        let flock_from_world = self.world_from_flock.inverse();
        let back = flock_from_world.transform_vector3(*self.camera_place.back());
        back.normalize_or(Vec3::Z)
    }

    /// In the game's world.
    pub fn ray(&self, pointer: Pos2) -> Option<Ray3d> {
        let pointer = Vec2::new(pointer.x, pointer.y);
        self.camera
            .viewport_to_world(&self.camera_place, pointer)
            .ok()
    }

    /// The point under the pointer, on the plane through `anchor` that faces the viewer.
    pub fn unproject(&self, pointer: Pos2, anchor: Vec3) -> Option<Vec3> {
        let ray = self.ray(pointer)?;
        let flock_from_world = self.world_from_flock.inverse();
        let origin = flock_from_world.transform_point3(ray.origin);
        let direction = flock_from_world.transform_vector3(*ray.direction);
        let normal = self.facing();
        let mut point = origin + direction * (anchor - origin).dot(normal) / direction.dot(normal);
        if !self.is_3d {
            point.z = 0.0;
        }
        (point.abs().max_element() < 1e9).then_some(point)
    }

    pub fn line(&self, from: Vec3, to: Vec3, stroke: Stroke) {
        if let Some(from) = self.project(from)
            && let Some(to) = self.project(to)
        {
            self.painter.line_segment([from, to], stroke);
        }
    }

    /// One that is too short to see is left out.
    pub fn arrow(&self, from: Vec3, to: Vec3, stroke: Stroke) {
        if let Some(from) = self.project(from)
            && let Some(to) = self.project(to)
            && from.distance(to) > 2.0
        {
            let back = (from - to).normalized() * from.distance(to).min(8.0);
            let across = back.rot90() * 0.5;
            let corners = vec![to, to + back + across, to + back - across];
            let head = egui::Shape::convex_polygon(corners, stroke.color, Stroke::NONE);
            self.painter.line_segment([from, to + back * 0.8], stroke);
            self.painter.add(head);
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

    /// The edges of a box, or in 2D of a rectangle.
    pub fn cuboid(&self, low: Vec3, high: Vec3, stroke: Stroke) {
        let axes = if self.is_3d { 3 } else { 2 };
        let flatten = Vec3::new(1.0, 1.0, self.is_3d.into());
        // A corner's number has a bit set for each axis along which it is high.
        let corner = |number: u8| {
            let is_high = BVec3::new(number & 1 != 0, number & 2 != 0, number & 4 != 0);
            Vec3::select(is_high, high, low) * flatten
        };
        for from in 0..1 << axes {
            for axis in 0..axes {
                let to = from | 1 << axis;
                if to != from {
                    self.line(corner(from), corner(to), stroke);
                }
            }
        }
    }
}
