//! Reactions: chasing, fleeing and avoiding the nearest boid of another flock.
//!
//! `surroundings/other_flocks.rs` finds that boid.

use bevy::prelude::*;

use super::hunt::Tactic;
use crate::{
    model::{
        math::{TINY, limited, unit},
        speed::Pace,
    },
    settings::{ANY, LENGTH, WEIGHT, choice, settings},
};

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
    /// How a flock responds to other flocks and to [`Creature`](crate::Creature)s.
    ///
    /// ```
    /// # use bevy_murmur::prelude::*;
    /// let fear = Reaction::new(Attitude::Flee, "hawks", 90.0);
    /// let gulls = Flock::default().with_name("gulls").with_reactions([fear]);
    /// ```
    #[reflect(Default)]
    #[type_path = "bevy_murmur::model::rule"]
    pub struct Reaction {
        /// Chase, flee or avoid the nearest of them.
        attitude: Attitude = Attitude::Flee, ANY;
        /// The name of the other flocks or creatures.
        flock: String as impl Into<String> = "flock".into(), ANY;
        /// How near they must be to be noticed.
        radius: f32 = 100.0, LENGTH.usual(0.0, 1000.0);
        /// How much the reaction matters.
        weight: f32 = 3.0, WEIGHT.usual(0.0, 10.0);
        /// Whether to flee from where the other is going, rather than from where it is.
        lead: bool = false, ANY, if |reaction| reaction.attitude == Attitude::Flee;
        /// A chaser catches whatever is nearer than this, and a boid that is caught is removed.
        catch: f32 = 0.0, LENGTH.usual(0.0, 50.0), if |reaction| reaction.attitude == Attitude::Chase;
    }
    only_in_code {
        /// In place of a name: a flock, a boid, or anything with a `Transform`.
        entity: Option<Entity> = None;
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

    /// Takes this attitude within `radius` to one entity: a flock, a boid, or anything with a
    /// `Transform`. A scene file cannot keep the entity.
    pub fn to(attitude: Attitude, entity: Entity, radius: f32) -> Self {
        Self {
            entity: Some(entity),
            ..Self::new(attitude, "", radius)
        }
    }

    pub(crate) fn catches(&self) -> bool {
        self.attitude == Attitude::Chase && self.catch > 0.0
    }

    /// The acceleration of a boid that has the other at this offset.
    pub(crate) fn force(
        &self,
        offset: Vec3,
        their_velocity: Vec3,
        velocity: Vec3,
        pace: &Pace,
        tactic: Tactic,
    ) -> Vec3 {
        let distance = offset.length();
        let sprint = pace.sprint();
        let fastest = sprint.max(their_velocity.length()).max(TINY);
        let ahead = offset + their_velocity * (0.5 * distance / fastest);
        let turn = match self.attitude {
            Attitude::Chase => match tactic {
                Tactic::Climb(height) => {
                    let over_prey = unit(ahead + Vec3::Y * height) * pace.cruise;
                    limited(pace.change_for(over_prey, velocity, Vec3::ZERO), pace.force)
                }
                Tactic::Stoop => limited(unit(ahead) * sprint - velocity, pace.force),
                Tactic::Rest => Vec3::ZERO,
            },
            Attitude::Flee if self.lead => {
                let away = -unit(ahead) * sprint;
                limited(pace.change_for(away, velocity, Vec3::ZERO), pace.force)
            }
            Attitude::Flee => limited(-unit(offset) * sprint - velocity, pace.force),
            Attitude::Avoid => -unit(offset) * pace.force * (1.0 - distance / self.radius),
        };
        turn * self.weight
    }
}
