//! Goals: places that boids fly to.

use bevy::prelude::*;

use super::{
    aim::Aim,
    placement::Placement,
    prop::{Kind, Prop},
};
use crate::settings::{ANY, LENGTH, WEIGHT, settings};

settings! {
    /// A place that boids fly to, slowing as they arrive. A flock with no least speed comes to rest
    /// there, and any other keeps flying over it.
    ///
    /// ```
    /// # use bevy::prelude::*;
    /// # use bevy_murmur::prelude::*;
    /// # fn setup(mut commands: Commands) {
    /// commands.spawn((Goal::default().with_arrival(50.0), Transform::from_xyz(300.0, 0.0, 0.0)));
    /// # }
    /// ```
    #[derive(Component)]
    #[reflect(Component, Default)]
    #[require(Transform)]
    #[type_path = "bevy_murmur::surroundings::components"]
    pub struct Goal {
        /// How much it matters beside the flock's rules.
        weight: f32 = 1.0, WEIGHT;
        /// The distance at which boids begin to slow.
        arrival: f32 = 100.0, LENGTH;
        /// How far away boids notice it.
        reach: f32 = f32::INFINITY, LENGTH.usual(0.0, 1000.0).or_unlimited();
        /// Whether boids are led to it round walls and out of dead ends.
        route: bool = false, ANY;
        /// The names of the flocks that it touches; none means all.
        flocks: Vec<String> = Vec::new(), ANY;
    }
}

impl Goal {
    pub(super) fn prop(&self, at: &Placement) -> Prop {
        Prop {
            strength: self.weight,
            reach: self.reach,
            inner: self.arrival,
            is_resting_place: self.arrival > 0.0,
            ..at.point(Kind::Goal)
        }
    }
}

/// Nothing beyond its reach.
#[inline]
pub(super) fn aim(prop: &Prop, position: Vec3) -> Option<Aim> {
    let (offset, remaining) = prop.within_reach(position)?;
    Some(Aim {
        offset,
        remaining,
        arrival: prop.inner,
        velocity: prop.direction,
        weight: prop.strength,
        can_rest: prop.is_resting_place,
        is_influence: false,
    })
}
