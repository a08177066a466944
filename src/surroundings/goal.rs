//! Goals: places that boids fly to.

use bevy::prelude::*;

use super::{
    placement::Placement,
    prop::{Kind, Prop},
};
use crate::{
    model::{
        math::{TINY, limited, unit},
        speed::Pace,
    },
    settings::{ANY, LENGTH, WEIGHT, settings},
};

settings! {
    /// A place that boids fly to, slowing as they arrive. Their flock's least speed still holds.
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
            ..at.point(Kind::Goal)
        }
    }
}

/// Steers towards the goal's own velocity, plus an approach that slows as the boid arrives.
#[inline]
pub(super) fn force(prop: &Prop, position: Vec3, velocity: Vec3, pace: &Pace) -> Vec3 {
    let Some((offset, distance)) = prop.within_reach(position) else {
        return Vec3::ZERO;
    };
    let approach = unit(offset) * pace.cruise * (distance / prop.inner.max(TINY)).min(1.0);
    limited(prop.direction + approach - velocity, pace.force) * prop.strength
}
