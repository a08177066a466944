//! One placed thing in one flock's space, and the force that it has on a boid.

use bevy::prelude::*;

use super::region::{ENDLESS, RoundedBox};
use crate::{
    model::{
        math::{TINY, limited, perpendicular, unit},
        speed::Pace,
    },
    spatial::Extent,
};

/// `shaders/surroundings.wgsl` knows these by number.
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
    pub form: RoundedBox,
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
        let numbers = Vec4::new(self.strength, self.falloff, self.inner, self.form.radius);
        let vectors = [self.centre, self.form.half, self.direction];
        numbers.is_finite()
            && self.rotation.is_finite()
            && vectors.iter().all(|v| v.is_finite())
            && self.reach >= 0.0
    }

    /// The box outside which it has no effect. Along an axis where it has no end, that is huge.
    pub fn extent(&self) -> Extent {
        let turn = Mat3::from_quat(self.rotation).abs();
        let half = turn * self.form.half + self.form.radius + self.reach;
        let everywhere = self.form.is_plane || self.kind == Kind::Container;
        let half = if everywhere {
            Vec3::splat(ENDLESS)
        } else {
            half.min(Vec3::splat(ENDLESS))
        };
        Extent {
            low: self.centre - half,
            high: self.centre + half,
        }
    }

    /// The signed distance from its surface, and the outward normal.
    pub fn surface(&self, point: Vec3) -> (f32, Vec3) {
        let (distance, normal) = self
            .form
            .surface(self.rotation.conjugate() * (point - self.centre));
        (distance, self.rotation * normal)
    }

    /// Its surface as a wall for a boid that began the step at `from`: the room left, and the way to more.
    pub fn wall(&self, from: Vec3, point: Vec3) -> Option<(f32, Vec3)> {
        let side = match self.kind {
            Kind::Solid => 1.0,
            Kind::Container => -1.0,
            Kind::HoldingZone if self.surface(from).0 < 0.0 => -1.0,
            _ => return None,
        };
        let (distance, normal) = self.surface(point);
        Some((distance * side, normal * side))
    }

    pub fn force(&self, position: Vec3, velocity: Vec3, pace: &Pace, corners: &[Vec3]) -> Vec3 {
        if self.can_be_wall() {
            return self
                .wall(position, position)
                .map_or(Vec3::ZERO, |wall| self.avoid(wall, velocity, pace));
        }
        let offset = self.centre - position;
        let distance = offset.length();
        let steer = |wanted: Vec3| limited(wanted - velocity, pace.force) * self.strength;
        let strength = || {
            let roused = if self.inner > 0.0 {
                (distance / self.inner - 1.0).clamp(0.0, 1.0)
            } else {
                1.0
            };
            self.strength * roused * (1.0 - distance / self.reach).powf(self.falloff)
        };
        match self.kind {
            _ if distance >= self.reach => Vec3::ZERO,
            Kind::Attract => unit(offset) * strength(),
            Kind::Vortex => unit(offset.cross(self.direction)) * strength(),
            Kind::Wind => self.direction * strength(),
            Kind::Goal => steer(
                self.direction
                    + unit(offset) * pace.cruise * (distance / self.inner.max(TINY)).min(1.0),
            ),
            Kind::Path => steer(self.along_path(position, corners) * pace.cruise),
            _ => Vec3::ZERO,
        }
    }

    /// Sized by speed and margin, and not held to the force limit, so that any boid turns away in time.
    fn avoid(&self, (room, normal): (f32, Vec3), velocity: Vec3, pace: &Pace) -> Vec3 {
        if room >= self.reach {
            return Vec3::ZERO;
        }
        let urgency = (1.0 - room / self.reach.max(TINY)).min(1.0);
        let speed = velocity.length().max(pace.cruise);
        let closing = (-velocity.dot(normal)).max(0.0);
        let sideways = velocity - normal * velocity.dot(normal);
        let sideways = if sideways.length() > speed * 1e-3 {
            unit(sideways)
        } else {
            perpendicular(normal)
        };
        let push = normal * (4.0 * closing + speed * urgency * urgency) + sideways * 2.0 * closing;
        // Close up it also outweighs the rules, so that a crowd cannot press a boid against the wall.
        push * urgency * speed / self.reach.max(speed * 4.0).max(TINY)
            + normal * 6.0 * pace.force * urgency.powi(4)
    }

    /// The heading to take: along the nearest leg, and back towards it the farther a boid has strayed.
    fn along_path(&self, position: Vec3, corners: &[Vec3]) -> Vec3 {
        let corners = &corners[self.first as usize..][..self.corners as usize];
        let (mut best, mut heading) = (f32::INFINITY, Vec3::ZERO);
        for (leg, ends) in corners.windows(2).enumerate() {
            let span = ends[1] - ends[0];
            let share =
                ((position - ends[0]).dot(span) / span.length_squared().max(TINY)).clamp(0.0, 1.0);
            let back = ends[0] + span * share - position;
            // Past a leg's end the next leg leads, which for a loop is the first again.
            let is_last = leg + 2 == corners.len() && corners[0] != ends[1];
            let distance = back.length() * if share < 1.0 { 1.0 } else { 1.001 };
            if distance < best {
                best = distance;
                let onward = if is_last && share >= 1.0 {
                    Vec3::ZERO
                } else {
                    unit(span)
                };
                heading = unit(onward + back / self.inner.max(TINY));
            }
        }
        heading
    }
}
