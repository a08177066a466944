//! Where an entity stands, as one flock sees it.

use bevy::{math::Affine3A, prelude::*, transform::helper::TransformHelper};

use super::{
    pose::Pose,
    prop::{Change, Kind, Prop},
    shape::Region,
};
use crate::flock::Flock;

/// The default margin of an obstacle, in steps at cruising speed.
const WARNING_STEPS: f32 = 20.0;

/// Works from `Transform`s, so it is never a frame behind and needs no `TransformPlugin`.
pub(super) fn world_from(transforms: &TransformHelper, entity: Entity) -> Affine3A {
    transforms
        .compute_global_transform(entity)
        .unwrap_or_default()
        .affine()
}

pub(super) struct Placement<'a> {
    pub flock: &'a Flock,
    pub flock_entity: Entity,
    pub entity: Entity,
    pub flock_from_world: Affine3A,
    pub flock_from_entity: Affine3A,
    /// The same in the last step, for a thing that a scene moves.
    pub flock_from_earlier: Option<Affine3A>,
}

impl Placement<'_> {
    /// A prop that is a point here.
    pub fn point(&self, kind: Kind) -> Prop {
        Prop {
            kind,
            source: Some(self.entity),
            pose: Pose {
                centre: Vec3::from(self.flock_from_entity.translation) * self.flock.axes(),
                ..default()
            },
            ..default()
        }
    }

    /// A prop that fills a region here.
    pub fn shaped(&self, kind: Kind, region: &Region) -> Prop {
        let pose_of = |flock_from_entity: Affine3A| {
            let (scale, rotation, centre) = flock_from_entity.to_scale_rotation_translation();
            Pose {
                centre: centre * self.flock.axes(),
                rotation,
                form: region.form(scale, self.flock.is_3d()),
            }
        };
        let before = self.flock_from_earlier.map(pose_of);
        self.posed(kind, pose_of(self.flock_from_entity), before)
    }

    /// A prop with a pose, which a scene may have moved from another.
    pub fn posed(&self, kind: Kind, mut pose: Pose, before: Option<Pose>) -> Prop {
        let mut before = before.unwrap_or(pose);
        // A body keeps out of a wall if its centre keeps out of a wall that is so much thicker.
        let thicker = match kind {
            Kind::Solid => self.flock.body,
            Kind::Container => -self.flock.body,
            _ => 0.0,
        };
        pose.grow(thicker);
        before.grow(thicker);
        Prop {
            pose,
            before,
            change: if before == pose {
                Change::Appeared
            } else {
                Change::Moved
            },
            ..self.point(kind)
        }
    }

    /// A wall's own margin, if it has one.
    pub fn margin(&self, own: f32) -> f32 {
        if own > 0.0 {
            own
        } else {
            usual_margin(self.flock)
        }
    }
}

/// How far from a wall a flock's boids begin to turn, unless the wall says.
pub(super) fn usual_margin(flock: &Flock) -> f32 {
    flock.speed.cruise.max(flock.speed.min) * flock.usual_dt() * WARNING_STEPS
}
