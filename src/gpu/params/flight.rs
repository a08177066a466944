//! The settings of flight, and of the rules that go with it, as parts of the shaders' uniform.

use bevy::{prelude::*, render::render_resource::ShaderType};

use crate::{flock::Flock, gpu::grid::UNLIMITED, rules::maneuver};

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

/// As in `shaders/rules/altitude.wgsl`.
#[derive(Clone, Copy, Default, ShaderType)]
#[cfg_attr(test, derive(Reflect))]
pub(super) struct Altitude {
    waves: [Vec4; 3],
    pull: f32,
    damping: f32,
    height: f32,
}

impl Altitude {
    pub fn new(flock: &Flock, step: u64) -> Self {
        let swell = flock.swell(step);
        Self {
            waves: swell
                .waves
                .map(|wave| wave.number.extend(wave.phase).extend(wave.height)),
            pull: swell.altitude.pull,
            damping: swell.altitude.damping,
            height: swell.altitude.height,
        }
    }
}

/// As in `shaders/rules/roost.wgsl`.
#[derive(Clone, Copy, Default, ShaderType)]
#[cfg_attr(test, derive(Reflect))]
pub(super) struct Roost {
    position: Vec3,
    radius: f32,
    pull: f32,
}

impl Roost {
    pub fn new(flock: &Flock) -> Self {
        let roost = flock.sized_roost();
        Self {
            position: roost.position,
            radius: roost.radius,
            pull: roost.pull,
        }
    }
}

/// As in `shaders/rules/regroup.wgsl`.
#[derive(Clone, Copy, Default, ShaderType)]
#[cfg_attr(test, derive(Reflect))]
pub(super) struct Regroup {
    stretch: Vec3,
    force: f32,
    radius: f32,
}

impl Regroup {
    pub fn new(flock: &Flock) -> Self {
        let regroup = flock.sized_regroup();
        Self {
            stretch: regroup.stretch,
            force: regroup.force,
            radius: regroup.radius,
        }
    }
}

/// As in `shaders/rules/maneuver.wgsl`.
#[derive(Clone, Copy, Default, ShaderType)]
#[cfg_attr(test, derive(Reflect))]
pub(super) struct Drill {
    bank: f32,
    roll: f32,
    back: f32,
    delay: u32,
    lasts: u32,
    step: u32,
    starter: u32,
    side: f32,
}

impl From<maneuver::Drill> for Drill {
    fn from(drill: maneuver::Drill) -> Self {
        Self {
            bank: drill.bank,
            roll: drill.roll,
            back: drill.back,
            delay: drill.delay,
            lasts: drill.lasts,
            step: drill.step,
            starter: drill.starter.unwrap_or(u32::MAX),
            side: drill.side,
        }
    }
}

/// As in `shaders/rules/hunt.wgsl`.
#[derive(Clone, Copy, Default, ShaderType)]
#[cfg_attr(test, derive(Reflect))]
pub(super) struct Round {
    now: f32,
    climb_end: f32,
    stoop_end: f32,
    height: f32,
}

impl Round {
    pub fn new(flock: &Flock, step: u64) -> Self {
        let round = flock.hunt.round(flock.time(step));
        Self {
            now: round.now,
            climb_end: round.climb_end,
            stoop_end: round.stoop_end,
            height: round.height,
        }
    }
}
