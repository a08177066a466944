//! Flight on wings: lift, drag, gravity and bank, after Hildenbrandt, Carere and Hemelrijk (2010).
//!
//! At cruising speed lift equals weight and thrust equals drag, so both are given as multiples of
//! gravity, and a bird needs no mass or wing area.

use bevy::prelude::*;

use super::{
    look::STEEPEST_BANK,
    math::{TINY, left_of, unit},
    trig::{cos, sin, slope_angle},
};
use crate::settings::{FORCE, RATE, TIME, range, settings};

/// Beyond twice its cruising speed a bird draws in its wings.
const MOST_LOAD: f32 = 4.0;

settings! {
    /// Lift, drag, gravity and bank. A bird rolls into its turns, gains speed in a dive, and cannot
    /// hover. A 2D flock is seen from the side, and does not bank.
    ///
    /// ```
    /// # use bevy_murmur::{Flight, prelude::*};
    /// // In metres and seconds.
    /// let gulls = Flock::new_3d(300.0, 80.0, 300.0)
    ///     .with_seconds(true)
    ///     .with_speed(Speed::around(10.0))
    ///     .with_flight(Flight::default().with_gravity(9.81));
    /// ```
    #[derive(Copy)]
    pub struct Flight {
        /// The pull of the ground; 0 turns flight off.
        gravity: f32 = 0.0, FORCE.usual(0.0, 20.0);
        /// How many times greater lift is than drag.
        lift_to_drag: f32 = 3.3, range(0.1, 1000.0).usual(1.0, 20.0), if Flight::is_on;
        /// How quickly a bird works its way back to cruising speed.
        recovery: f32 = 2.5, RATE, if Flight::is_on;
        /// How long it takes to roll most of the way into a bank.
        roll: f32 = 0.1, TIME.usual(0.0, 2.0), if Flight::is_on;
        /// The strongest that all rules together can steer.
        most_force: f32 = f32::INFINITY, FORCE.usual(0.0, 60.0).or_unlimited(), if Flight::is_on;
    }
}

impl Flight {
    pub(crate) fn is_on(&self) -> bool {
        self.gravity > 0.0
    }

    /// The share of the way to its wanted bank that a bird rolls in a step.
    #[inline(always)]
    pub(crate) fn roll_share(&self, dt: f32) -> f32 {
        dt / self.roll.max(dt)
    }

    /// No faster than in one step, or the speed would overshoot.
    #[inline(always)]
    pub(crate) fn steady_recovery(&self, dt: f32) -> f32 {
        self.recovery.min(1.0 / dt)
    }

    /// A bird's effort for each unit of speed that it is below cruising. At -1 it has no thrust.
    pub(crate) fn effort_per_speed(&self) -> f32 {
        (self.recovery * self.lift_to_drag / self.gravity.max(TINY)).min(1e12)
    }
}

/// One bird in one step.
pub(crate) struct Wings<'a> {
    flight: &'a Flight,
    dt: f32,
    cruise: f32,
    speed: f32,
    forward: Vec3,
    /// Level, whatever the bank.
    left: Vec3,
}

impl<'a> Wings<'a> {
    #[inline(always)]
    pub fn new(flight: &'a Flight, dt: f32, cruise: f32, velocity: Vec3) -> Self {
        let forward = unit(velocity);
        Self {
            flight,
            dt,
            cruise,
            speed: velocity.length(),
            forward,
            left: left_of(forward, Vec3::Y),
        }
    }

    /// Lift over weight.
    #[inline(always)]
    fn load(&self) -> f32 {
        let share = self.speed / self.cruise.max(TINY);
        (share * share).min(MOST_LOAD)
    }

    /// It leans into its steering, and by `extra` besides. With no airspeed it levels out.
    #[inline(always)]
    pub fn next_bank(&self, bank: f32, steering: Vec3, extra: f32) -> f32 {
        let lean = slope_angle(steering.dot(self.left), self.flight.gravity) + extra;
        let wanted = lean * (self.load() * 4.0).min(1.0);
        let share = self.flight.roll_share(self.dt);
        bank.lerp(wanted, share)
            .clamp(-STEEPEST_BANK, STEEPEST_BANK)
    }

    /// Lift, weight, thrust and drag.
    #[inline(always)]
    pub fn force(&self, bank: f32) -> Vec3 {
        let Flight {
            gravity,
            lift_to_drag,
            ..
        } = *self.flight;
        let lift = gravity * self.load();
        let upward = self.forward.cross(self.left) * cos(bank) + self.left * sin(bank);
        let haste = self.flight.steady_recovery(self.dt) * (self.cruise - self.speed);
        let onward = (gravity - lift) / lift_to_drag + haste;
        upward * lift + self.forward * onward - Vec3::Y * gravity
    }
}
