//! What a rule senses and how it responds.

use bevy::prelude::*;

use crate::{
    flock::motion::Pace,
    settings::{ANY, LENGTH, WEIGHT, choice, range, settings},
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
    }
}

settings! {
    /// Separation, alignment or cohesion.
    #[derive(Copy)]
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
        /// Apply the result directly, steer towards it, or steer at full force.
        response: Response = Response::Steer, ANY;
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
}

settings! {
    /// Clarity of view, the fourth rule.
    #[derive(Copy)]
    #[type_path = "bevy_murmur::model::rule"]
    pub struct ClearView {
        /// How near a boid must be to block the view.
        radius: f32 = 20.0, LENGTH.or_unlimited();
        /// How much the rule matters; 0 turns it off.
        weight: f32 = 0.0, WEIGHT;
        /// The angle from the heading within which a boid blocks the view.
        cone: f32 = 1.0, range(0.0, 3.2).unit("radians");
        /// How far each blocking boid turns the wanted heading, for its angle.
        gain: f32 = 0.01, range(-100.0, 100.0).usual(0.0, 0.2);
    }
}

choice! {
    /// An axis of a flock's space.
    #[type_path = "bevy_murmur::model::rule"]
    pub enum WorldAxis {
        /// Across.
        X = "x",
        /// Up.
        Y = "y",
        /// In depth.
        #[default]
        Z = "z",
    }
}

settings! {
    /// Slices of the world. A boid sees only into its own and higher ones.
    #[derive(Copy)]
    #[type_path = "bevy_murmur::model::rule"]
    pub struct Layers {
        /// How thick a layer is; 0 turns layers off.
        thickness: f32 = 0.0, LENGTH;
        /// The axis that layers are stacked along.
        axis: WorldAxis = WorldAxis::Z, ANY;
    }
}

choice! {
    /// What to do about the nearest boid of another flock.
    #[type_path = "bevy_murmur::model::rule"]
    pub enum Attitude {
        /// Fly at where it is going.
        Chase = "chase",
        /// Fly straight away from it, as fast as possible.
        #[default]
        Flee = "flee",
        /// Keep out of its way, more urgently the nearer it is.
        Avoid = "avoid",
    }
}

settings! {
    /// How a flock responds to the flocks of another name.
    #[type_path = "bevy_murmur::model::rule"]
    pub struct Reaction {
        /// Chase, flee or avoid the nearest of them.
        attitude: Attitude = Attitude::Flee, ANY;
        /// The name of the other flock.
        flock: String as impl Into<String> = "flock".into(), ANY;
        /// How near they must be to be noticed.
        radius: f32 = 100.0, LENGTH.usual(0.0, 1000.0);
        /// How much the reaction matters.
        weight: f32 = 3.0, WEIGHT.usual(0.0, 10.0);
    }
}

impl Reaction {
    /// Takes this attitude to flocks of this name within `radius`.
    pub fn new(attitude: Attitude, flock: impl Into<String>, radius: f32) -> Self {
        Self {
            attitude,
            flock: flock.into(),
            radius,
            ..default()
        }
    }

    pub(crate) fn respond(
        &self,
        offset: Vec3,
        their_velocity: Vec3,
        velocity: Vec3,
        pace: &Pace,
    ) -> Vec3 {
        let distance = offset.length();
        let sprint = pace.sprint();
        let turn = match self.attitude {
            Attitude::Chase => {
                let lead = their_velocity
                    * (0.5 * distance / sprint.max(their_velocity.length()).max(TINY));
                limited(unit(offset + lead) * sprint - velocity, pace.force)
            }
            Attitude::Flee => limited(-unit(offset) * sprint - velocity, pace.force),
            Attitude::Avoid => -unit(offset) * pace.force * (1.0 - distance / self.radius),
        };
        turn * self.weight
    }
}

/// Lengths below this count as zero, so that nothing is divided by them.
pub(crate) const TINY: f32 = 1e-12;

// These three have no branches, so that loops over boids vectorise.

#[inline(always)]
pub(crate) fn unit(v: Vec3) -> Vec3 {
    let length = v.length();
    v * if length > TINY { 1.0 / length } else { 0.0 }
}

#[inline(always)]
pub(crate) fn limited(v: Vec3, most: f32) -> Vec3 {
    let length = v.length();
    v * if length > most { most / length } else { 1.0 }
}

impl Response {
    /// The acceleration, at weight 1, of a boid that senses `sensed`.
    #[inline(always)]
    pub(crate) fn to(self, sensed: Vec3, velocity: Vec3, pace: &Pace) -> Vec3 {
        let anything = if sensed.length() > TINY { 1.0 } else { 0.0 };
        let turn = (unit(sensed) * pace.cruise - velocity) * anything;
        match self {
            Self::Direct => sensed,
            Self::Steer => limited(turn, pace.force),
            Self::Full => unit(turn) * pace.force,
        }
    }
}
