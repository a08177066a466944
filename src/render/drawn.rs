//! What the render world keeps of each flock that is drawn.

use bevy::{
    camera::visibility::RenderLayers,
    ecs::entity::EntityHashMap,
    prelude::*,
    render::render_resource::{BindGroup, Buffer, TextureView, TextureViewId},
};

use super::{
    appearance::Appearance,
    look_uniform::{LookUniform, Moment},
};
use crate::spatial::Extent;

/// A flock up to this size is copied every frame, so that a game's changes show even between
/// steps.
pub(super) const SMALL_FLOCK: u32 = 20_000;

/// By the flock's entity in the main world.
#[derive(Resource, Default)]
pub(crate) struct DrawnFlocks(pub EntityHashMap<DrawnFlock>);

impl DrawnFlocks {
    /// The flocks with any boids that a camera or a light with these layers sees.
    pub(super) fn on_layers(
        &self,
        layers: Option<&RenderLayers>,
    ) -> impl Iterator<Item = (Entity, &DrawnFlock)> {
        let layers = layers.unwrap_or_default();
        let flocks = self.0.iter().map(|(entity, flock)| (*entity, flock));
        flocks.filter(|(_, flock)| flock.layers.intersects(layers) && flock.count() > 0)
    }
}

pub(crate) struct DrawnFlock {
    pub(super) appearance: Appearance,
    pub(super) look: LookUniform,
    pub(super) moment: Moment,
    pub(super) reach: Reach,
    /// The finest level of detail that it may have.
    pub(super) finest_level: usize,
    pub(super) is_3d: bool,
    pub(super) is_lit: bool,
    pub(super) has_trails: bool,
    pub(super) casts_shadows: bool,
    pub(super) layers: RenderLayers,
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

    pub(super) fn count(&self) -> u32 {
        self.instances().map_or(0, |instances| instances.count)
    }

    /// The box that its boids are drawn in, if that is known.
    pub(super) fn bounds(&self) -> Option<Extent> {
        let measured = self.instances()?.measured;
        let held = self.reach.world.filter(|_| self.reach.has_hard_edges);
        let (extent, speed) = measured.or(held.map(|world| (world, self.reach.top_speed)))?;
        Some(extent.grown(speed * self.reach.ticks_behind))
    }
}

/// How far a flock's drawing goes, in its own space.
#[derive(Clone, Copy)]
pub(super) struct Reach {
    /// Absent if it is open.
    pub world: Option<Extent>,
    /// Whether no step ends outside that.
    pub has_hard_edges: bool,
    pub top_speed: f32,
    /// A boid and its trail are drawn up to this long ago.
    pub ticks_behind: f32,
    /// Of one boid.
    pub length: f32,
}

/// A flock's boids on the device.
#[derive(Clone)]
pub(crate) struct Instances {
    /// From before and after the last step.
    pub buffers: [Buffer; 2],
    pub count: u32,
    /// For a flock with clips.
    pub gaits: Option<Gaits>,
    /// The box around them and their top speed, if those were measured.
    pub measured: Option<(Extent, f32)>,
}

impl Instances {
    /// False if both buffers are the later state, so that the earlier one must be worked out from
    /// velocities.
    pub(super) fn has_earlier_state(&self) -> bool {
        let [earlier, later] = &self.buffers;
        earlier.id() != later.id()
    }

    /// Any buffer that is long enough stands in for gaits that are not there yet.
    pub(super) fn gaits_or_any(&self) -> (&Buffer, [u64; 2]) {
        match &self.gaits {
            Some(gaits) => (&gaits.buffer, gaits.columns),
            None => (&self.buffers[1], [0, 0]),
        }
    }
}

/// A column of floats for the boids' strides, and one for their efforts.
#[derive(Clone)]
pub(crate) struct Gaits {
    pub buffer: Buffer,
    /// Where each starts, in bytes.
    pub columns: [u64; 2],
}

/// What a flock keeps on the device from frame to frame.
#[derive(Default)]
pub(super) struct Prepared {
    pub look: Option<Buffer>,
    pub geometry: Option<GeometryBuffers>,
    pub uploaded: Option<Instances>,
    /// For our own shader. Absent while the flock's image is loading.
    pub plain: Option<PlainBinding>,
    /// The same with the boids, for draws from lists.
    pub listed: Option<BindGroup>,
    /// For each material.
    pub parts: Vec<PartBinding>,
}

pub(super) struct PlainBinding {
    pub bind_group: BindGroup,
    /// The image and the poses that it was made for.
    pub textures: [TextureViewId; 2],
}

pub(super) struct PartBinding {
    /// What Bevy's fragment shaders read of a mesh.
    pub mesh: Buffer,
    pub bind_group: Option<BindGroup>,
}

#[derive(Clone)]
pub(super) struct GeometryBuffers {
    pub vertices: Buffer,
    pub indices: Buffer,
    pub poses: TextureView,
}
