//! A prop: one placed thing in one flock's space, in the one form that both engines read.

use bevy::prelude::*;

use super::shape::{ENDLESS, Form};
use crate::spatial::Extent;

/// `shaders/surroundings/prop.wgsl` knows these by number.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Kind {
    #[default]
    Solid = 0,
    Container = 1,
    CountingZone = 2,
    RemovingZone = 3,
    HoldingZone = 4,
    Attract = 5,
    Vortex = 6,
    Wind = 7,
    Goal = 8,
    Path = 9,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Prop {
    pub kind: Kind,
    /// The index of its entity.
    pub source: u32,
    pub centre: Vec3,
    pub rotation: Quat,
    pub form: Form,
    /// A wind's direction, a vortex's axis or a goal's velocity.
    pub direction: Vec3,
    pub strength: f32,
    /// From its surface if it has one, else from its centre.
    pub reach: f32,
    pub falloff: f32,
    /// An influence's calm radius, a goal's arrival radius or a path's width.
    pub inner: f32,
    /// A path's first corner, or a zone's place among the flock's zones.
    pub first: u32,
    /// A path's number of corners.
    pub corners: u32,
}

impl Prop {
    pub fn is_zone(&self) -> bool {
        matches!(
            self.kind,
            Kind::CountingZone | Kind::RemovingZone | Kind::HoldingZone
        )
    }

    pub fn can_be_wall(&self) -> bool {
        matches!(self.kind, Kind::Solid | Kind::Container | Kind::HoldingZone)
    }

    pub fn is_sound(&self) -> bool {
        let numbers = Vec3::new(self.strength, self.falloff, self.inner);
        let are_finite = [self.centre, self.direction, numbers]
            .iter()
            .all(|v| v.is_finite());
        are_finite
            && self.rotation.is_finite()
            && self.form.numbers().is_finite()
            && self.reach >= 0.0
    }

    /// The box outside which it has no effect. Along an axis where it has no end, that is huge.
    pub fn extent(&self) -> Extent {
        let mut half = Vec3::splat(ENDLESS);
        if self.kind != Kind::Container {
            half = (self.form.half_extent(self.rotation) + self.reach).min(half);
        }
        Extent {
            low: self.centre - half,
            high: self.centre + half,
        }
    }

    /// The offset and the distance from a point to its centre, if that is within its reach.
    #[inline]
    pub fn within_reach(&self, point: Vec3) -> Option<(Vec3, f32)> {
        let offset = self.centre - point;
        let distance = offset.length();
        if distance >= self.reach {
            None
        } else {
            Some((offset, distance))
        }
    }

    /// The signed distance from its surface, and the outward normal.
    pub fn surface(&self, point: Vec3) -> (f32, Vec3) {
        let (distance, normal) = self
            .form
            .surface(self.rotation.conjugate() * (point - self.centre));
        (distance, self.rotation * normal)
    }

    pub fn contains(&self, point: Vec3) -> bool {
        self.surface(point).0 < 0.0
    }

    /// Its surface as a wall to a boid that began the step at `from`: the room left at a point, and
    /// the way to more.
    pub fn wall(&self, from: Vec3, point: Vec3) -> Option<(f32, Vec3)> {
        let side = match self.kind {
            Kind::Solid => 1.0,
            Kind::Container => -1.0,
            Kind::HoldingZone if self.contains(from) => -1.0,
            _ => return None,
        };
        let (distance, normal) = self.surface(point);
        Some((distance * side, normal * side))
    }

    /// A path's own corners.
    pub fn corners_among<'a>(&self, corners: &'a [Vec3]) -> &'a [Vec3] {
        &corners[self.first as usize..][..self.corners as usize]
    }
}
