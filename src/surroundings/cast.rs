//! Where a line first meets a wall, exactly, as the walls stand when the step begins.

use bevy::prelude::*;

use super::{
    pose::{Contact, Surface, first_contact},
    prop::{Kind, Prop},
};
use crate::solids::sweep::Sweep;

impl Prop {
    /// A line that comes within `gap` of it meets it.
    pub fn cast(&self, from: Vec3, travel: Vec3, gap: f32) -> Option<Contact> {
        let pose = self.start();
        let Some(baked) = self.baked() else {
            if self.kind == Kind::Solid {
                return first_contact(|at| pose.surface(at), from, travel, 0.0, gap);
            }
            return first_contact(|at| pose.surface(at).flipped(), from, travel, 1.0, gap);
        };
        let ray = Sweep::ray(pose.local(from), pose.rotation.conjugate() * travel);
        let hit = baked.sweep(&Sweep { gap, ..ray }, pose.form.scale())?;
        Some(Contact {
            share: hit.share,
            surface: Surface {
                room: hit.room
                    - hit.normal.dot(ray.travel) * (1.0 - hit.share)
                    - pose.form.padding(),
                normal: pose.rotation * hit.normal,
            },
        })
    }

    /// No part of a wall is nearer to a point than this.
    #[inline]
    pub fn clearance(&self, point: Vec3) -> f32 {
        let pose = self.start();
        match self.baked() {
            Some(baked) => baked.clearance(pose.local(point), pose.form.scale()),
            None => self.wall(point).room,
        }
    }

    /// Whether a point is inside a solid, or under it.
    pub fn buries(&self, point: Vec3) -> bool {
        let pose = self.start();
        match self.baked() {
            Some(baked) => {
                let up = pose.rotation.conjugate() * Vec3::Y;
                baked.buries(pose.local(point), up, pose.form.scale())
            }
            None => self.kind == Kind::Solid && pose.contains(point),
        }
    }
}
