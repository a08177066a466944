//! The colour of a boid. `shaders/draw/boid.wgsl` colours boids the same way.

use std::f32::consts::TAU;

use bevy::prelude::*;

use super::{
    Flock,
    boid_state::{BoidState, lean},
};
use crate::model::{
    look::{BANK_PER_TURN, ColorBy, STEEPEST_BANK},
    math::TINY,
};

impl Flock {
    /// The speeds that get the palette's first and last colours.
    pub(crate) fn speed_colors(&self) -> (f32, f32) {
        let top = if self.speed.max.is_finite() {
            self.speed.max
        } else {
            self.speed.cruise * 1.5
        };
        (self.speed.min, top.max(self.speed.min + 1e-6))
    }

    /// The lean that gets the palette's last colour: that of a turn with all of its force.
    pub(crate) fn hardest_turn(&self) -> f32 {
        if self.has_bank() || self.leans() {
            return STEEPEST_BANK / BANK_PER_TURN;
        }
        (self.max_force * self.usual_dt() / self.speed.cruise.max(TINY)).clamp(1e-6, 1.0)
    }

    /// The colour that this flock's look gives a boid, before light and depth.
    pub fn color_of(&self, boid: &BoidState) -> Srgba {
        if let Some(tint) = boid.tint {
            return tint;
        }
        let look = &self.look;
        let share = match look.color_by {
            ColorBy::Flock => return look.color.to_srgba(),
            ColorBy::Heading => {
                let across = if self.is_3d() {
                    boid.velocity.y + boid.velocity.z
                } else {
                    boid.velocity.y
                };
                let around = libm::atan2f(across, boid.velocity.x) / TAU + 0.5;
                if look.palette.is_wheel() {
                    around
                } else {
                    1.0 - (2.0 * around - 1.0).abs()
                }
            }
            ColorBy::Speed => {
                let (slow, fast) = self.speed_colors();
                (boid.velocity.length() - slow) / (fast - slow)
            }
            ColorBy::Neighbors => boid.neighbors as f32 / look.crowded.max(1) as f32,
            ColorBy::Turn => lean(boid.turn, boid.bank).abs() / self.hardest_turn(),
        };
        look.palette.at(share)
    }
}
