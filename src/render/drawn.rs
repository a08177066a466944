//! What the render world keeps of each flock that is drawn.

use bevy::{
    camera::visibility::RenderLayers,
    ecs::entity::EntityHashMap,
    prelude::*,
    render::render_resource::{BindGroup, Buffer, TextureViewId, UniformBuffer},
};

use super::{
    geometry::{Geometry, Source},
    look_uniform::LookUniform,
};

/// A flock up to this size is copied every frame, so that a game's changes show even between steps.
pub(super) const SMALL_FLOCK: u32 = 20_000;

/// By the flock's entity in the main world.
#[derive(Resource, Default)]
pub(crate) struct DrawnFlocks(pub EntityHashMap<DrawnFlock>);

/// Boids from before and after the last step.
#[derive(Clone)]
pub(crate) struct Instances {
    pub buffers: [Buffer; 2],
    pub count: u32,
}

impl Instances {
    /// False if both are the later state, so that the earlier one must be worked out from velocities.
    pub(super) fn blends(&self) -> bool {
        self.buffers[0].id() != self.buffers[1].id()
    }
}

#[derive(Default)]
pub(crate) struct DrawnFlock {
    pub(super) look: LookUniform,
    pub(super) transform: GlobalTransform,
    /// Half the size of the box that boids stay in, if they do.
    pub(super) bounds: Option<Vec3>,
    pub(super) length: f32,
    pub(super) is_3d: bool,
    pub(super) lit: bool,
    pub(super) layers: RenderLayers,
    pub(super) image: Option<AssetId<Image>>,
    pub(super) source: Option<Source>,
    /// Waiting to be uploaded.
    pub(super) geometry: Option<Geometry>,
    /// Whether its boid entities are to be uploaded in this frame.
    pub(super) is_outdated: bool,
    pub(super) shows_neighbors: bool,
    /// Set each frame by the GPU plugin for the flocks that it holds.
    pub resident: Option<Instances>,
    pub(super) prepared: Prepared,
}

#[derive(Default)]
pub(super) struct Prepared {
    look: UniformBuffer<LookUniform>,
    /// With the texture that it was made for.
    pub bind_group: Option<(BindGroup, TextureViewId)>,
    pub geometry: Option<(Buffer, Buffer)>,
    pub uploaded: Option<Instances>,
}
