//! Manoeuvres: a roll and back that one boid starts, and that its neighbours copy a moment later.
//!
//! A boid carries a *mark* of its last one: the step that it began in, signed by its side. Others
//! hear a mark only when it is exactly the delay old. So a mark that is written in this step is
//! never heard in it, and the order in which boids move does not matter.

use crate::{
    model::random::{Purpose, Random},
    settings::{TIME, range, settings},
};

/// Marks count steps up to this and then start again, so that a float holds them exactly.
const MARK_STEPS: u32 = 1 << 20;

settings! {
    /// A roll to one side and back, which spreads through a flock as each boid copies a neighbour.
    /// A boid that has no [bank](crate::Flock::has_bank) swerves instead.
    ///
    /// ```
    /// # use bevy_murmur::{Maneuver, prelude::*};
    /// let mut scene = FlockScene::preset("starlings").expect("a built-in preset");
    /// scene.flock.dodge = Maneuver::default().with_bank(75.0).with_delay(0.1);
    /// ```
    #[derive(Copy)]
    pub struct Maneuver {
        /// How far a boid rolls; 0 turns it off.
        bank: f32 = 0.0, range(0.0, 90.0).unit("degrees");
        /// How long it rolls over.
        roll: f32 = 0.25, TIME.usual(0.0, 3.0), if Maneuver::is_on;
        /// How long it rolls back.
        back: f32 = 0.3, TIME.usual(0.0, 3.0), if Maneuver::is_on;
        /// How long after a neighbour starts that it does too.
        delay: f32 = 0.05, TIME.usual(0.0, 0.5), if Maneuver::is_on;
        /// How long after it starts that it can copy another. It starts one by itself only after
        /// half as long again.
        deaf: f32 = 2.0, TIME.usual(0.0, 10.0), if Maneuver::is_on;
        /// About how often some boid starts one by itself; with 0 none does.
        every: f32 = 0.0, TIME, if Maneuver::is_on;
    }
}

/// A manoeuvre of one flock in one step. Its times are in steps.
#[derive(Clone, Copy)]
pub(crate) struct Drill {
    /// In radians.
    pub bank: f32,
    pub roll: f32,
    pub back: f32,
    pub delay: u32,
    pub lasts: u32,
    pub step: u32,
    /// The boid whose id leaves this over, divided by the flock's count, starts one now.
    pub starter: Option<u32>,
    /// The side for any that start one now: 1 for left, or -1. It is the same for all of them, or
    /// the flock would be pulled apart.
    pub side: f32,
}

impl Maneuver {
    pub(crate) fn is_on(&self) -> bool {
        self.bank > 0.0
    }

    /// `kind` tells a flock's manoeuvres apart.
    pub(crate) fn drill(&self, kind: u32, random: Random, dt: f32, boids: u32) -> Drill {
        let steps = |time: f32| ((time / dt).round() as u32).clamp(1, MARK_STEPS / 4);
        let [roll, back, delay, deaf] = [self.roll, self.back, self.delay, self.deaf].map(steps);
        // Its own manoeuvre must not come back to it as an echo.
        let lasts = deaf.max(roll + back).max(2 * delay + 1);
        let has_timer = self.is_on() && self.every > 0.0;
        let period = if has_timer { steps(self.every) } else { lasts };
        let mut draws = random
            .at_step(random.step / period)
            .stream(kind, Purpose::Maneuver);
        let side = draws.signed().signum();
        let moment = (period as f32 * (0.25 + 0.5 * draws.share())) as u32;
        let is_due = has_timer && random.step % period == moment;
        Drill {
            bank: self.bank.to_radians(),
            roll: roll as f32,
            back: back as f32,
            delay,
            lasts,
            step: random.step % MARK_STEPS,
            starter: is_due.then(|| draws.bits() % boids.max(1)),
            side,
        }
    }
}

impl Drill {
    /// How many steps ago a boid began, unless it has rested since.
    #[inline]
    fn age(&self, mark: f32) -> Option<u32> {
        let began = (mark.abs() as u32).checked_sub(1)?;
        let age = self.step.wrapping_sub(began) % MARK_STEPS;
        (age < self.lasts + self.lasts / 2).then_some(age)
    }

    #[inline]
    pub fn is_deaf(&self, mark: f32) -> bool {
        self.age(mark).is_some_and(|age| age < self.lasts)
    }

    /// Whether a boid may start one by itself. A front that set out while neighbours were still deaf
    /// would break on them, and circle the flock for ever as a spiral.
    #[inline]
    pub fn has_rested(&self, mark: f32) -> bool {
        self.age(mark).is_none()
    }

    /// What its neighbours hear from a boid: its side, or zero.
    #[inline]
    pub fn signal(&self, mark: f32) -> f32 {
        if self.age(mark) == Some(self.delay) {
            mark.signum()
        } else {
            0.0
        }
    }

    /// The mark of a boid that starts now to the side of this sign, or does not start at zero.
    #[inline]
    pub fn mark(&self, side: f32) -> f32 {
        if side == 0.0 {
            0.0
        } else {
            ((self.step + 1) as f32).copysign(side)
        }
    }

    /// How far a boid means to be rolled to the left.
    #[inline]
    pub fn roll_of(&self, mark: f32) -> f32 {
        let Some(age) = self.age(mark) else {
            return 0.0;
        };
        let time = (age + 1) as f32;
        let share = (time / self.roll).min(1.0 - (time - self.roll) / self.back);
        (self.bank * share.max(0.0)).copysign(mark)
    }
}
