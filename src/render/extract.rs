//! Copies what drawing needs from the main world.

use bevy::{camera::visibility::RenderLayers, prelude::*, render::Extract};

use super::{
    components::{BoidImage, BoidMesh},
    drawn::{DrawnFlocks, SMALL_FLOCK},
    geometry::Source,
    look_uniform::LookUniform,
};
use crate::{
    model::{bounds::Edges, look::ColorBy},
    simulation::{clock::FlockClock, state::FlockState},
    sync_transforms::SyncTransforms,
};

type Drawable<'a> = (
    Entity,
    Ref<'a, FlockState>,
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
            .is_ok_and(|(_, state, _, visible, ..)| visible.get() && state.settings.is_some())
    });
    for event in mesh_events.read() {
        for flock in drawn.0.values_mut() {
            flock
                .source
                .take_if(|source| source.mesh.is_some_and(|mesh| event.is_modified(mesh)));
        }
    }
    for (entity, state, transform, visible, layers, (mesh, image)) in &flocks {
        let Some(flock) = state.settings.as_ref().filter(|_| visible.get()) else {
            continue;
        };
        let drawn = drawn.0.entry(entity).or_default();
        drawn.is_outdated =
            drawn.source.is_none() || state.is_changed() || state.boids <= SMALL_FLOCK;
        drawn.shows_neighbors = flock.look.color_by == ColorBy::Neighbors;
        drawn.resident = None;
        drawn.look = LookUniform::new(
            flock,
            transform,
            state.step,
            if state.returning { 1.0 } else { blend },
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
