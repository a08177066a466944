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
    extract::{DrawnFlocks, Instances},
    layout::{LookUniform, PackedBoid},
    pipeline::BoidPipeline,
};

#[derive(Default)]
pub(super) struct Prepared {
    look: UniformBuffer<LookUniform>,
    /// With the texture that it was made for.
    pub bind_group: Option<(BindGroup, TextureViewId)>,
    pub geometry: Option<(Buffer, Buffer)>,
    pub uploaded: Option<Instances>,
}

pub(super) fn buffers(
    mut drawn: ResMut<DrawnFlocks>,
    (device, queue, cache): (Res<RenderDevice>, Res<RenderQueue>, Res<PipelineCache>),
    (images, white): (Res<RenderAssets<GpuImage>>, Res<FallbackImage>),
    pipeline: Res<BoidPipeline>,
) {
    for flock in drawn.0.values_mut() {
        let prepared = &mut flock.prepared;
        prepared.look.set(flock.look.clone());
        prepared.look.write_buffer(&device, &queue);
        let image = flock.image.map_or(Some(&white.d2), |image| images.get(image));
        if prepared.bind_group.as_ref().map(|(_, texture)| *texture) != image.map(|image| image.texture_view.id()) {
            prepared.bind_group = image.map(|image| {
                let entries = BindGroupEntries::sequential((&prepared.look, &image.texture_view, &image.sampler));
                let layout = cache.get_bind_group_layout(&pipeline.look_layout);
                (device.create_bind_group("boid look", &layout, &entries), image.texture_view.id())
            });
        }
        if let Some(geometry) = flock.geometry.take() {
            let filled = |contents, usage| {
                device.create_buffer_with_data(&BufferInitDescriptor { label: Some("boid shape"), contents, usage })
            };
            let vertices = filled(bytemuck::cast_slice(&geometry.vertices), BufferUsages::VERTEX);
            prepared.geometry = Some((vertices, filled(bytemuck::cast_slice(&geometry.indices), BufferUsages::INDEX)));
        }
        if let Some(count) = flock.fresh.take() {
            upload(&mut prepared.uploaded, flock.boids.each_ref().map(|boids| &boids[..count]), &device, &queue);
        }
    }
}

fn upload(uploaded: &mut Option<Instances>, boids: [&[PackedBoid]; 2], device: &RenderDevice, queue: &RenderQueue) {
    const STRIDE: u64 = size_of::<PackedBoid>() as u64;
    let most = device.limits().max_buffer_size / STRIDE;
    if boids[0].len() as u64 > most {
        warn_once!("only {most} of {} boids are drawn: no more fit in a buffer on this device", boids[0].len());
    }
    let count = (boids[0].len() as u64).min(most);
    uploaded.take_if(|old| !(count..=count * 4 + 1024).contains(&(old.buffers[0].size() / STRIDE)));
    if count == 0 {
        *uploaded = None;
        return;
    }
    let descriptor = BufferDescriptor {
        label: Some("drawn boids"),
        size: count.next_power_of_two().min(most) * STRIDE,
        usage: BufferUsages::VERTEX | BufferUsages::COPY_DST,
        mapped_at_creation: false,
    };
    let instances = uploaded
        .get_or_insert_with(|| Instances { buffers: [(); 2].map(|()| device.create_buffer(&descriptor)), count: 0 });
    instances.count = count as u32;
    for (buffer, boids) in instances.buffers.iter().zip(boids) {
        queue.write_buffer(buffer, 0, bytemuck::cast_slice(&boids[..count as usize]));
    }
}
