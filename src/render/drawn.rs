//! What the render world keeps of each flock that is drawn.

use bevy::{
    camera::visibility::RenderLayers,
    ecs::entity::EntityHashMap,
    prelude::*,
    render::render_resource::{BindGroup, Buffer, TextureViewId},
};

use super::{
    geometry::{Geometry, GeometrySource},
    look_uniform::LookUniform,
};

/// A flock up to this size is copied every frame, so that a game's changes show even between
/// steps.
pub(super) const SMALL_FLOCK: u32 = 20_000;

/// By the flock's entity in the main world.
#[derive(Resource, Default)]
pub(crate) struct DrawnFlocks(pub EntityHashMap<DrawnFlock>);

impl DrawnFlocks {
    /// The flocks that a camera with these layers sees.
    pub(super) fn on_layers(
        &self,
        layers: Option<&RenderLayers>,
    ) -> impl Iterator<Item = (&Entity, &DrawnFlock)> {
        let layers = layers.unwrap_or_default();
        self.0
            .iter()
            .filter(|(_, flock)| flock.layers.intersects(layers))
    }
}

#[derive(Default)]
pub(crate) struct DrawnFlock {
    pub(super) look: LookUniform,
    pub(super) transform: GlobalTransform,
    /// Half the size of the box that boids stay in, if they do.
    pub(super) bounds: Option<Vec3>,
    /// Of one boid, in the flock's space.
    pub(super) length: f32,
    pub(super) is_3d: bool,
    pub(super) lit: bool,
    pub(super) layers: RenderLayers,
    pub(super) image: Option<AssetId<Image>>,
    /// Absent while the geometry has to be made afresh.
    pub(super) geometry_source: Option<GeometrySource>,
    /// Waiting to be uploaded.
    pub(super) new_geometry: Option<Geometry>,
    /// Whether its boid entities are to be uploaded in this frame.
    pub(super) is_outdated: bool,
    pub(super) shows_neighbors: bool,
    /// Set each frame by the GPU plugin for the flocks that it holds.
    pub resident: Option<Instances>,
    pub(super) prepared: Prepared,
}

impl DrawnFlock {
    /// The boids to draw, whichever engine they come from.
    pub(super) fn instances(&self) -> Option<&Instances> {
        self.resident.as_ref().or(self.prepared.uploaded.as_ref())
    }
}

/// A flock's boids on the device.
#[derive(Clone)]
pub(crate) struct Instances {
    /// From before and after the last step.
    pub buffers: [Buffer; 2],
    pub count: u32,
}

impl Instances {
    /// False if both buffers are the later state, so that the earlier one must be worked out from
    /// velocities.
    pub(super) fn has_earlier_state(&self) -> bool {
        let [earlier, later] = &self.buffers;
        earlier.id() != later.id()
    }
}

/// What a flock keeps on the device from frame to frame.
#[derive(Default)]
pub(super) struct Prepared {
    pub look: Option<Buffer>,
    /// Absent while the flock's image is loading.
    pub binding: Option<LookBinding>,
    pub geometry: Option<GeometryBuffers>,
    pub uploaded: Option<Instances>,
}

pub(super) struct LookBinding {
    pub bind_group: BindGroup,
    /// The texture that it was made for.
    pub texture: TextureViewId,
}

pub(super) struct GeometryBuffers {
    pub vertices: Buffer,
    pub indices: Buffer,
}
