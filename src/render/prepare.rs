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
    drawn::{DrawnFlock, DrawnFlocks, GeometryBuffers, LookBinding},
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
        let look = write_look(flock, &device, &queue);

        let prepared = &mut flock.prepared;
        let image = match flock.image {
            Some(image) => images.get(image),
            None => Some(&white.d2),
        };
        let bound = prepared.binding.as_ref().map(|binding| binding.texture);
        if bound != image.map(|image| image.texture_view.id()) {
            prepared.binding = image.map(|image| {
                let layout = cache.get_bind_group_layout(&pipeline.look_layout);
                bind_look(&look, image, &layout, &device)
            });
        }

        if let Some(geometry) = flock.new_geometry.take() {
            prepared.geometry = Some(upload_geometry(&geometry, &device, &queue));
        }
    }
}

fn write_look(flock: &mut DrawnFlock, device: &RenderDevice, queue: &RenderQueue) -> Buffer {
    if let Some(instances) = flock.instances()
        && !instances.has_earlier_state()
    {
        flock.look.has_earlier_state = 0;
        // Tints travel in the earlier state.
        flock.look.has_tints = 0;
    }
    let mut bytes = encase::UniformBuffer::new(Vec::new());
    // A vector has room for anything.
    bytes.write(&flock.look).ok();
    let bytes = bytes.into_inner();
    let new = || empty_buffer("boid look", bytes.len(), BufferUsages::UNIFORM, device);
    let buffer = flock.prepared.look.get_or_insert_with(new);
    queue.write_buffer(buffer, 0, &bytes);
    buffer.clone()
}

fn bind_look(
    look: &Buffer,
    image: &GpuImage,
    layout: &BindGroupLayout,
    device: &RenderDevice,
) -> LookBinding {
    let entries = BindGroupEntries::sequential((
        look.as_entire_binding(),
        &image.texture_view,
        &image.sampler,
    ));
    LookBinding {
        bind_group: device.create_bind_group("boid look", layout, &entries),
        texture: image.texture_view.id(),
    }
}

fn upload_geometry(
    geometry: &Geometry,
    device: &RenderDevice,
    queue: &RenderQueue,
) -> GeometryBuffers {
    let buffer = |contents: &[u8], usage| {
        let buffer = empty_buffer("boid shape", contents.len(), usage, device);
        queue.write_buffer(&buffer, 0, contents);
        buffer
    };
    GeometryBuffers {
        vertices: buffer(
            bytemuck::cast_slice(&geometry.vertices),
            BufferUsages::VERTEX,
        ),
        indices: buffer(bytemuck::cast_slice(&geometry.indices), BufferUsages::INDEX),
    }
}

/// To be filled through the queue. Making a buffer with its contents panics on a lost device.
fn empty_buffer(label: &str, size: usize, usage: BufferUsages, device: &RenderDevice) -> Buffer {
    device.create_buffer(&BufferDescriptor {
        label: Some(label),
        size: size as u64,
        usage: usage | BufferUsages::COPY_DST,
        mapped_at_creation: false,
    })
}

#[cfg(all(test, feature = "gpu"))]
mod tests {
    use std::sync::Arc;

    use bevy::{render::renderer::WgpuWrapper, tasks::block_on};

    use super::*;
    use crate::{model::silhouette::Silhouette, render::geometry::GeometrySource};

    #[test]
    fn a_new_flock_is_prepared_on_a_lost_device_without_a_panic() {
        let adapter = block_on(wgpu::Instance::default().request_adapter(&default())).unwrap();
        let (device, queue) = block_on(adapter.request_device(&default())).unwrap();
        // As the renderer does, which only notes errors.
        device.on_uncaptured_error(Arc::new(|_| {}));
        device.destroy();
        let device = RenderDevice::from(device);
        let queue = RenderQueue(Arc::new(WgpuWrapper::new(queue)));

        let mut flock = DrawnFlock::default();
        let look = write_look(&mut flock, &device, &queue);
        assert_eq!(look.size(), flock.look.size().get());

        let source = GeometrySource {
            shape: Silhouette::Dart,
            is_3d: true,
            has_trail: false,
            mesh: None,
            card_height: None,
        };
        let geometry = source.geometry(&default());
        let buffers = upload_geometry(&geometry, &device, &queue);
        assert_eq!(buffers.indices.size(), geometry.indices.len() as u64 * 4);
    }
}
