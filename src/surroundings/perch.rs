//! Perches: points, lines and upward faces that boids land on.
//!
//! A perch is a list of spots. A tired boid picks one that it can see, and flies there. It lands
//! only if no other boid is nearer to that spot, so no two ever share one, and nothing has to keep
//! a list of owners. Flocks do not see each other's boids, so each gets a stretch of its own.

pub(super) mod alight;
pub(crate) mod resting;
pub(crate) mod stay;

use bevy::{math::Affine3A, prelude::*};

use super::{
    placement::Placement,
    pose::Pose,
    prop::{Corners, Kind, Prop},
    shape::Form,
    table::Table,
};
use crate::{
    settings::{ANY, PLACE, settings},
    solids::spots::{MOST_SPOTS, Spots},
};

settings! {
    /// A point or a line that boids land on. For a roof or a field, see
    /// [`SolidModel::perch`](field@crate::SolidModel::perch).
    ///
    /// ```
    /// # use bevy::prelude::*;
    /// # use bevy_murmur::prelude::*;
    /// # fn setup(mut commands: Commands) {
    /// commands.spawn((Perch::default(), Transform::from_xyz(0.0, 120.0, 0.0)));
    /// commands.spawn(Perch::default().with_points([Vec3::X * -300.0, Vec3::X * 300.0]));
    /// # }
    /// ```
    ///
    /// [`Flock::landing`](field@crate::Flock::landing) says how they use it. A boid entity on it has
    /// [`Resting`](crate::Resting). A reaction or a repelling [`Influence`](crate::Influence) scares it up.
    #[derive(Component)]
    #[reflect(Component, Default)]
    #[require(Transform)]
    pub struct Perch {
        /// One point, or the corners of a line, in the entity's own space.
        points: Vec<Vec3> as impl Into<Vec<Vec3>> = vec![Vec3::ZERO], PLACE;
        /// The names of the flocks that it touches; none means all.
        flocks: Vec<String> = Vec::new(), ANY;
    }
}

/// A flock's place among those that share a perch.
#[derive(Clone, Copy)]
pub(super) struct Share {
    pub before: u32,
    pub flocks: u32,
}

impl Perch {
    pub(super) fn prop(&self, at: &Placement, share: Share) -> Option<Prop> {
        let (scale, ..) = at.flock_from_entity.to_scale_rotation_translation();
        let spots = self.spots(scale, at.flock.perch_spacing_and_height().0);
        let half = spots
            .iter()
            .fold(Vec3::ZERO, |half, spot| half.max((spot * scale).abs()));
        let pose_of = |place: Affine3A| {
            let (scale, rotation, centre) = place.to_scale_rotation_translation();
            Pose {
                centre: centre * at.flock.axes(),
                rotation,
                form: Form::baked(half, scale, false),
            }
        };
        let before = at.flock_from_earlier.map(pose_of);
        let placed = at.posed(Kind::Perch, pose_of(at.flock_from_entity), before);
        with_spots(&placed, Spots(spots.into()), at, share)
    }

    /// Evenly along the whole line.
    fn spots(&self, scale: Vec3, spacing: f32) -> Vec<Vec3> {
        let legs = self
            .points
            .array_windows()
            .map(|&[a, b]| (a, b, ((b - a) * scale).length()));
        let length: f32 = legs.clone().map(|(.., length)| length).sum();
        if !length.is_normal() {
            return self
                .points
                .iter()
                .take(1)
                .copied()
                .filter(|it| it.is_finite())
                .collect();
        }
        let spacing = spacing.max(length / (MOST_SPOTS / 64.0));
        let mut spots = Vec::new();
        let mut along = length % spacing / 2.0;
        for (start, end, length) in legs.filter(|(.., length)| *length > 0.0) {
            while along <= length {
                spots.push(start.lerp(end, along / length));
                along += spacing;
            }
            along -= length;
        }
        spots
    }
}

/// A perch that stands and moves as another prop does. Nothing if it has no spot for the flock.
pub(super) fn with_spots(like: &Prop, spots: Spots, at: &Placement, share: Share) -> Option<Prop> {
    let cut = |flocks: u32| (spots.0.len() as u32 * flocks).div_ceil(share.flocks);
    let first = cut(share.before);
    let count = cut(share.before + 1) - first;
    (count > 0).then(|| Prop {
        kind: Kind::Perch,
        source: like.source,
        pose: like.pose,
        before: like.before,
        change: like.change,
        reach: at.flock.landing.reach + at.flock.perch_spacing_and_height().1,
        corners: Corners { first, count },
        table: Some(Table::Spots(spots)),
        ..default()
    })
}
