//! How an entity that the game moves has been moving.

use bevy::{prelude::*, transform::helper::TransformHelper};

use super::placement::world_from;
use crate::model::math::sane;

/// In the world's units a step.
#[derive(Component, Clone, Default, Reflect)]
#[reflect(Component, Default)]
pub(crate) struct Track {
    pub position: Option<Vec3>,
    pub travel: Vec3,
    pub heading: Vec3,
}

impl Track {
    pub fn moving(position: Vec3, travel: Vec3) -> Self {
        Self {
            position: Some(position),
            travel: sane(travel),
            heading: Vec3::ZERO,
        }
    }

    pub fn follow(&mut self, position: Vec3) {
        let before = self.position.replace(position).unwrap_or(position);
        // Smoothed, because a game moves things by frames and a frame may hold any number of steps.
        self.travel = self.travel.lerp(sane(position - before), 0.15);
        self.heading = self.travel.try_normalize().unwrap_or(self.heading);
    }
}

pub(super) fn keep_tracks(mut tracks: Query<(Entity, &mut Track)>, transforms: TransformHelper) {
    for (entity, mut track) in &mut tracks {
        track.follow(world_from(&transforms, entity).translation.into());
    }
}
