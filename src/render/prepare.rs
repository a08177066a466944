//! Uploads what has changed, into buffers that are kept from frame to frame.

use bevy::{
    prelude::*,
    render::{
        render_asset::RenderAssets,
        render_resource::*,
        renderer::{RenderDevice, RenderQueue},
        texture::{FallbackImage, GpuImage},
    },
};

use super::{
    drawn::{DrawnFlock, DrawnFlocks, GeometryBuffers, LookBinding, Prepared},
    geometry::Geometry,
    pipeline::BoidPipeline,
};

pub(super) fn buffers(
    mut drawn: ResMut<DrawnFlocks>,
    device: Res<RenderDevice>,
    queue: Res<RenderQueue>,
    cache: Res<PipelineCache>,
    images: Res<RenderAssets<GpuImage>>,
    white: Res<FallbackImage>,
    pipeline: Res<BoidPipeline>,
) {
    for flock in drawn.0.values_mut() {
        write_look(flock, &device, &queue);

        let prepared = &mut flock.prepared;
        let image = match flock.image {
            Some(image) => images.get(image),
            None => Some(&white.d2),
        };
        let bound = prepared.binding.as_ref().map(|binding| binding.texture);
        if bound != image.map(|image| image.texture_view.id()) {
            prepared.binding = image.map(|image| {
                let layout = cache.get_bind_group_layout(&pipeline.look_layout);
                bind_look(prepared, image, &layout, &device)
            });
        }

        if let Some(geometry) = flock.new_geometry.take() {
            prepared.geometry = Some(upload_geometry(&geometry, &device));
        }
    }
}

fn write_look(flock: &mut DrawnFlock, device: &RenderDevice, queue: &RenderQueue) {
    if let Some(instances) = flock.instances()
        && !instances.has_earlier_state()
    {
        flock.look.has_earlier_state = 0;
        // Tints travel in the earlier state.
        flock.look.has_tints = 0;
    }
    flock.prepared.look.set(flock.look.clone());
    flock.prepared.look.write_buffer(device, queue);
}

fn bind_look(
    prepared: &Prepared,
    image: &GpuImage,
    layout: &BindGroupLayout,
    device: &RenderDevice,
) -> LookBinding {
    let entries =
        BindGroupEntries::sequential((&prepared.look, &image.texture_view, &image.sampler));
    LookBinding {
        bind_group: device.create_bind_group("boid look", layout, &entries),
        texture: image.texture_view.id(),
    }
}

fn upload_geometry(geometry: &Geometry, device: &RenderDevice) -> GeometryBuffers {
    let buffer = |contents, usage| {
        device.create_buffer_with_data(&BufferInitDescriptor {
            label: Some("boid shape"),
            contents,
            usage,
        })
    };
    GeometryBuffers {
        vertices: buffer(
            bytemuck::cast_slice(&geometry.vertices),
            BufferUsages::VERTEX,
        ),
        indices: buffer(bytemuck::cast_slice(&geometry.indices), BufferUsages::INDEX),
    }
}
