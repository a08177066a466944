//! Leaders. To a flock, a leader is a moving goal that lies behind it.

use bevy::prelude::*;

use super::{
    placement::Placement,
    prop::{Kind, Prop},
    track::Track,
};
use crate::{
    model::math::unit,
    settings::{ANY, LENGTH, WEIGHT, settings},
};

settings! {
    /// A moving entity that boids fall in behind and keep pace with.
    ///
    /// ```
    /// # use bevy::prelude::*;
    /// # use bevy_murmur::prelude::*;
    /// # fn setup(mut commands: Commands) {
    /// commands.spawn((Name::new("Player"), Leader::default().with_behind(40.0)));
    /// # }
    /// ```
    #[derive(Component)]
    #[reflect(Component, Default)]
    #[require(Transform, Track)]
    #[type_path = "bevy_murmur::surroundings::components"]
    pub struct Leader {
        /// How much it matters beside the flock's rules.
        weight: f32 = 1.5, WEIGHT;
        /// How far behind it boids gather.
        behind: f32 = 60.0, LENGTH;
        /// How far away boids notice it.
        reach: f32 = f32::INFINITY, LENGTH.usual(0.0, 1000.0).or_unlimited();
        /// The names of the flocks that it touches; none means all.
        flocks: Vec<String> = Vec::new(), ANY;
    }
}

impl Leader {
    pub(super) fn prop(&self, track: &Track, at: &Placement) -> Prop {
        let in_flock = |vector| at.flock_from_world.transform_vector3(vector) * at.flock.axes();
        let mut point = at.point(Kind::Goal);
        point.pose.centre -= unit(in_flock(track.heading)) * self.behind;
        Prop {
            direction: in_flock(track.travel) / at.flock.dt,
            strength: self.weight,
            reach: self.reach,
            inner: self.behind,
            is_resting_place: true,
            ..point
        }
    }
}
