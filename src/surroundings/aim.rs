//! Aims: where a goal, a path or an influence draws a boid, and how it gets there.

use bevy::{math::FloatPow, prelude::*};

use super::rest::through_crowd;
use crate::model::{
    math::{TINY, limited, unit},
    speed::Pace,
};

/// One boid, as steering by props sees it.
pub(super) struct Flier {
    pub position: Vec3,
    pub velocity: Vec3,
    pub pace: Pace,
    pub dt: f32,
    pub usual_dt: f32,
    /// The way that separation pushes it, at any length.
    pub pushed: Vec3,
    /// The radius that its flock fills when it rests.
    pub crowd_radius: f32,
    /// A surface is its ground, and no wall, if the y of its normal is at least this.
    pub least_upward: f32,
}

#[derive(Clone, Copy)]
pub(super) struct Aim {
    /// From the boid to the place that it is making for.
    pub offset: Vec3,
    /// How far it is from where it should stop. For an influence, that is endless.
    pub remaining: f32,
    /// The distance at which it begins to slow.
    pub arrival: f32,
    /// That of the place.
    pub velocity: Vec3,
    pub weight: f32,
    pub can_rest: bool,
    /// An attractor or a wind, which is a force as well as an aim.
    pub is_influence: bool,
}

impl Aim {
    /// How far a boid has given up flocking, to come to rest: from 0 to 1.
    #[inline]
    pub fn calm(&self, boid: &Flier) -> f32 {
        if boid.pace.least > 0.0 || !self.can_rest {
            return 0.0;
        }
        let nearness = 3.0 - 2.0 * self.remaining / (self.arrival + boid.crowd_radius).max(TINY);
        let stillness = 1.0 - 10.0 * self.velocity.length() / boid.pace.cruise.max(TINY);
        nearness.clamp(0.0, 1.0) * stillness.max(0.0) * self.keenness()
    }

    /// From 0 to 1. A pull that hardly matters is a bias, and no reason to stop or to swerve.
    pub fn keenness(&self) -> f32 {
        (4.0 * self.weight).clamp(0.0, 1.0)
    }

    /// If the boid must turn about, it leans towards `open_side`.
    #[inline(always)]
    pub fn force(&self, boid: &Flier, open_side: Vec3) -> Vec3 {
        let Flier { velocity, pace, .. } = boid;
        let speed = pace.cruise * (self.remaining / self.arrival.max(TINY)).min(1.0);
        let mut way = unit(self.offset);
        let calm = self.calm(boid);
        if calm > 0.0 {
            way = way * (1.0 - calm) + through_crowd(way, boid.pushed) * calm;
        }
        let mut wanted = self.velocity + way * speed;
        if self.weight <= 0.0 {
            return limited(wanted - *velocity, pace.force) * self.weight;
        }
        if self.is_inside_turn(boid) {
            wanted = unit(*velocity) * pace.least;
        }
        // A heavy weight must not overshoot in one step, or the boid would tremble.
        let gain = self.weight.min(0.5 / boid.dt);
        let change = pace.change_for(wanted, *velocity, open_side);
        limited(change * gain, pace.force * self.weight)
    }

    /// Whether turning for the place would only circle it. The boid then flies on, and comes back.
    fn is_inside_turn(&self, boid: &Flier) -> bool {
        let Pace { least, force, .. } = boid.pace;
        let distance_squared = self.offset.length_squared();
        let is_last_stop = self.remaining.squared() <= distance_squared * 1.001;
        let aside = self.offset.cross(unit(boid.velocity)).length();
        // A boid that has passed it goes on farther, or it would circle at the limit.
        let is_behind = self.offset.dot(boid.velocity) < 0.0;
        let turning_circles = if is_behind { 1.6 } else { 1.1 };
        is_last_stop
            && self.velocity.length() < least / 2.0
            && distance_squared * force * self.weight
                < turning_circles * 2.0 * least * least * aside
    }
}
