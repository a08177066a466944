//! The world's box and what happens at its edges.

use bevy::prelude::*;

use super::{math::TINY, random::RandomStream};
use crate::settings::{ANY, FORCE, choice, range, settings};

choice! {
    /// What happens to a boid at the edge of its world.
    pub enum Edges {
        /// It comes back in at the opposite edge.
        #[default]
        Wrap = "wrap",
        /// It is reflected.
        Bounce = "bounce",
        /// It turns back within a margin.
        Steer = "steer",
        /// It flies on.
        Open = "open",
    }
}

settings! {
    /// A flock's world: a box centred on the flock's origin.
    #[derive(Copy)]
    pub struct Bounds {
        /// Width and height, and depth for a 3D world.
        size: Vec3 = Vec3::new(1280.0, 720.0, 0.0), range(1e-3, 1e9).unit("units");
        /// What happens to a boid at the edge.
        edges: Edges = Edges::Wrap, ANY;
        /// Whether boids see each other across wrapping edges.
        see_across: bool = true, ANY, if |world| world.edges == Edges::Wrap;
        /// Whether a bounce keeps only a random share of the speed into the wall.
        bounce_loss: bool = false, ANY, if |world| world.edges == Edges::Bounce;
        /// How far from the edge boids begin to turn back.
        margin: f32 = 80.0, range(1e-3, 1e9).usual(1.0, 400.0).unit("units"),
            if |world| world.edges == Edges::Steer;
        /// How hard a boid right at the edge turns back.
        turn_force: f32 = 0.4, FORCE, if |world| world.edges == Edges::Steer;
    }
}

impl Bounds {
    pub(crate) fn is_3d(&self) -> bool {
        self.size.z != 0.0
    }

    /// Multiplied by this, a vector lies in the world's dimensions.
    pub(crate) fn axes(&self) -> Vec3 {
        Vec3::new(1.0, 1.0, f32::from(self.is_3d()))
    }

    /// The size of the world if boids see across its edges.
    pub(crate) fn period(&self) -> Option<Vec3> {
        (self.edges == Edges::Wrap && self.see_across).then_some(self.size)
    }

    /// The shortest way between two points, round the world if boids see across its edges.
    pub fn offset(&self, from: Vec3, to: Vec3) -> Vec3 {
        shortest(to - from, self.period())
    }

    /// The way that a boid went between two steps, which a wrapping edge does not lengthen.
    pub(crate) fn travel(&self, from: Vec3, to: Vec3) -> Vec3 {
        shortest(to - from, (self.edges == Edges::Wrap).then_some(self.size))
    }

    /// The same point of a wrapping world, inside the box. A point already inside keeps its bits.
    #[inline(always)]
    pub(crate) fn wrapped(&self, position: Vec3) -> Vec3 {
        let half = self.size / 2.0;
        if position
            .abs()
            .cmplt(half.max(Vec3::splat(f32::MIN_POSITIVE)))
            .all()
        {
            return position;
        }
        Vec3::from_array(std::array::from_fn(|axis| {
            let x = position[axis];
            let half = half[axis];
            if (-half..half).contains(&x) {
                return x;
            }
            // Rounding can land on the far wall, which belongs to the near one.
            let inside = (x + half).rem_euclid(self.size[axis]) - half;
            if inside < half { inside } else { 0.0 - half }
        }))
    }

    /// Whether the edges wrap or bounce a boid that is at a point.
    #[inline]
    pub(crate) fn would_move(&self, position: Vec3) -> bool {
        match self.edges {
            Edges::Wrap => self.wrapped(position) != position,
            Edges::Bounce => self.room_at(position) < 0.0,
            Edges::Steer | Edges::Open => false,
        }
    }

    /// How far a point is from each pair of edges, negative outside.
    #[inline]
    fn rooms_at(&self, point: Vec3) -> Vec3 {
        let rooms = self.size / 2.0 - point.abs();
        if self.is_3d() {
            rooms
        } else {
            rooms.with_z(f32::MAX)
        }
    }

    /// How far a point is from the nearest edge, negative outside.
    #[inline]
    pub(crate) fn room_at(&self, point: Vec3) -> f32 {
        self.rooms_at(point).min_element()
    }

    /// The way in from that edge.
    pub(crate) fn inward_at(&self, point: Vec3) -> Vec3 {
        Vec3::AXES[self.rooms_at(point).min_position()] * -point.signum()
    }

    /// The nearest point in the box.
    pub(crate) fn clamped(&self, point: Vec3) -> Vec3 {
        point.min(self.size / 2.0).max(self.size / -2.0)
    }

    /// How much of a line that ends outside the box comes before it leaves.
    pub(crate) fn share_inside(&self, from: Vec3, to: Vec3) -> f32 {
        let beyond = (to - self.clamped(to)).abs() / (to - from).abs().max(Vec3::splat(TINY));
        (1.0 - beyond.max_element()).max(0.0)
    }

    /// Reflects a boid that has left the box.
    pub(crate) fn bounce(
        &self,
        position: &mut Vec3,
        velocity: &mut Vec3,
        random: impl Fn() -> RandomStream,
    ) {
        let half = self.size / 2.0;
        if position.abs().cmple(half).all() {
            return;
        }
        let mut random = random();
        for axis in 0..3 {
            let kept = if self.bounce_loss {
                random.share()
            } else {
                1.0
            };
            if position[axis].abs() > half[axis] {
                let wall = half[axis].copysign(position[axis]);
                position[axis] = (2.0 * wall - position[axis]).clamp(-half[axis], half[axis]);
                velocity[axis] = -velocity[axis].copysign(wall) * kept;
            }
        }
    }
}

/// One over each side of a period, and zero along an axis that the world lacks.
pub(crate) fn per_period(period: Vec3) -> Vec3 {
    Vec3::select(period.cmpgt(Vec3::ZERO), period.recip(), Vec3::ZERO)
}

/// The shortest form of an offset in a world that repeats.
#[inline]
pub(crate) fn shortest(offset: Vec3, period: Option<Vec3>) -> Vec3 {
    // Not a match: the compiler would compute with the stray bits of a `None` ahead of the branch,
    // which is very slow when they happen to be denormal.
    let period = period.unwrap_or(Vec3::INFINITY);
    if offset.abs().cmpgt(period / 2.0).any() {
        round_the_world(offset, period)
    } else {
        offset
    }
}

/// Not inlined, or the compiler makes its three library calls ahead of the branch.
#[inline(never)]
fn round_the_world(offset: Vec3, period: Vec3) -> Vec3 {
    offset - period * (offset * per_period(period)).map(f32::round_ties_even)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wrapping_never_lands_on_the_far_wall() {
        for side in [0.001, 1.0, 10.0, 1000.0, 14400.0, 1e9] {
            let world = Bounds::default().with_size(Vec3::new(side, side, 0.0));
            let half = side / 2.0;
            for x in [
                half,
                half.next_up(),
                (-half).next_down(),
                -half,
                3.0 * half,
                -7.0 * half,
                1e14,
            ] {
                let wrapped = world.wrapped(Vec3::new(x, -x, 0.0));
                assert!(
                    (-half..half).contains(&wrapped.x) && (-half..half).contains(&wrapped.y),
                    "{x} in {side}"
                );
                assert_eq!(wrapped.z, 0.0);
            }
        }
    }
}
