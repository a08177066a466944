//! How long frames and steps take.

use bevy::prelude::*;

use crate::simulation::clock::FlockClock;

/// The real time that the last frame took.
pub(super) fn frame_seconds(world: &World) -> f32 {
    world
        .get_resource::<Time<Real>>()
        .map_or(0.0, Time::delta_secs)
}

/// The CPU's time for a step of all flocks.
pub(super) fn step_milliseconds(world: &World) -> f32 {
    world.resource::<FlockClock>().step_time().as_secs_f32() * 1e3
}

/// Smoothed, so that it can be read.
#[derive(Default)]
pub(super) struct FrameRate {
    frame_seconds: f32,
}

impl FrameRate {
    pub fn add_frame(&mut self, seconds: f32) {
        self.frame_seconds = if self.frame_seconds == 0.0 {
            seconds
        } else {
            self.frame_seconds.lerp(seconds, (seconds * 3.0).min(1.0))
        };
    }

    pub fn per_second(&self) -> f32 {
        1.0 / self.frame_seconds.max(1e-4)
    }
}
