//! The first view of a scene, which the window, pictures and the terminal share.

use bevy::prelude::*;
use bevy_murmur::FlockScene;

/// The vertical field of view in 3D, in radians.
pub const FIELD_OF_VIEW: f32 = 0.62;

#[derive(Clone, Copy, PartialEq)]
pub struct Framing {
    pub is_3d: bool,
    pub focus: Vec3,
    pub yaw: f32,
    pub pitch: f32,
    /// In 3D, from the focus to the camera. In 2D, the height of the view.
    pub distance: f32,
}

impl Framing {
    /// Just fits the main flock's world into a view this much wider than high, and then zooms.
    pub fn new(scene: &FlockScene, aspect: f32) -> Self {
        let (stage, size, is_3d) = (&scene.stage, scene.flock.world.size, scene.flock.is_3d());
        if !is_3d {
            let distance = size.y.max(size.x / aspect) / stage.zoom;
            return Self { is_3d, focus: stage.focus.with_z(0.0), yaw: 0.0, pitch: 0.0, distance };
        }
        let framing = Self {
            is_3d,
            focus: stage.focus,
            yaw: stage.yaw.to_radians(),
            pitch: stage.pitch.to_radians(),
            distance: 0.0,
        };
        let slope = (FIELD_OF_VIEW / 2.0).tan() * 0.97;
        let needed = box_corners(size).map(|corner| {
            let seen = framing.rotation().inverse() * corner;
            seen.z + (seen.x.abs() / aspect).max(seen.y.abs()) / slope
        });
        Self { distance: needed.into_iter().fold(0.0, f32::max) / stage.zoom, ..framing }
    }

    pub fn rotation(&self) -> Quat {
        Quat::from_rotation_y(self.yaw) * Quat::from_rotation_x(-self.pitch)
    }
}

/// Corner `n` is on the positive side of the axes whose bits are set in `n`.
pub fn box_corners(size: Vec3) -> [Vec3; 8] {
    std::array::from_fn(|n| (UVec3::new(n as u32 & 1, n as u32 >> 1 & 1, n as u32 >> 2).as_vec3() - 0.5) * size)
}

/// Takes points in a scene to a picture.
#[derive(Clone, Copy)]
pub struct Lens {
    pub framing: Framing,
    view_from_world: Mat3,
    size: Vec2,
}

/// A point in a picture.
#[derive(Clone, Copy)]
pub struct Projected {
    /// In pixels from the top left.
    pub at: Vec2,
    /// Pixels to a unit of length there.
    pub scale: f32,
    /// How far it is beyond the focus.
    pub depth: f32,
}

impl Lens {
    pub fn new(scene: &FlockScene, size: Vec2) -> Self {
        let framing = Framing::new(scene, size.x / size.y);
        Self { framing, view_from_world: Mat3::from_quat(framing.rotation().inverse()), size }
    }

    /// Nothing for a point behind the camera.
    pub fn project(&self, point: Vec3) -> Option<Projected> {
        let (seen, Framing { is_3d, distance, .. }) =
            (self.view_from_world * (point - self.framing.focus), self.framing);
        let height = if is_3d { (distance - seen.z) * 2.0 * (FIELD_OF_VIEW / 2.0).tan() } else { distance };
        let scale = self.size.y / height;
        (height > distance * 0.01).then(|| Projected {
            at: self.size / 2.0 + Vec2::new(seen.x, -seen.y) * scale,
            scale,
            depth: -seen.z,
        })
    }

    /// A direction in the scene as one in the picture, shorter the more it points at the camera.
    pub fn flatten(&self, direction: Vec3) -> Vec2 {
        (self.view_from_world * direction).truncate() * Vec2::new(1.0, -1.0)
    }

    /// From 0 at the near side of a world to 1 at its far side.
    pub fn depth_share(&self, point: Vec3, world: Vec3) -> f32 {
        let away = -self.view_from_world.row(2);
        (point.dot(away) / world.dot(away.abs()).max(1e-12) + 0.5).clamp(0.0, 1.0)
    }
}
