//! A flock's two manoeuvres together.

use bevy::prelude::*;

use super::{
    Flock,
    boid_state::{Dodge, Wheel},
};
use crate::{model::random::Random, rules::maneuver::Drill};

/// In one step. A vector has the dodge's number in x, and the wheel's in y.
pub(crate) struct Drills {
    pub dodge: Drill,
    pub wheel: Drill,
}

/// The marks of some boids. A column that their table lacks is empty.
#[derive(Clone, Copy)]
pub(crate) struct Marks<'a> {
    dodges: &'a [Dodge],
    wheels: &'a [Wheel],
}

impl Flock {
    pub(crate) fn has_maneuvers(&self) -> bool {
        self.dodge.is_on() || self.wheel.is_on()
    }

    pub(crate) fn drills(&self, step: u64) -> Drills {
        let random = Random::new(self.seed, step);
        // A front takes longer to cross a larger flock.
        let [dodge, wheel] =
            [self.dodge, self.wheel].map(|it| it.with_every(it.every * self.scale()));
        Drills {
            dodge: dodge.drill(0, random, self.dt, self.boids),
            wheel: wheel.drill(1, random, self.dt, self.boids),
        }
    }
}

impl<'a> Marks<'a> {
    pub fn new(dodges: Option<&'a [Dodge]>, wheels: Option<&'a [Wheel]>) -> Self {
        Self {
            dodges: dodges.unwrap_or_default(),
            wheels: wheels.unwrap_or_default(),
        }
    }

    #[inline]
    pub fn at(&self, at: usize) -> Vec2 {
        Vec2::new(
            self.dodges.get(at).map_or(0.0, |mark| mark.0),
            self.wheels.get(at).map_or(0.0, |mark| mark.0),
        )
    }
}

impl Drills {
    #[inline]
    pub fn signals(&self, marks: Vec2) -> Vec2 {
        Vec2::new(self.dodge.signal(marks.x), self.wheel.signal(marks.y))
    }

    /// How far a boid means to be rolled to the left.
    #[inline]
    pub fn roll(&self, marks: Vec2) -> f32 {
        self.dodge.roll_of(marks.x) + self.wheel.roll_of(marks.y)
    }
}
