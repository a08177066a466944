//! A probe as the shaders' uniform.

use bevy::{prelude::*, render::render_resource::ShaderType};

use crate::{
    gpu::grid::UNLIMITED,
    model::math::sane,
    simulation::probe::{Effect, MOST_LISTED, Probe},
};

/// As in `shaders/gpu/touch.wgsl`.
#[derive(Clone, Default, ShaderType)]
#[cfg_attr(test, derive(Reflect))]
pub(in crate::gpu) struct ProbeParams {
    world_from_flock: Mat4,
    origin: Vec3,
    length: f32,
    direction: Vec3,
    radius: f32,
    pub push: Vec3,
    least_cosine: f32,
    effect: u32,
    ids: u32,
    is_for_nearest: u32,
}

impl ProbeParams {
    /// Nothing if it has something that is not a number, which a shader need not compare rightly.
    pub fn new(probe: &Probe) -> Option<Self> {
        let Probe {
            volume,
            world_from_flock,
            ..
        } = probe;
        let (effect, push) = match probe.effect {
            Effect::Find => (0, Vec3::ZERO),
            Effect::Remove => (1, Vec3::ZERO),
            Effect::Take => (2, Vec3::ZERO),
            Effect::Push(push) => (0, push),
        };
        let is_sound =
            volume.origin.is_finite() && world_from_flock.is_finite() && volume.radius >= 0.0;
        is_sound.then(|| Self {
            world_from_flock: (*world_from_flock).into(),
            origin: volume.origin,
            length: volume.length.min(UNLIMITED),
            direction: volume.direction,
            radius: volume.radius.min(UNLIMITED),
            push: sane(world_from_flock.inverse().transform_vector3(push)) * probe.axes,
            least_cosine: volume.least_cosine,
            effect,
            ids: (probe.ids.len() as u32).min(MOST_LISTED),
            is_for_nearest: probe.is_for_nearest.into(),
        })
    }
}
