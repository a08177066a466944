//! Leaders. To a flock, a leader is a moving goal that lies behind it.

use bevy::{prelude::*, transform::helper::TransformHelper};

use super::{
    placement::{Placement, world_from},
    prop::{Kind, Prop},
};
use crate::{
    model::math::{sane, unit},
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
    #[require(Transform, LeaderTrack)]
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
    pub(super) fn prop(&self, track: &LeaderTrack, at: &Placement) -> Prop {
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

/// How a [`Leader`] has been moving, in the world's units a step.
#[derive(Component, Default)]
pub(crate) struct LeaderTrack {
    position: Option<Vec3>,
    travel: Vec3,
    heading: Vec3,
}

impl LeaderTrack {
    pub fn follow(&mut self, position: Vec3) {
        let before = self.position.replace(position).unwrap_or(position);
        // Smoothed, because a leader moves by frames and a frame may hold any number of steps.
        self.travel = self.travel.lerp(sane(position - before), 0.15);
        self.heading = self.travel.try_normalize().unwrap_or(self.heading);
    }
}

pub(super) fn track_leaders(
    mut leaders: Query<(Entity, &mut LeaderTrack)>,
    transforms: TransformHelper,
) {
    for (entity, mut track) in &mut leaders {
        track.follow(world_from(&transforms, entity).translation.into());
    }
}
