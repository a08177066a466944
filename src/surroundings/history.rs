//! What each prop has done since the last step: whether it moved or jumped, and from where.

use std::f32::consts::FRAC_PI_4;

use bevy::prelude::*;

use super::{
    pose::Pose,
    prop::{Change, Corners, Kind, Prop},
};
use crate::{flock::Flock, model::portable::after};

/// A thing has jumped if it is farther than this from both where it was and where it was going:
/// in steps at cruising speed, in the flock's widest radius, or in radians.
const JUMP_STEPS: f32 = 40.0;
const JUMP_RADII: f32 = 2.0;
const JUMP_ANGLE: f32 = FRAC_PI_4;

/// Where a scene has a thing when the step begins. However fast that thing is, it has not jumped,
/// and a resumed run knows where it came from.
#[derive(Component, Default)]
pub(crate) struct EarlierTransform {
    pub step_start: Transform,
    /// When routes were last looked at, so that a resumed run plans the same ones.
    pub planning: Transform,
}

/// The last step's props and the corners of its paths.
#[derive(Default)]
pub(super) struct History {
    /// Sorted by the index of their entity.
    pub props: Vec<Prop>,
    pub corners: Vec<Vec4>,
    /// False if the flock has started or resumed since.
    pub is_valid: bool,
    /// How far off they may be, if they have been shifted since. The bins are then out of date.
    pub rounding: Option<f32>,
}

impl History {
    /// Fills in a prop's past. `corners` are this step's.
    pub fn recall(&self, prop: &mut Prop, corners: &[Vec4], flock: &Flock) {
        if prop.kind == Kind::Path {
            prop.kept_corners = self.kept_corners(prop, corners, flock);
        } else if let Some(last) = self.last(prop) {
            let was_foreseen =
                prop.change == Change::Moved && self.is_same(&prop.before, &last.pose);
            prop.before = last.pose;
            prop.change = if self.is_same(&prop.pose, &last.pose) {
                prop.before = prop.pose;
                Change::Stayed
            } else if was_foreseen || !has_jumped(last, &prop.pose, jump_length(flock)) {
                Change::Moved
            } else {
                Change::Jumped
            };
        }
    }

    fn is_same(&self, pose: &Pose, last: &Pose) -> bool {
        let Some(rounding) = self.rounding else {
            return pose == last;
        };
        let is_near = pose.centre.distance(last.centre) <= rounding + pose.centre.length() * 1e-6;
        is_near && pose.rotation == last.rotation && pose.form == last.form
    }

    /// The same obstacle, zone, path or perch in the last step.
    fn last(&self, prop: &Prop) -> Option<&Prop> {
        if !self.is_valid {
            return None;
        }
        let index = |prop: &Prop| prop.source.map(Entity::index_u32);
        let first = self.props.partition_point(|last| index(last) < index(prop));
        let mut of_entity = self.props[first..]
            .iter()
            .take_while(|last| last.source == prop.source);
        of_entity.find(|last| {
            (last.is_obstacle()
                && prop.is_obstacle()
                && last.table.is_some() == prop.table.is_some())
                || (last.is_zone() && prop.is_zone())
                || (last.kind == prop.kind && matches!(prop.kind, Kind::Path | Kind::Perch))
        })
    }

    /// A path's corners up to the first that is new or has jumped.
    fn kept_corners(&self, path: &Prop, corners: &[Vec4], flock: &Flock) -> Corners {
        if !self.is_valid {
            // Progress comes from a saved state, if there is any.
            return path.corners;
        }
        let Some(last) = self.last(path) else {
            return default();
        };
        let length = if path.change == Change::Moved {
            f32::INFINITY
        } else {
            jump_length(flock)
        };
        let kept = self.corners[last.corners.range()]
            .iter()
            .zip(&corners[path.corners.range()])
            .take_while(|(before, now)| before.xyz().distance(now.xyz()) <= length);
        Corners {
            first: last.corners.first,
            count: kept.count() as u32,
        }
    }
}

fn jump_length(flock: &Flock) -> f32 {
    let flown = flock.speed.cruise.max(flock.speed.min) * flock.usual_dt() * JUMP_STEPS;
    let radii = flock.reach() * JUMP_RADII;
    if radii.is_finite() {
        flown.max(radii)
    } else {
        flown
    }
}

fn has_jumped(last: &Prop, now: &Pose, length: f32) -> bool {
    let Prop { before, pose, .. } = last;
    let turn = after(pose.rotation, before.rotation.conjugate());
    let expected = Pose {
        centre: pose.centre + (pose.centre - before.centre),
        rotation: after(turn, pose.rotation),
        form: pose.form,
    };
    [pose, &expected]
        .iter()
        .all(|near| near.centre.distance(now.centre) > length || near.angle_to(now) > JUMP_ANGLE)
}
