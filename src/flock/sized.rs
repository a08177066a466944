//! Settings that grow with a flock, so that a larger one flies like a slow likeness of a smaller.
//!
//! Spacing and speed stay the same. So lengths and times grow with the cube root of the count, or
//! in 2D its square root, and accelerations shrink by as much.

use bevy::prelude::*;

use super::Flock;
use crate::{
    model::{random::Random, start::Start},
    rules::{Altitude, Regroup, Roost, altitude::Swell},
};

impl Flock {
    /// How many times wider it is than the flock that it is [sized for](field@Self::sized_for).
    pub fn scale(&self) -> f32 {
        if self.sized_for == 0 {
            return 1.0;
        }
        let more = self.boids.max(1) as f32 / self.sized_for as f32;
        if self.is_3d() {
            libm::cbrtf(more)
        } else {
            more.sqrt()
        }
    }

    pub(crate) fn sized_start(&self) -> Start {
        self.start.with_radius(self.start.radius * self.scale())
    }

    pub(crate) fn sized_roost(&self) -> Roost {
        let scale = self.scale();
        Roost {
            pull: self.roost.pull / (scale * scale),
            radius: self.roost.radius * scale,
            ..self.roost
        }
    }

    pub(crate) fn sized_regroup(&self) -> Regroup {
        let stretch = self.regroup.stretch;
        Regroup {
            force: self.regroup.force / self.scale(),
            radius: self.regroup.radius * self.scale(),
            // A file may give only two numbers, which leaves a zero.
            stretch: Vec3::select(stretch.cmpeq(Vec3::ZERO), Vec3::ONE, stretch),
        }
    }

    /// The altitude rule after this many steps.
    pub(crate) fn swell(&self, step: u64) -> Swell {
        let scale = self.scale();
        let altitude = Altitude {
            pull: self.altitude.pull / (scale * scale),
            // No faster than in one step, or the climb would overshoot.
            damping: (self.altitude.damping / scale).min(1.0 / self.dt),
            swell: self.altitude.swell * scale,
            wavelength: self.altitude.wavelength * scale,
            ..self.altitude
        };
        altitude.at(Random::new(self.seed, step), self.time(step))
    }
}
