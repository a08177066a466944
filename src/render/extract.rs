//! Copies what drawing needs from the main world.

use bevy::{camera::visibility::RenderLayers, ecs::query::QueryData, prelude::*, render::Extract};

use super::{
    components::{BoidImage, BoidMesh},
    drawn::{DrawnFlock, DrawnFlocks, SMALL_FLOCK},
    geometry::GeometrySource,
    look_uniform::LookUniform,
};
use crate::{
    flock::{Flock, state::FlockState},
    model::{bounds::Edges, look::ColorBy},
    simulation::{clock::FlockClock, residence::Residence, running::CheckedFlock},
    sync_transforms::SyncTransforms,
};

#[derive(QueryData)]
pub(super) struct Drawable {
    entity: Entity,
    settings: &'static CheckedFlock,
    state: Ref<'static, FlockState>,
    residence: &'static Residence,
    transform: &'static GlobalTransform,
    visibility: &'static InheritedVisibility,
    layers: Option<&'static RenderLayers>,
    mesh: Option<&'static BoidMesh>,
    image: Option<&'static BoidImage>,
}

pub(super) fn flocks(
    mut drawn: ResMut<DrawnFlocks>,
    flocks: Extract<Query<Drawable, Without<SyncTransforms>>>,
    clock: Extract<Res<FlockClock>>,
    time: Extract<Res<Time<Virtual>>>,
    meshes: Extract<Res<Assets<Mesh>>>,
    images: Extract<Res<Assets<Image>>>,
    mut mesh_events: Extract<MessageReader<AssetEvent<Mesh>>>,
) {
    let blend = clock.blend(&time);
    drawn.0.retain(|entity, _| {
        flocks
            .get(*entity)
            .is_ok_and(|drawable| drawable.visibility.get())
    });
    for event in mesh_events.read() {
        forget_modified_mesh(&mut drawn, event);
    }
    for drawable in &flocks {
        if !drawable.visibility.get() {
            continue;
        }
        let flock = drawable.settings;
        let drawn = drawn.0.entry(drawable.entity).or_default();
        copy_flock(drawn, &drawable, flock, blend);
        let source = geometry_source(&drawable, flock, &meshes, &images);
        if drawn.geometry_source != Some(source) {
            drawn.geometry_source = Some(source);
            drawn.new_geometry = Some(source.geometry(&meshes));
        }
    }
}

fn forget_modified_mesh(drawn: &mut DrawnFlocks, event: &AssetEvent<Mesh>) {
    for flock in drawn.0.values_mut() {
        let mesh = flock.geometry_source.and_then(|source| source.mesh);
        if mesh.is_some_and(|mesh| event.is_modified(mesh)) {
            flock.geometry_source = None;
        }
    }
}

fn copy_flock(drawn: &mut DrawnFlock, drawable: &DrawableItem, flock: &Flock, blend: f32) {
    let state = &drawable.state;
    let is_new = drawn.geometry_source.is_none();
    drawn.is_outdated = is_new || state.is_changed() || state.boids <= SMALL_FLOCK;
    drawn.shows_neighbors = flock.look.color_by == ColorBy::Neighbors;
    drawn.resident = None;

    let is_waiting = *drawable.residence == Residence::Returning;
    let blend = if is_waiting { 1.0 } else { blend };
    drawn.look = LookUniform::new(flock, drawable.transform, state.step, blend);
    drawn.look.has_tints = (!state.engine.is_gpu()).into();
    if drawable.mesh.is_some() || drawable.image.is_some() {
        drawn.look.shape = LookUniform::CUSTOM_SHAPE;
    }

    drawn.transform = *drawable.transform;
    drawn.length = flock.look.size;
    drawn.is_3d = flock.is_3d();
    drawn.lit = flock.look.lit;
    drawn.bounds = (flock.world.edges != Edges::Open).then_some(flock.world.size / 2.0);
    drawn.layers = drawable.layers.cloned().unwrap_or_default();
    drawn.image = drawable.image.map(|BoidImage(image)| image.id());
}

fn geometry_source(
    drawable: &DrawableItem,
    flock: &Flock,
    meshes: &Assets<Mesh>,
    images: &Assets<Image>,
) -> GeometrySource {
    let mesh = drawable.mesh.map(|BoidMesh(mesh)| mesh.id());
    let card_height = drawable
        .image
        .map(|BoidImage(image)| match images.get(image) {
            Some(image) => image.size_f32().y / image.size_f32().x,
            // An image that lives only on the GPU has no size here, and is taken as square.
            None => 1.0,
        });
    GeometrySource {
        shape: flock.look.shape,
        is_3d: flock.is_3d(),
        has_trail: flock.look.trail > 0.0,
        mesh: mesh.filter(|mesh| meshes.contains(*mesh)),
        card_height,
    }
}
