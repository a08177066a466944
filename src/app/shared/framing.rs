//! The first view of a scene, which the window, pictures and the terminal share.

use bevy::prelude::*;
use bevy_murmur::FlockScene;

/// The vertical field of view in 3D, in radians.
pub const FIELD_OF_VIEW: f32 = 0.62;

/// A 2D scene's scenery is seen as if looking up by this angle.
pub const FLAT_PITCH: f32 = 0.22;

/// A view that follows a flock is this far behind it.
pub const FOLLOW_SECONDS: f32 = 0.75;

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
    /// Just fits the main flock's world, or the start of one that it follows, into a view this much
    /// wider than high, and then zooms.
    pub fn new(scene: &FlockScene, aspect: f32) -> Self {
        let stage = &scene.stage;
        let size = size_to_fit(scene);
        if !scene.flock.is_3d() {
            return Self {
                is_3d: false,
                focus: stage.focus.with_z(0.0),
                yaw: 0.0,
                pitch: 0.0,
                distance: size.y.max(size.x / aspect) / stage.zoom,
            };
        }
        let mut framing = Self {
            is_3d: true,
            focus: stage.focus,
            yaw: stage.yaw.to_radians(),
            pitch: stage.pitch.to_radians(),
            distance: 0.0,
        };
        let slope = (FIELD_OF_VIEW / 2.0).tan() * 0.97;
        for corner in box_corners(size) {
            let seen = framing.rotation().inverse() * corner;
            let needed = seen.z + (seen.x.abs() / aspect).max(seen.y.abs()) / slope;
            framing.distance = framing.distance.max(needed);
        }
        framing.distance /= stage.zoom;
        framing
    }

    pub fn rotation(&self) -> Quat {
        Quat::from_rotation_y(self.yaw) * Quat::from_rotation_x(-self.pitch)
    }
}

/// The focus of a view that follows this place.
pub fn focus_on(scene: &FlockScene, place: Vec3) -> Vec3 {
    let focus = scene.stage.focus + place;
    if scene.flock.is_3d() {
        focus
    } else {
        focus.with_z(0.0)
    }
}

fn size_to_fit(scene: &FlockScene) -> Vec3 {
    let flock = &scene.flock;
    if scene.stage.follow && flock.start.radius > 0.0 {
        Vec3::splat(2.0 * flock.start.radius * flock.scale())
    } else {
        flock.world.size
    }
}

/// Corner `n` is on the positive side of the axes whose bits are set in `n`.
pub fn box_corners(size: Vec3) -> [Vec3; 8] {
    std::array::from_fn(|n| {
        let is_positive = BVec3::new(n & 1 != 0, n & 2 != 0, n & 4 != 0);
        (Vec3::from(is_positive) - 0.5) * size
    })
}
