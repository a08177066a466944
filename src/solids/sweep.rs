//! A straight move past a solid, and where that stops it.

use bevy::prelude::*;

/// In the solid's own axes, and the flock's units.
#[derive(Clone, Copy)]
pub(crate) struct Sweep {
    pub from: Vec3,
    pub travel: Vec3,
    /// Coming nearer than this to a surface is meeting it.
    pub gap: f32,
    /// How much farther off than that it must end.
    pub body: f32,
}

impl Sweep {
    /// A line with no width.
    pub fn ray(from: Vec3, travel: Vec3) -> Self {
        Self {
            from,
            travel,
            gap: 0.0,
            body: 0.0,
        }
    }

    /// For a body that ends this far from a surface. The deepest of these comes first.
    pub(super) fn overlap(&self, distance: f32, normal: Vec3) -> Option<Hit> {
        (distance < self.body + self.gap).then(|| Hit {
            share: 1.0 + distance.max(0.0) / (self.body + self.gap),
            normal,
            room: distance - self.body,
            is_back: false,
        })
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Hit {
    /// How far along the move. From 1 on, it is only the body that overlaps at the end.
    pub share: f32,
    /// Towards the side that the move came from.
    pub normal: Vec3,
    /// How far the end of the move is in front of the surface's plane.
    pub room: f32,
    /// Whether that side is the back of a face.
    pub is_back: bool,
}

/// The shares of a move between which it is inside some half-spaces.
#[derive(Clone, Copy)]
pub(super) struct Span {
    pub enter: f32,
    pub leave: f32,
}

impl Span {
    pub const WHOLE: Self = Self {
        enter: 0.0,
        leave: 1.0,
    };

    /// Keeps the part where `beyond + rate * share` is not above zero.
    #[inline(always)]
    pub fn clip(&mut self, beyond: f32, rate: f32) {
        if rate < 0.0 {
            self.enter = self.enter.max(-beyond / rate);
        } else if rate > 0.0 {
            self.leave = self.leave.min(-beyond / rate);
        } else if beyond > 0.0 {
            self.leave = -1.0;
        }
    }

    pub fn is_empty(&self) -> bool {
        self.enter > self.leave
    }
}
