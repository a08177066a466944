//! A prop: one placed thing in one flock's space, in the one form that both engines read.

use bevy::{math::FloatPow, prelude::*};

use super::{
    across,
    pose::{Pose, Surface},
    route::flow::Flow,
    shape::ENDLESS,
    table::Table,
};
use crate::{solids::baked::Baked, spatial::Extent};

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
    Perch = 10,
}

/// What a prop has done since the last step. The shader knows these by number too.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Change {
    /// It was not there.
    #[default]
    Appeared = 0,
    Stayed = 1,
    /// It passed through the places between.
    Moved = 2,
    Jumped = 3,
}

/// Which of the flock's corners are a path's, or which of a perch's spots are the flock's.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Corners {
    pub first: u32,
    pub count: u32,
}

impl Corners {
    pub fn range(self) -> std::ops::Range<usize> {
        self.first as usize..(self.first + self.count) as usize
    }

    /// Whether one of the path's legs ends at a corner.
    pub fn has_leg_to(self, corner: u32) -> bool {
        corner > self.first && corner < self.first + self.count
    }
}

#[derive(Clone, Default, PartialEq)]
pub(crate) struct Prop {
    pub kind: Kind,
    pub source: Option<Entity>,
    /// At the end of this step.
    pub pose: Pose,
    /// At the end of the last step, for an obstacle or a zone.
    pub before: Pose,
    pub change: Change,
    /// The world's size along each axis where it is seen across the edges, and zero along the rest.
    pub period: Vec3,
    /// All of it stays this near its centre throughout the step.
    pub bound: f32,
    /// A wind's direction, a vortex's axis or a goal's velocity.
    pub direction: Vec3,
    pub strength: f32,
    /// From its surface if it has one, else from its centre.
    pub reach: f32,
    pub falloff: f32,
    /// An influence's calm radius, a goal's arrival radius, a path's width, or how far from a solid
    /// boids look for a way round it.
    pub inner: f32,
    /// Whether a crowd may come to rest at a goal, or at the end of a path.
    pub is_resting_place: bool,
    /// How near a path's corner a boid takes the next leg.
    pub corner_radius: f32,
    /// A zone's place among the flock's zones.
    pub zone: u32,
    pub corners: Corners,
    /// Those that have not changed since the last step, as they were numbered then.
    pub kept_corners: Corners,
    pub blocks_sight: bool,
    /// How many spots the perches before this one have for the flock.
    pub spots_before: u32,
    pub table: Option<Table>,
}

impl Prop {
    /// The surface of a solid model or a terrain.
    #[inline(always)]
    pub fn baked(&self) -> Option<&Baked> {
        match &self.table {
            Some(Table::Baked(baked)) => Some(baked),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn route(&self) -> Option<&Flow> {
        match &self.table {
            Some(Table::Route(flow)) => Some(flow),
            _ => None,
        }
    }

    pub fn is_zone(&self) -> bool {
        matches!(
            self.kind,
            Kind::CountingZone | Kind::RemovingZone | Kind::HoldingZone
        )
    }

    pub fn is_obstacle(&self) -> bool {
        matches!(self.kind, Kind::Solid | Kind::Container)
    }

    /// An influence, a goal or a path.
    pub fn is_pull(&self) -> bool {
        !self.is_obstacle() && !self.is_zone() && self.kind != Kind::Perch
    }

    /// Whether it frightens a boid that is within its reach.
    pub fn repels(&self) -> bool {
        self.kind == Kind::Attract && self.strength < 0.0
    }

    pub fn can_be_wall(&self) -> bool {
        self.is_obstacle() || self.kind == Kind::HoldingZone
    }

    /// Whether it can give a boid somewhere to make for.
    pub fn draws_boids(&self) -> bool {
        match self.kind {
            Kind::Attract | Kind::Goal | Kind::Path => self.strength > 0.0,
            Kind::Wind => self.strength != 0.0,
            _ => false,
        }
    }

    pub fn is_sound(&self) -> bool {
        let numbers = Vec3::new(self.strength, self.falloff, self.inner);
        self.pose.is_finite()
            && self.direction.is_finite()
            && numbers.is_finite()
            && self.reach >= 0.0
    }

    /// Where its sweep in this step begins. A jump sweeps nothing.
    #[inline]
    pub fn start(&self) -> &Pose {
        if self.change == Change::Moved {
            &self.before
        } else {
            &self.pose
        }
    }

    /// Where it is at a share of the step.
    #[inline]
    pub fn pose_at(&self, share: f32) -> Pose {
        if self.change != Change::Moved || share >= 1.0 {
            self.pose
        } else if share <= 0.0 {
            self.before
        } else {
            self.before.towards(&self.pose, share)
        }
    }

    /// How far it turns in this step, in radians.
    pub fn turn(&self) -> f32 {
        self.start().angle_to(&self.pose)
    }

    /// How far the part of it that is at a point moves in this step.
    #[inline]
    pub fn travel_at(&self, point: Vec3) -> Vec3 {
        if self.change == Change::Moved {
            self.pose.placed(self.before.local(point)) - point
        } else {
            Vec3::ZERO
        }
    }

    /// The box outside which it has no effect in this step, but for across the world's edges.
    /// Along an axis where it has no end, that is huge.
    pub fn extent(&self) -> Extent {
        let around = match self.kind {
            Kind::Container => ENDLESS,
            Kind::Solid => self.reach.max(self.inner),
            _ => self.reach,
        };
        if self.change != Change::Moved {
            return self.pose.extent(around);
        }
        let bulge = self.pose.form.outer_radius() * (1.0 - libm::cosf(self.turn() / 2.0));
        let [before, now] = [self.before, self.pose].map(|pose| pose.extent(around + bulge));
        before.joined(now)
    }

    /// Works out `bound`, for a flock with these axes.
    pub fn set_bound(&mut self, axes: Vec3) {
        let poses = [self.start(), &self.pose];
        // One that has no end in depth, and leans, is wider in a 2D world than it is across.
        let ends = |pose: &&Pose| {
            let half = pose.form.half_extent(pose.rotation, 0.0) * axes;
            half.max_element() <= pose.form.outer_radius() * 1.001
        };
        let is_bounded = self.kind != Kind::Container && poses.iter().all(ends);
        let [start, end] = poses.map(|pose| pose.form.outer_radius());
        self.bound = if is_bounded {
            start.max(end) + self.start().centre.distance(self.pose.centre)
        } else {
            f32::INFINITY
        };
    }

    /// A quick test, which may say yes when it is no.
    #[inline(always)]
    pub fn may_come_within(&self, distance: f32, point: Vec3) -> bool {
        let offset = across::offset(point, self.pose.centre, self.period);
        offset.length_squared() <= (self.bound + distance).squared()
    }

    /// The offset and the distance from a point to its centre, if that is within its reach.
    #[inline]
    pub fn within_reach(&self, point: Vec3) -> Option<(Vec3, f32)> {
        let offset = across::offset(point, self.pose.centre, self.period);
        let distance = offset.length();
        if distance >= self.reach {
            None
        } else {
            Some((offset, distance))
        }
    }

    /// Whether it is a wall to a boid that begins the step here.
    #[inline]
    pub fn is_wall_to(&self, position: Vec3) -> bool {
        self.is_obstacle() || (self.kind == Kind::HoldingZone && self.start().contains(position))
    }

    /// Seen from outside when the step begins, and not across the world's edges.
    #[inline(always)]
    pub fn surface(&self, point: Vec3) -> Surface {
        let pose = self.start();
        let Some(baked) = self.baked() else {
            return pose.surface(point);
        };
        let (room, normal) = baked.wall(pose.local(point), pose.form.scale());
        Surface {
            room: room - pose.form.padding(),
            normal: pose.rotation * normal,
        }
    }

    /// A wall as boids see it when the step begins.
    #[inline(always)]
    pub fn wall(&self, point: Vec3) -> Surface {
        if self.period != Vec3::ZERO {
            return across::surface(self.start(), point, self.period, self.reach);
        }
        let surface = self.surface(point);
        if self.kind == Kind::Solid {
            surface
        } else {
            surface.flipped()
        }
    }
}
