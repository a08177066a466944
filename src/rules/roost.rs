//! A roost: beyond its rim, a boid that is not heading back turns towards it.
//!
//! That only turns boids, as a pull to a point would slow the front of a flock and thicken it.

use bevy::prelude::*;

use crate::{
    model::math::{left_of, unit},
    settings::{LENGTH, PLACE, PULL, settings},
};

/// A boid that flies straight away has no nearer side, so all lean this much to the left.
const LEFT_BIAS: f32 = 0.3;

settings! {
    /// A place that a flock keeps turning back to, at any height.
    ///
    /// ```
    /// # use bevy_murmur::{Roost, prelude::*};
    /// let roost = Roost::default().with_pull(1e-4).with_radius(200.0);
    /// let flock = Flock::default().with_edges(Edges::Open).with_roost(roost);
    /// ```
    #[derive(Copy)]
    pub struct Roost {
        /// The sideways force for each unit that a boid is beyond the rim; 0 turns the rule off.
        pull: f32 = 0.0, PULL.usual(0.0, 0.1);
        /// Its centre.
        position: Vec3 = Vec3::ZERO, PLACE, if Roost::is_on;
        /// How far from there boids fly freely.
        radius: f32 = 0.0, LENGTH, if Roost::is_on;
    }
}

/// How a boid lies to its roost.
pub(crate) struct Homing {
    /// How far it is beyond the rim.
    pub excess: f32,
    /// From 0 if it is heading home; positive if it should turn left.
    pub turn: f32,
}

impl Roost {
    pub(crate) fn is_on(&self) -> bool {
        self.pull > 0.0
    }

    #[inline(always)]
    pub(crate) fn homing(&self, position: Vec3, velocity: Vec3, up: Vec3) -> Homing {
        let left = left_of(velocity, up);
        let home = (self.position - position).reject_from_normalized(up);
        let way = unit(home);
        let ahead = way.dot(left.cross(up));
        Homing {
            excess: (home.length() - self.radius).max(0.0),
            turn: (way.dot(left) - LEFT_BIAS * ahead.min(0.0)) * (1.0 - ahead),
        }
    }

    #[inline(always)]
    pub(crate) fn force(&self, position: Vec3, velocity: Vec3, up: Vec3, most: f32) -> Vec3 {
        let homing = self.homing(position, velocity, up);
        let turn = (self.pull * homing.excess * homing.turn)
            .max(-most)
            .min(most);
        left_of(velocity, up) * turn
    }
}
