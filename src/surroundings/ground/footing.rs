//! Finds the ground under a place, and whether a boid can step there.

use bevy::prelude::*;

use crate::{
    flock::Flock,
    model::math::unit,
    surroundings::{
        collision::{least_skin, skin_at},
        nearby::Nearby,
    },
};

/// Beside its steepest slope, a boid takes a stair of this share of its step.
const STAIR: f32 = 0.5;

/// The ground of one flock.
pub(in crate::surroundings) struct Land<'a> {
    pub nearby: &'a Nearby,
    pub flock: &'a Flock,
    pub grade: f32,
    least_upward: f32,
}

#[derive(Clone, Copy)]
pub(in crate::surroundings) struct Footing {
    /// Of the centre of a boid that is at its least height.
    pub place: Vec3,
    pub normal: Vec3,
}

impl<'a> Land<'a> {
    pub fn new(nearby: &'a Nearby, flock: &'a Flock) -> Self {
        Self {
            nearby,
            flock,
            grade: flock.ground.grade(),
            least_upward: flock.ground.least_upward(),
        }
    }

    /// How far the ground may rise or fall in a step.
    pub fn rise(&self, travel: Vec3) -> f32 {
        let usual = self.flock.speed.cruise * self.flock.dt.max(self.flock.usual_dt());
        travel.xz().length() * self.grade + usual * STAIR
    }

    /// The ground at the end of a step, if it is not above where the step could lead.
    pub fn ahead(&self, from: Vec3, travel: Vec3) -> Option<Footing> {
        let Flock {
            body,
            ground,
            world,
            ..
        } = self.flock;
        let top = from + travel.with_y(self.rise(travel));
        let down = Vec3::NEG_Y * (top.y.abs() + 2.0 * world.size.y);
        let skin = skin_at(top, least_skin(self.flock));
        let met = self.nearby.cast(top, down, skin, |_| true)?;
        let normal = met.surface.normal;
        // Walls have been grown by the body already.
        let height = (ground.height - body).max(10.0 * skin) - met.surface.room / normal.y.max(0.1);
        Some(Footing {
            place: top + down * met.share + Vec3::Y * height,
            normal,
        })
    }

    pub fn is_gentle(&self, footing: &Footing) -> bool {
        footing.normal.y >= self.least_upward
    }

    /// Where a step from the ground ends, or else the level way back from what refuses it.
    pub fn step(&self, from: Vec3, travel: Vec3) -> Result<Footing, Vec3> {
        let back = -unit(travel.with_y(0.0));
        let footing = self.ahead(from, travel).ok_or(back)?;
        if !self.is_gentle(&footing) {
            let downhill = unit(footing.normal.with_y(0.0));
            Err(downhill * downhill.dot(back).signum())
        } else if (footing.place.y - from.y).abs() > self.rise(travel) {
            Err(back)
        } else {
            Ok(footing)
        }
    }
}
