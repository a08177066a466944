//! How one boid moves in one step: its limits, its new velocity, and noise.
//!
//! `shaders/flock/motion.wgsl` is its twin.

use std::f32::consts::{PI, TAU};

use bevy::{math::FloatPow, prelude::*};

use super::Flock;
use crate::model::{
    math::{TINY, perpendicular, sane, sideways, unit},
    portable::way_at,
    random::{Purpose, Random},
    speed::{BoidLimits, Pace},
};

/// The share of a usual step's turn that enters the smoothed turn, which banking and trails follow.
pub(crate) const TURN_SMOOTHING: f32 = 0.12;

/// One step of one flock: what moving any of its boids depends on.
#[derive(Clone, Copy)]
pub(crate) struct Motion<'a> {
    pub flock: &'a Flock,
    pub random: Random,
    pub inertia: f32,
    pub noise: f32,
}

impl<'a> Motion<'a> {
    pub fn new(flock: &'a Flock, step: u64) -> Self {
        Self {
            flock,
            random: Random::new(flock.seed, step),
            inertia: flock.inertia_in_step(),
            noise: flock.noise_in_step(),
        }
    }

    /// Whether limits differ from boid to boid.
    #[inline(always)]
    pub fn is_spread(&self) -> bool {
        self.flock.speed.spread != 0.0 || self.flock.force_spread != 0.0
    }

    #[inline(always)]
    pub fn shared_pace(&self) -> Pace {
        let speed = &self.flock.speed;
        Pace {
            least: self.flock.least_speed(),
            cruise: speed.cruise,
            top: speed.max,
            force: self.flock.max_force,
        }
    }

    #[inline(always)]
    pub fn pace(&self, boid: u32, own: Option<&BoidLimits>) -> Pace {
        if own.is_none() && !self.is_spread() {
            self.shared_pace()
        } else {
            self.own_pace(boid, own)
        }
    }

    fn own_pace(&self, boid: u32, own: Option<&BoidLimits>) -> Pace {
        let mut pace = self.shared_pace();
        if self.is_spread() {
            let mut random = self.random.at_step(0).stream(boid, Purpose::Spread);
            let faster = (1.0 + self.flock.speed.spread * random.signed()).max(TINY);
            pace.least *= faster;
            pace.cruise *= faster;
            pace.top *= faster;
            pace.force *= 1.0 + self.flock.force_spread * random.signed();
        }
        let Some(own) = own else { return pace };
        if own.max_speed >= 0.0 {
            pace.least = pace.least.min(own.max_speed);
            pace.cruise = pace.cruise.min(own.max_speed);
            pace.top = own.max_speed;
        }
        if own.max_force >= 0.0 {
            pace.force = own.max_force;
        }
        pace
    }

    /// The velocity after this acceleration, within the speed limits unless it is zero.
    #[inline(always)]
    pub fn accelerated(&self, velocity: Vec3, acceleration: Vec3, pace: &Pace) -> Vec3 {
        let wanted = sane(velocity * self.inertia + acceleration * self.flock.dt);
        let speed = wanted.length();
        let allowed = if speed < pace.least {
            pace.least
        } else {
            speed
        };
        let allowed = if allowed > pace.top {
            pace.top
        } else {
            allowed
        };
        wanted * if speed > TINY { allowed / speed } else { 0.0 }
    }

    /// Gives a stopped boid its least speed: along its old heading, or any if it had none.
    pub fn restarted(&self, boid: u32, old_velocity: Vec3, pace: &Pace) -> Vec3 {
        let mut heading = unit(old_velocity);
        if heading == Vec3::ZERO {
            heading = self
                .random
                .stream(boid, Purpose::Heading)
                .direction(self.flock.is_3d());
        }
        heading * pace.least
    }

    pub fn with_noise(&self, boid: u32, velocity: Vec3) -> Vec3 {
        let mut random = self.random.stream(boid, Purpose::Noise);
        let half = self.noise / 2.0;
        if !self.flock.is_3d() {
            let turn = way_at(half * random.signed());
            return turn.rotate(velocity.truncate()).extend(0.0);
        }
        // Even over the cap of the cone. The half-angle form keeps small angles precise.
        let drop = 2.0 * libm::sinf(half.min(PI) / 2.0).squared() * random.share();
        let around = way_at(random.share() * TAU) * (drop * (2.0 - drop)).sqrt();
        let heading = unit(velocity);
        let side = perpendicular(heading);
        let sideways = side * around.x + heading.cross(side) * around.y;
        velocity * (1.0 - drop) + sideways * velocity.length()
    }

    /// The cosine and sine of the widest turn in a step, unless every turn is allowed.
    pub fn widest_turn(&self) -> Option<Vec2> {
        let angle = self.flock.turn_rate.to_radians() * self.flock.dt;
        (angle < PI).then(|| way_at(angle))
    }

    /// A push too small to see, yet large enough to change a coordinate this far from the origin.
    pub fn nudge(&self, boid: u32, position: Vec3) -> Vec3 {
        let length = self.least_nudge().max(position.abs().max_element() * 1e-6);
        let mut random = self.random.stream(boid, Purpose::Nudge);
        random.direction(self.flock.is_3d()) * length * (0.5 + 0.5 * random.share())
    }

    pub fn least_nudge(&self) -> f32 {
        let world = self.flock.world.size;
        self.flock.reach().min(world.x).min(world.y) * 5e-5
    }
}

/// A new velocity, turned back to within the widest turn from the old one.
pub(crate) fn within_turn(widest: Vec2, old_velocity: Vec3, velocity: Vec3) -> Vec3 {
    let heading = unit(old_velocity);
    let way = unit(velocity);
    // Cosines are too alike to tell small angles apart, so this is the sine of the excess.
    let aside = way.reject_from_normalized(heading);
    let excess = aside.length() * widest.x - way.dot(heading) * widest.y;
    let is_reversed = way.dot(heading) < widest.x.min(0.0);
    if heading == Vec3::ZERO || !(excess > 0.0 || is_reversed) {
        return velocity;
    }
    let side = if is_reversed {
        sideways(way, heading)
    } else {
        unit(aside)
    };
    (heading * widest.x + side * widest.y) * velocity.length()
}

/// Radians about `up` in a step.
pub(crate) fn turn_between(old_velocity: Vec3, velocity: Vec3, up: Vec3) -> f32 {
    unit(old_velocity).cross(unit(velocity)).dot(up)
}
