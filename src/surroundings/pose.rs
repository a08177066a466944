//! Where a shape stands at one moment.

use bevy::prelude::*;

use super::shape::Form;
use crate::{
    model::portable::{after, between},
    spatial::Extent,
};

/// A point has the default form.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Pose {
    pub centre: Vec3,
    pub rotation: Quat,
    pub form: Form,
}

/// The nearest part of a surface.
#[derive(Clone, Copy)]
pub(crate) struct Surface {
    /// The distance to it, negative behind it.
    pub room: f32,
    /// The way to more room.
    pub normal: Vec3,
}

impl Surface {
    /// The same surface from its other side.
    pub fn flipped(self) -> Self {
        Self {
            room: -self.room,
            normal: -self.normal,
        }
    }
}

impl Pose {
    /// From the flock's space to its own.
    #[inline(always)]
    pub fn local(&self, point: Vec3) -> Vec3 {
        self.rotation.conjugate() * (point - self.centre)
    }

    /// From its own space to the flock's.
    #[inline(always)]
    pub fn placed(&self, local: Vec3) -> Vec3 {
        self.centre + self.rotation * local
    }

    /// Seen from outside.
    #[inline(always)]
    pub fn surface(&self, point: Vec3) -> Surface {
        let (room, normal) = self.form.surface(self.local(point));
        Surface {
            room,
            normal: self.rotation * normal,
        }
    }

    pub fn contains(&self, point: Vec3) -> bool {
        self.form.surface(self.local(point)).0 < 0.0
    }

    /// Pushes its surface out, or in for a negative distance.
    pub fn grow(&mut self, by: f32) {
        match &mut self.form {
            Form::RoundedBox { radius, .. } | Form::Baked { radius, .. } => *radius += by,
            Form::Plane => self.centre += self.rotation * Vec3::Y * by,
        }
    }

    /// Part of the way to a later pose, whose form it has.
    pub fn towards(&self, later: &Self, share: f32) -> Self {
        Self {
            centre: self.centre.lerp(later.centre, share),
            rotation: between(self.rotation, later.rotation, share),
            form: later.form,
        }
    }

    /// The angle between two poses, in radians.
    pub fn angle_to(&self, other: &Self) -> f32 {
        // Not `angle_between`, whose arc cosine loses small angles.
        let turn = after(other.rotation, self.rotation.conjugate());
        2.0 * libm::atan2f(turn.xyz().length(), turn.w.abs())
    }

    /// The upright box that holds it and this much around it.
    pub fn extent(&self, around: f32) -> Extent {
        let half = self.form.half_extent(self.rotation, around);
        Extent {
            low: self.centre - half,
            high: self.centre + half,
        }
    }

    pub fn is_finite(&self) -> bool {
        self.centre.is_finite() && self.rotation.is_finite() && self.form.numbers().is_finite()
    }
}

/// The most steps of Newton's method. A line that only grazes a ball needs about eight.
pub(super) const NEWTON_STEPS: usize = 12;

/// Where a line meets a surface.
#[derive(Clone, Copy)]
pub(crate) struct Contact {
    /// How far along the line.
    pub share: f32,
    pub surface: Surface,
}

/// Follows a line by Newton's method, from `share` of the way along, until it is within `gap` of
/// a surface.
///
/// Every shape is convex. So the method never passes a solid when it starts at 0, and it comes
/// back to where the line leaves a container when it starts at 1.
#[inline]
pub(crate) fn first_contact(
    surface_at: impl Fn(Vec3) -> Surface,
    from: Vec3,
    travel: Vec3,
    mut share: f32,
    gap: f32,
) -> Option<Contact> {
    let least_room = if share == 0.0 { f32::MIN } else { -gap };
    for step in 1.. {
        let surface = surface_at(from + travel * share);
        if (least_room..=gap).contains(&surface.room) || step == NEWTON_STEPS {
            return Some(Contact { share, surface });
        }
        let closing = -travel.dot(surface.normal);
        share += (surface.room - gap / 2.0) / closing;
        if closing <= 0.0 || share > 1.0 {
            break;
        }
    }
    None
}
