//! The circle around the pointer in a flock's space, and the things that tools make to fit it.

use bevy::{math::Affine3A, prelude::*};
use bevy_egui::egui::{self, Pos2};

use super::viewport::Viewport;
use crate::{
    flock::Flock,
    scene::place::Placed,
    surroundings::{
        emitter::Emitter,
        influence::{Influence, Push},
        obstacle::Obstacle,
        shape::Region,
    },
};

pub(super) struct Brush<'a> {
    viewport: &'a Viewport,
    pointer: Pos2,
    centre: Vec3,
    pub radius: f32,
}

impl<'a> Brush<'a> {
    /// A circle on screen with a radius of `pixels`, put at the depth of `anchor`.
    pub fn new(viewport: &'a Viewport, pointer: Pos2, pixels: f32, anchor: Vec3) -> Option<Self> {
        let centre = viewport.unproject(pointer, anchor)?;
        let rim = viewport.unproject(pointer + egui::vec2(pixels, 0.0), anchor)?;
        Some(Self {
            viewport,
            pointer,
            centre,
            radius: centre.distance(rim),
        })
    }

    /// In the game's world.
    pub fn place(&self) -> Transform {
        let place = self.viewport.world_from_flock * Affine3A::from_translation(self.centre);
        Transform::from_matrix(place.into())
    }

    /// Its centre in the space of a scene's root, or else in the game's world.
    pub fn centre_within(&self, root: Option<&GlobalTransform>) -> Vec3 {
        let root_from_world = root.map_or(Affine3A::IDENTITY, |root| root.affine().inverse());
        (root_from_world * self.viewport.world_from_flock).transform_point3(self.centre)
    }

    pub fn lure(&self, flock: &Flock) -> Influence {
        self.influence(Push::Attract, strength(flock))
            .with_calm(self.radius * 0.15)
    }

    pub fn scare(&self, flock: &Flock) -> Influence {
        self.influence(Push::Repel, strength(flock) * 2.0)
    }

    pub fn stir(&self, flock: &Flock) -> Influence {
        self.influence(Push::Vortex, strength(flock))
            .with_direction(self.viewport.facing())
    }

    fn influence(&self, push: Push, strength: f32) -> Influence {
        // A ball at one depth would miss most of what the circle seems to hold.
        let widening = if self.viewport.is_3d { 2.2 } else { 1.4 };
        Influence::new(push, strength, self.radius * widening).with_falloff(0.5)
    }

    pub fn emitter(&self, flock: &Flock) -> Emitter {
        Emitter::default()
            .with_rate((flock.boids as f32 / 600.0).max(0.3))
            .with_radius(self.radius)
            .with_most(u32::MAX)
            .with_flocks(vec![flock.name.clone()])
    }

    /// Judged at the obstacle's own depth, so that whatever is under the brush is hit.
    pub fn misses(&self, obstacle: &Placed<Obstacle>, axes: Vec3) -> bool {
        let anchor = obstacle.place.position * axes;
        let Some(point) = self.viewport.unproject(self.pointer, anchor) else {
            return true;
        };
        let obstacle_from_flock = obstacle.place.transform(0).compute_affine().inverse();
        let distance = obstacle
            .item
            .region
            .distance(obstacle_from_flock.transform_point3(point));
        // Of a container, only the wall counts.
        if obstacle.item.containing {
            distance.abs() > self.radius
        } else {
            distance > self.radius
        }
    }
}

/// A force that moves this flock, whatever its speed and its own rules.
fn strength(flock: &Flock) -> f32 {
    let drag = (1.0 - flock.inertia_in_step()) / flock.step_length();
    (flock.speed.cruise * 0.2 / flock.usual_dt())
        .max(flock.max_force * 4.0)
        .max(flock.speed.cruise * drag)
}

pub(super) fn ball(centre: Vec3, radius: f32) -> Placed<Obstacle> {
    Placed::at(centre, Obstacle::solid(Region::sphere(radius)))
}

pub(super) fn rod(from: Vec3, to: Vec3, radius: f32) -> Placed<Obstacle> {
    let capsule = Region::capsule(radius, from.distance(to));
    let rotation = Quat::from_rotation_arc_colinear(Vec3::Y, (to - from).normalize());
    let (axis, angle) = rotation.to_axis_angle();
    let mut rod = Placed::at(from.midpoint(to), Obstacle::solid(capsule));
    rod.place.axis = axis;
    rod.place.angle = angle.to_degrees();
    rod
}
