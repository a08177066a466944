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

use super::{drawn::DrawnFlocks, pipeline::BoidPipeline};

pub(super) fn buffers(
    mut drawn: ResMut<DrawnFlocks>,
    (device, queue, cache): (Res<RenderDevice>, Res<RenderQueue>, Res<PipelineCache>),
    (images, white): (Res<RenderAssets<GpuImage>>, Res<FallbackImage>),
    pipeline: Res<BoidPipeline>,
) {
    for flock in drawn.0.values_mut() {
        let prepared = &mut flock.prepared;
        if flock
            .resident
            .as_ref()
            .or(prepared.uploaded.as_ref())
            .is_some_and(|instances| !instances.blends())
        {
            (flock.look.has_earlier_state, flock.look.has_tints) = (0, 0);
        }
        prepared.look.set(flock.look.clone());
        prepared.look.write_buffer(&device, &queue);
        let image = flock
            .image
            .map_or(Some(&white.d2), |image| images.get(image));
        if prepared.bind_group.as_ref().map(|(_, texture)| *texture)
            != image.map(|image| image.texture_view.id())
        {
            prepared.bind_group = image.map(|image| {
                let entries = BindGroupEntries::sequential((
                    &prepared.look,
                    &image.texture_view,
                    &image.sampler,
                ));
                let layout = cache.get_bind_group_layout(&pipeline.look_layout);
                (
                    device.create_bind_group("boid look", &layout, &entries),
                    image.texture_view.id(),
                )
            });
        }
        if let Some(geometry) = flock.geometry.take() {
            let filled = |contents, usage| {
                device.create_buffer_with_data(&BufferInitDescriptor {
                    label: Some("boid shape"),
                    contents,
                    usage,
                })
            };
            let vertices = filled(
                bytemuck::cast_slice(&geometry.vertices),
                BufferUsages::VERTEX,
            );
            prepared.geometry = Some((
                vertices,
                filled(bytemuck::cast_slice(&geometry.indices), BufferUsages::INDEX),
            ));
        }
    }
}
