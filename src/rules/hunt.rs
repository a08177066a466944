//! Hunting from above: a chaser climbs over its prey, stoops at it, and rests.
//!
//! The stages go by the clock, so a hunter carries nothing.

use crate::settings::{LENGTH, TIME, settings};

/// Spreads the hunters of a flock evenly over the round, as a share of 2^32: the golden ratio.
const STAGGER: u32 = 2_654_435_769;

settings! {
    /// How a flock chases: in rounds of a climb, a stoop and a rest. It needs a
    /// [`Reaction`](crate::Reaction) that chases.
    ///
    /// ```
    /// # use bevy_murmur::{Hunt, prelude::*};
    /// let hunt = Hunt::default().with_climb(400.0).with_stoop(120.0).with_height(150.0);
    /// let chase = Reaction::new(Attitude::Chase, "pigeons", 2000.0);
    /// let hawk = Flock::new_3d(900.0, 500.0, 900.0).with_reactions([chase]).with_hunt(hunt);
    /// ```
    #[derive(Copy)]
    pub struct Hunt {
        /// How long it dives at its prey; with 0 it chases all the time.
        stoop: f32 = 0.0, TIME;
        /// How long it leaves its prey alone after that.
        rest: f32 = 5.0, TIME, if Hunt::is_on;
        /// How long it then climbs.
        climb: f32 = 8.0, TIME, if Hunt::is_on;
        /// How far above its prey it climbs.
        height: f32 = 30.0, LENGTH, if Hunt::is_on;
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Tactic {
    /// To this height over the prey.
    Climb(f32),
    Stoop,
    Rest,
}

/// A flock's hunt at one moment. Its times are shares of a round, which begins with the climb.
#[derive(Clone, Copy)]
pub(crate) struct Round {
    pub now: f32,
    pub climb_end: f32,
    pub stoop_end: f32,
    pub height: f32,
}

impl Hunt {
    fn is_on(&self) -> bool {
        self.stoop > 0.0
    }

    pub(crate) fn round(&self, time: f64) -> Round {
        let Self {
            stoop,
            rest,
            climb,
            height,
        } = *self;
        if !self.is_on() {
            return Round {
                now: 0.0,
                climb_end: 0.0,
                stoop_end: 2.0,
                height,
            };
        }
        let length = climb + stoop + rest;
        Round {
            now: (time / f64::from(length)).fract() as f32,
            climb_end: climb / length,
            stoop_end: (climb + stoop) / length,
            height,
        }
    }
}

impl Round {
    #[inline]
    pub fn tactic(&self, hunter: u32) -> Tactic {
        let lead = (hunter.wrapping_mul(STAGGER) >> 8) as f32 / (1 << 24) as f32;
        let now = (self.now + lead).fract();
        if now < self.climb_end {
            Tactic::Climb(self.height)
        } else if now < self.stoop_end {
            Tactic::Stoop
        } else {
            Tactic::Rest
        }
    }
}
