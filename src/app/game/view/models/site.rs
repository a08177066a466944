//! Where a model is built: the meshes that it adds to, and the ground that it stands on.

use bevy::{math::Affine3A, prelude::*};

use crate::app::game::{land::Land, view::sculpt::Sculpt};

/// In a flat level, how far behind the birds the things are that they meet, and those that they
/// pass in front of.
const SOLID_DEPTH: f32 = 30.0;
const PASSED_DEPTH: f32 = 390.0;

pub struct Site<'a> {
    pub solid: Sculpt,
    pub veil: Sculpt,
    pub land: Option<&'a Land>,
    pub is_flat: bool,
    stance: Transform,
}

impl<'a> Site<'a> {
    pub fn new(land: Option<&'a Land>, is_flat: bool) -> Self {
        let seed = land.map_or(0, |land| land.seed);
        Self {
            solid: Sculpt::new(seed),
            veil: Sculpt::new(seed),
            land,
            is_flat,
            stance: Transform::IDENTITY,
        }
    }

    /// What follows is built about this place.
    pub fn stand_at(&mut self, stance: Transform) {
        self.stance = stance;
        self.set_depth(SOLID_DEPTH);
    }

    /// What follows is no wall in a flat level, where it is paler.
    pub fn step_back(&mut self) {
        self.set_depth(PASSED_DEPTH);
    }

    pub fn step_forward(&mut self) {
        self.set_depth(SOLID_DEPTH);
    }

    /// A flat level's things are pressed thin, so that each is of one shade.
    pub fn set_depth(&mut self, depth: f32) {
        let mut transform = self.stance.compute_affine();
        if self.is_flat {
            let pressed = Affine3A::from_scale(Vec3::new(1.0, 1.0, 0.03));
            transform = Affine3A::from_translation(Vec3::NEG_Z * depth) * pressed * transform;
        }
        self.solid.transform = transform;
        self.veil.transform = transform;
    }

    /// The point on the ground under one in the model's space, in that space.
    pub fn ground(&self, x: f32, z: f32) -> Vec3 {
        let at = (self.stance * Vec3::new(x, 0.0, z)).xz();
        let rise = |land: &Land| land.height(at) - self.stance.translation.y;
        Vec3::new(x, self.land.map_or(0.0, rise) / self.stance.scale.y, z)
    }
}
