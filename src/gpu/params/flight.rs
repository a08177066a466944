//! The settings of flight, and of the rules that go with it, as parts of the shaders' uniform.

#[cfg(test)]
use bevy::reflect::Reflect;
use bevy::render::render_resource::ShaderType;

use crate::{flock::Flock, gpu::grid::UNLIMITED};

/// As in `shaders/model/flight.wgsl`.
#[derive(Clone, Copy, Default, ShaderType)]
#[cfg_attr(test, derive(Reflect))]
pub(super) struct Flight {
    gravity: f32,
    lift_to_drag: f32,
    recovery: f32,
    roll_share: f32,
    most_force: f32,
    effort_per_speed: f32,
}

impl Flight {
    pub fn new(Flock { flight, dt, .. }: &Flock) -> Self {
        Self {
            gravity: flight.gravity,
            lift_to_drag: flight.lift_to_drag,
            recovery: flight.steady_recovery(*dt),
            roll_share: flight.roll_share(*dt),
            most_force: flight.most_force.min(UNLIMITED),
            effort_per_speed: flight.effort_per_speed(),
        }
    }
}
