//! The settings that neighbour rules share, and how what a rule senses becomes a force.

use bevy::prelude::*;

use crate::{
    model::{
        math::{TINY, limited, unit},
        speed::Pace,
    },
    settings::{ANY, LENGTH, SHARE, WEIGHT, choice, range, settings},
};

choice! {
    /// How a rule combines its neighbours.
    #[type_path = "bevy_murmur::model::rule"]
    pub enum Reduce {
        /// Their mean.
        #[default]
        Mean = "mean",
        /// Their sum, so that a crowd counts for more.
        Sum = "sum",
    }
}

choice! {
    /// How what a rule senses becomes an acceleration.
    #[type_path = "bevy_murmur::model::rule"]
    pub enum Response {
        /// As it is.
        Direct = "direct",
        /// A turn towards it at cruising speed, no stronger than the force limit.
        #[default]
        Steer = "steer",
        /// The same turn, always at the force limit.
        Full = "full",
        /// Its direction alone.
        Unit = "unit",
        /// Its difference from the boid's own velocity, for alignment.
        Match = "match",
    }
}

settings! {
    /// Separation, alignment or cohesion.
    ///
    /// ```
    /// # use bevy_murmur::prelude::*;
    /// let tight = Flock::default().with_cohesion(Rule::new(60.0, 1.5));
    /// let loose = Flock::default().with_separation(Rule::new(30.0, 2.0).with_falloff(2));
    /// ```
    #[derive(Copy)]
    #[reflect(Default)]
    #[type_path = "bevy_murmur::model::rule"]
    pub struct Rule {
        /// How near a boid must be to count.
        radius: f32 = 40.0, LENGTH.or_unlimited();
        /// How much the rule matters; 0 turns it off.
        weight: f32 = 1.0, WEIGHT;
        /// Each neighbour's part is divided by its distance to this power.
        falloff: u32 = 0, range(0.0, 2.0);
        /// Take the mean or the sum over neighbours.
        reduce: Reduce = Reduce::Mean, ANY;
        /// How the result becomes an acceleration.
        response: Response = Response::Steer, ANY;
        /// The angle around its heading in which a boid heeds neighbours for this rule.
        field_of_view: f32 = 360.0, range(0.0, 360.0).unit("degrees");
        /// The outer share of the radius over which a neighbour's part fades to nothing.
        softness: f32 = 0.0, SHARE;
        /// Whether it acts only as far as a boid is on the border of its flock.
        border: bool = false, ANY, if |rule| rule.response == Response::Direct;
    }
}

impl Rule {
    /// A rule that steers by the mean of its neighbours.
    pub fn new(radius: f32, weight: f32) -> Self {
        Self {
            radius,
            weight,
            ..default()
        }
    }

    /// The radius, or zero for a rule that is off.
    pub(crate) fn reach(&self) -> f32 {
        if self.weight == 0.0 { 0.0 } else { self.radius }
    }

    /// Whether its sum must be divided by its count. A rule that only steers needs just a
    /// direction.
    pub(crate) fn takes_mean(&self) -> bool {
        self.reduce == Reduce::Mean && matches!(self.response, Response::Direct | Response::Match)
    }

    pub(crate) fn weighs_border(&self) -> bool {
        self.border && self.response == Response::Direct
    }

    /// The acceleration of a boid that senses `sensed`.
    #[inline(always)]
    pub(crate) fn force(&self, sensed: Vec3, velocity: Vec3, pace: &Pace) -> Vec3 {
        let senses_anything = if sensed.length() > TINY { 1.0 } else { 0.0 };
        let turn = (unit(sensed) * pace.cruise - velocity) * senses_anything;
        let response = match self.response {
            Response::Direct => sensed,
            Response::Steer => limited(turn, pace.force),
            Response::Full => unit(turn) * pace.force,
            Response::Unit => unit(sensed),
            Response::Match => (sensed - velocity) * senses_anything,
        };
        response * self.weight
    }
}
