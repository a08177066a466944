//! Draws stragglers back to their flock, which is further than they heed any neighbour.
//!
//! The flock itself is left alone, as a pull on all of it would make it a sausage.

use bevy::prelude::*;

use crate::{
    model::math::{TINY, unit},
    settings::{FORCE, LENGTH, range, settings},
};

settings! {
    /// A pull on boids that are far from their flock's centre, so that a flock which has split
    /// joins again. It does nothing where edges wrap, as a flock has no centre there.
    ///
    /// ```
    /// # use bevy_murmur::{Regroup, prelude::*};
    /// let regroup = Regroup::default().with_force(0.05).with_radius(150.0);
    /// let flock = Flock::default().with_edges(Edges::Open).with_regroup(regroup);
    /// ```
    #[derive(Copy)]
    pub struct Regroup {
        /// The pull from twice the radius outwards; 0 turns the rule off.
        force: f32 = 0.0, FORCE;
        /// How far from the centre the pull begins.
        radius: f32 = 200.0, LENGTH, if Regroup::is_on;
        /// What that radius is multiplied by along each axis. It can keep a flock oblong.
        stretch: Vec3 = Vec3::ONE, range(0.01, 100.0).usual(0.1, 3.0), if Regroup::is_on;
    }
}

impl Regroup {
    pub(crate) fn is_on(&self) -> bool {
        self.force > 0.0
    }

    #[inline(always)]
    pub(crate) fn pull(&self, to_centre: Vec3) -> Vec3 {
        let in_ball = to_centre / self.stretch;
        let share = in_ball.length() / self.radius.max(TINY) - 1.0;
        // At right angles to the stretched ball.
        unit(in_ball / self.stretch) * self.force * share.clamp(0.0, 1.0)
    }
}
