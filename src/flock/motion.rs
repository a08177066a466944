//! Speed limits, integrators and noise.

use std::f32::consts::{PI, TAU};

use bevy::prelude::*;

use crate::{
    flock::Flock,
    model::random::{Dice, Purpose, short_seed},
    rules::rule::{TINY, unit},
    settings::{SHARE, SPEED, choice, settings},
};

choice! {
    /// How acceleration becomes movement.
    #[type_path = "bevy_murmur::model::motion"]
    pub enum Integrator {
        /// Move by the new velocity.
        #[default]
        SemiImplicit = "semi-implicit",
        /// Move by the old velocity.
        Explicit = "explicit",
        /// Velocity Verlet, which also uses the last step's acceleration.
        Verlet = "verlet",
    }
}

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
        (self.min > self.max).then(|| {
            (
                "min".into(),
                format!(
                    "is {}, but must be no more than speed.max, {}",
                    self.min, self.max
                ),
            )
        })
    }
}

/// Limits of a boid's own, in place of its flock's. A limit that is negative or not a number is ignored.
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
    /// The speed of a boid that is trying its hardest.
    pub fn sprint(&self) -> f32 {
        if self.top.is_finite() {
            self.top
        } else {
            self.cruise
        }
    }
}

/// False for a vector that is not a number, or too long to square.
#[inline(always)]
pub(crate) fn is_sane(v: Vec3) -> bool {
    v.length_squared() < 1e30
}

/// Zero in place of a vector that is not sane.
#[inline(always)]
pub(crate) fn sane(v: Vec3) -> Vec3 {
    let keep = is_sane(v);
    Vec3::new(
        if keep { v.x } else { 0.0 },
        if keep { v.y } else { 0.0 },
        if keep { v.z } else { 0.0 },
    )
}

/// One step of one flock: what moving any of its boids depends on.
#[derive(Clone, Copy)]
pub(crate) struct Motion<'a> {
    pub flock: &'a Flock,
    seed: u32,
    step: u32,
}

/// Ticks from one whim of a wandering boid to the next.
pub(crate) const WHIM_TICKS: f32 = 48.0;

impl<'a> Motion<'a> {
    pub fn new(flock: &'a Flock, step: u64) -> Self {
        Self {
            flock,
            seed: short_seed(flock.seed),
            step: step as u32,
        }
    }

    pub fn dice(&self, boid: u32, purpose: Purpose) -> Dice {
        Dice::new(self.seed, boid, self.step, purpose)
    }

    pub fn is_spread(&self) -> bool {
        self.flock.speed.spread != 0.0 || self.flock.force_spread != 0.0
    }

    #[inline(always)]
    pub fn shared_pace(&self) -> Pace {
        let speed = &self.flock.speed;
        Pace {
            least: speed.min,
            cruise: speed.cruise,
            top: speed.max,
            force: self.flock.max_force,
        }
    }

    pub fn pace(&self, boid: u32, own: Option<&BoidLimits>) -> Pace {
        let mut pace = self.shared_pace();
        if self.is_spread() {
            let mut dice = Dice::new(self.seed, boid, 0, Purpose::Spread);
            let faster = (1.0 + self.flock.speed.spread * dice.signed()).max(TINY);
            let force = pace.force * (1.0 + self.flock.force_spread * dice.signed());
            pace = Pace {
                least: pace.least * faster,
                cruise: pace.cruise * faster,
                top: pace.top * faster,
                force,
            };
        }
        if let Some(top) = own.map(|own| own.max_speed).filter(|top| *top >= 0.0) {
            pace = Pace {
                least: pace.least.min(top),
                cruise: pace.cruise.min(top),
                top,
                ..pace
            };
        }
        pace.force = own
            .map(|own| own.max_force)
            .filter(|force| *force >= 0.0)
            .unwrap_or(pace.force);
        pace
    }

    /// The velocity after this acceleration, within the speed limits unless it is zero.
    #[inline(always)]
    pub fn accelerated(&self, velocity: Vec3, acceleration: Vec3, pace: &Pace) -> Vec3 {
        let wanted = sane(velocity * self.flock.inertia + acceleration * self.flock.dt);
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
        let any = || {
            self.dice(boid, Purpose::Heading)
                .direction(self.flock.is_3d())
        };
        Some(unit(old_velocity))
            .filter(|heading| *heading != Vec3::ZERO)
            .unwrap_or_else(any)
            * pace.least
    }

    pub fn with_noise(&self, boid: u32, velocity: Vec3) -> Vec3 {
        let mut dice = self.dice(boid, Purpose::Noise);
        let half = self.flock.noise / 2.0;
        if !self.flock.is_3d() {
            return Vec2::from_angle(half * dice.signed())
                .rotate(velocity.truncate())
                .extend(0.0);
        }
        // Even over the cap of the cone. The half-angle form keeps small angles precise.
        let drop = 2.0 * (half.min(PI) / 2.0).sin().powi(2) * dice.share();
        let around = Vec2::from_angle(dice.share() * TAU) * (drop * (2.0 - drop)).sqrt();
        let heading = unit(velocity);
        let side = perpendicular(heading);
        velocity * (1.0 - drop)
            + (side * around.x + heading.cross(side) * around.y) * velocity.length()
    }

    /// A push too small to see, yet large enough to change a coordinate this far from the origin.
    pub fn nudge(&self, boid: u32, position: Vec3) -> Vec3 {
        let length = nudge_length(self.flock).max(position.abs().max_element() * 1e-6);
        let mut dice = self.dice(boid, Purpose::Nudge);
        dice.direction(self.flock.is_3d()) * length * (0.5 + 0.5 * dice.share())
    }

    /// A direction that drifts smoothly, differently for each boid.
    pub fn whim(&self, boid: u32) -> Vec3 {
        let period = whim_steps(self.flock);
        let time = self
            .step
            .wrapping_add(Dice::new(self.seed, boid, 0, Purpose::Wander).bits() % period);
        let at = |turn: u32| {
            Dice::new(self.seed, boid, turn + 1, Purpose::Wander).direction(self.flock.is_3d())
        };
        at(time / period).lerp(
            at(time / period + 1),
            (time % period) as f32 / period as f32,
        )
    }
}

pub(crate) fn whim_steps(flock: &Flock) -> u32 {
    ((WHIM_TICKS / flock.dt) as u32).max(2)
}

pub(crate) fn nudge_length(flock: &Flock) -> f32 {
    flock
        .reach()
        .min(flock.world.size.x)
        .min(flock.world.size.y)
        * 5e-5
}

/// A unit vector at right angles to a unit vector; in the x-y plane if that one is.
pub(crate) fn perpendicular(v: Vec3) -> Vec3 {
    unit(v.cross(if v.z.abs() < 0.9 { Vec3::Z } else { Vec3::X }))
}

/// The share of each step's turn that enters the smoothed turn, which banking and trails follow.
pub(crate) const TURN_SMOOTHING: f32 = 0.12;

/// Radians a step about `up`, smoothed.
pub(crate) fn smoothed_turn(before: f32, old_velocity: Vec3, velocity: Vec3, up: Vec3) -> f32 {
    before + (unit(old_velocity).cross(unit(velocity)).dot(up) - before) * TURN_SMOOTHING
}
