//! Copies what drawing needs from the main world.

use bevy::{
    camera::visibility::RenderLayers,
    ecs::entity::EntityHashMap,
    prelude::*,
    render::{Extract, render_resource::Buffer},
};

use super::{BoidImage, BoidMesh, geometry::Geometry, layout::LookUniform, prepare::Prepared};
use crate::{
    flock::state::FlockState,
    model::{bounds::Edges, look::ColorBy, silhouette::Silhouette},
    simulation::{clock::FlockClock, residence::Residence, running::CheckedFlock},
    sync_transforms::SyncTransforms,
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
    source: Option<Source>,
    /// Waiting to be uploaded.
    pub(super) geometry: Option<Geometry>,
    /// Whether its boid entities are to be uploaded in this frame.
    pub(super) is_outdated: bool,
    pub(super) shows_neighbors: bool,
    /// Set each frame by the GPU plugin for the flocks that it holds.
    pub resident: Option<Instances>,
    pub(super) prepared: Prepared,
}

/// What a flock's geometry was made from.
#[derive(Clone, Copy, PartialEq)]
struct Source {
    shape: Silhouette,
    is_3d: bool,
    has_trail: bool,
    mesh: Option<AssetId<Mesh>>,
    card_height: Option<f32>,
}

type Drawable<'a> = (
    Entity,
    (Ref<'a, FlockState>, &'a CheckedFlock, &'a Residence),
    &'a GlobalTransform,
    &'a InheritedVisibility,
    Option<&'a RenderLayers>,
    (Option<&'a BoidMesh>, Option<&'a BoidImage>),
);

pub(super) fn flocks(
    mut drawn: ResMut<DrawnFlocks>,
    flocks: Extract<Query<Drawable, Without<SyncTransforms>>>,
    time: Extract<(Res<FlockClock>, Res<Time<Virtual>>)>,
    meshes: Extract<Res<Assets<Mesh>>>,
    images: Extract<Res<Assets<Image>>>,
    mut mesh_events: Extract<MessageReader<AssetEvent<Mesh>>>,
) {
    let blend = time.0.blend(&time.1);
    drawn.0.retain(|entity, _| {
        flocks
            .get(*entity)
            .is_ok_and(|(_, _, _, visible, ..)| visible.get())
    });
    for event in mesh_events.read() {
        for flock in drawn.0.values_mut() {
            flock
                .source
                .take_if(|source| source.mesh.is_some_and(|mesh| event.is_modified(mesh)));
        }
    }
    for (entity, (state, flock, residence), transform, visible, layers, (mesh, image)) in &flocks {
        if !visible.get() {
            continue;
        }
        let drawn = drawn.0.entry(entity).or_default();
        drawn.is_outdated =
            drawn.source.is_none() || state.is_changed() || state.boids <= SMALL_FLOCK;
        drawn.shows_neighbors = flock.look.color_by == ColorBy::Neighbors;
        drawn.resident = None;
        drawn.look = LookUniform::new(
            flock,
            transform,
            state.step,
            if *residence == Residence::Returning {
                1.0
            } else {
                blend
            },
        );
        drawn.look.has_tints = (!state.engine.is_gpu()).into();
        if mesh.is_some() || image.is_some() {
            drawn.look.shape = LookUniform::CUSTOM_SHAPE;
        }
        (drawn.transform, drawn.length, drawn.is_3d, drawn.lit) =
            (*transform, flock.look.size, flock.is_3d(), flock.look.lit);
        drawn.bounds = (flock.world.edges != Edges::Open).then_some(flock.world.size / 2.0);
        drawn.layers = layers.cloned().unwrap_or_default();
        drawn.image = image.map(|image| image.0.id());

        // An image that lives only on the GPU has no size here, and is taken as square.
        let card_height = image.map(|image| {
            images
                .get(&image.0)
                .map_or(1.0, |image| image.size_f32().y / image.size_f32().x)
        });
        let source = Source {
            shape: flock.look.shape,
            is_3d: flock.is_3d(),
            has_trail: flock.look.trail > 0.0,
            mesh: mesh
                .map(|mesh| mesh.0.id())
                .filter(|mesh| meshes.contains(*mesh)),
            card_height,
        };
        if drawn.source.replace(source) != Some(source) {
            drawn.geometry = Some(source.geometry(&meshes));
        }
    }
}

impl Source {
    fn geometry(&self, meshes: &Assets<Mesh>) -> Geometry {
        let mut geometry = Geometry::new(self.has_trail);
        match (
            self.mesh.and_then(|mesh| meshes.get(mesh)),
            self.card_height,
        ) {
            (Some(mesh), _) => geometry.add_mesh(mesh, self.is_3d).unwrap_or_else(|why| {
                warn!("a BoidMesh cannot be drawn, as {why}");
                geometry.add_silhouette(Silhouette::Dart, self.is_3d);
            }),
            (None, Some(height)) => geometry.add_card(height),
            (None, None) => geometry.add_silhouette(self.shape, self.is_3d),
        }
        geometry
    }
}
