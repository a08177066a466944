//! From a scene to a picture of it.

use bevy::{math::DVec3, prelude::*};
use bevy_murmur::{BoidState, FlockScene};

use crate::app::shared::{
    framing::{FIELD_OF_VIEW, FOLLOW_SECONDS, Framing, focus_on},
    timing::dt_of,
};

#[derive(Clone, Copy)]
pub struct PictureCamera {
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

impl PictureCamera {
    pub fn new(scene: &FlockScene, size: Vec2) -> Self {
        let framing = Framing::new(scene, size.x / size.y);
        Self {
            framing,
            view_from_world: Mat3::from_quat(framing.rotation().inverse()),
            size,
        }
    }

    /// Moves with the main flock, if the scene asks for that. Returns whether it does.
    pub fn follow(&mut self, scene: &FlockScene, boids: &[Vec<BoidState>]) -> bool {
        let followed = boids.first().filter(|_| scene.stage.follow);
        if let Some(boids) = followed {
            self.framing.focus = trailing_focus(scene, boids);
        }
        followed.is_some()
    }

    /// Nothing for a point behind the camera.
    pub fn project(&self, point: Vec3) -> Option<Projected> {
        let distance = self.framing.distance;
        let seen = self.view_from_world * (point - self.framing.focus);
        let height = if self.framing.is_3d {
            (distance - seen.z) * 2.0 * (FIELD_OF_VIEW / 2.0).tan()
        } else {
            distance
        };
        let scale = self.size.y / height;
        (height > distance * 0.01).then(|| Projected {
            at: self.size / 2.0 + Vec2::new(seen.x, -seen.y) * scale,
            scale,
            depth: -seen.z,
        })
    }

    /// Greater for a smaller depth, and linear across a picture of a flat face.
    pub fn nearness(&self, depth: f32) -> f32 {
        if self.framing.is_3d {
            1.0 / (self.framing.distance + depth).max(f32::MIN_POSITIVE)
        } else {
            -depth
        }
    }

    /// How far a point is beyond the nearest that is safe to project.
    pub fn room_before(&self, point: Vec3) -> f32 {
        if self.framing.is_3d {
            self.framing.distance * 0.98
                - self.view_from_world.row(2).dot(point - self.framing.focus)
        } else {
            1.0
        }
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

/// Where a view that follows looks: a little behind the flock, so that it is seen to sweep about.
fn trailing_focus(scene: &FlockScene, boids: &[BoidState]) -> Vec3 {
    let lag = FOLLOW_SECONDS * scene.flock.steps_per_second() * dt_of(scene, &scene.flock);
    let places = boids
        .iter()
        .map(|boid| (boid.position - boid.velocity * lag).as_dvec3());
    focus_on(
        scene,
        (places.sum::<DVec3>() / boids.len().max(1) as f64).as_vec3(),
    )
}
