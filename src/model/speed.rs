//! The limits on speed and force, of a flock and of one boid.

use bevy::prelude::*;

use super::math::{sideways, unit};
use crate::settings::{SHARE, SPEED, settings};

settings! {
    /// How fast boids fly.
    #[derive(Copy)]
    #[type_path = "bevy_murmur::model::motion"]
    pub struct Speed {
        /// The least speed.
        min: f32 = 1.2, SPEED;
        /// The speed that steering aims for.
        cruise: f32 = 2.5, SPEED;
        /// The greatest speed.
        max: f32 = 3.0, SPEED.or_unlimited();
        /// The speed of a new boid.
        start: f32 = 2.0, SPEED;
        /// How much these speeds differ between boids, as a share either way.
        spread: f32 = 0.0, SHARE;
    }
    conflicts: Speed::least_above_greatest
}

impl Speed {
    /// Starts and cruises at `cruise`, and stays between half and 1.2 times that.
    pub fn around(cruise: f32) -> Self {
        Self {
            min: cruise * 0.5,
            cruise,
            max: cruise * 1.2,
            start: cruise,
            spread: 0.0,
        }
    }

    fn least_above_greatest(&self) -> Option<(String, String)> {
        let Self { min, max, .. } = self;
        let why = || format!("is {min}, but must be no more than speed.max, {max}");
        (min > max).then(|| ("min".into(), why()))
    }
}

/// Limits of a boid's own, in place of its flock's.
///
/// A limit that is negative or not a number is ignored.
#[derive(Component, Clone, Copy, Debug, PartialEq, Reflect)]
#[reflect(Component)]
#[non_exhaustive]
#[type_path = "bevy_murmur::model::motion"]
pub struct BoidLimits {
    /// The greatest speed. It also caps the flock's least and cruising speeds for this boid.
    pub max_speed: f32,
    /// The strongest that a rule of weight 1 can steer.
    pub max_force: f32,
}

impl BoidLimits {
    /// Both limits.
    pub fn new(max_speed: f32, max_force: f32) -> Self {
        Self {
            max_speed,
            max_force,
        }
    }
}

/// The limits that hold for one boid.
#[derive(Clone, Copy)]
pub(crate) struct Pace {
    pub least: f32,
    pub cruise: f32,
    pub top: f32,
    pub force: f32,
}

impl Pace {
    /// The change that brings a boid nearer to a wanted velocity.
    ///
    /// A boid with a least speed cannot turn about by braking, so it steers round: on the side of
    /// what it wants, leaning towards `open_side`.
    #[inline]
    pub fn change_for(&self, wanted: Vec3, velocity: Vec3, open_side: Vec3) -> Vec3 {
        let heading = unit(velocity);
        if self.least == 0.0 || heading == Vec3::ZERO {
            return wanted - velocity;
        }
        let way = unit(wanted);
        let speed = wanted.length().max(self.least);
        let ahead = way.dot(heading);
        let aside = if ahead < 0.0 {
            sideways(way - open_side * ahead, heading)
        } else {
            way - heading * ahead
        };
        let onward = heading * (speed * ahead).max(self.least);
        onward + aside * speed - velocity
    }

    /// The speed of a boid that is trying its hardest.
    pub fn sprint(&self) -> f32 {
        if self.top.is_finite() {
            self.top
        } else {
            self.cruise
        }
    }
}
