//! Uploads what has changed, into buffers that are kept from frame to frame, and binds it.

use std::sync::Arc;

use bevy::{
    ecs::system::SystemParam,
    pbr::{MeshTransforms, MeshUniform, PreparedMaterial},
    prelude::*,
    render::{
        erased_render_asset::ErasedRenderAssets,
        render_asset::RenderAssets,
        render_resource::{encase::internal::WriteInto, *},
        renderer::{RenderDevice, RenderQueue},
        texture::{FallbackImage, GpuImage},
    },
};

use super::{
    drawn::{DrawnFlock, DrawnFlocks, GeometryBuffers, Instances, PartBinding, PlainBinding},
    inputs::{Abilities, Layouts, Shading, binding},
    plan::{Boids, Plan},
    stock::Stock,
    upload_buffers::empty_buffer,
};
use crate::geometry::{bake::POSES_ACROSS, levels::Geometry};

/// Flocks of one shape share these.
#[derive(Resource, Default)]
pub(super) struct UploadedGeometries(Stock<ByAddress, GeometryBuffers>);

struct ByAddress(Arc<Geometry>);

impl PartialEq for ByAddress {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

#[derive(SystemParam)]
pub(super) struct Device<'w> {
    pub device: Res<'w, RenderDevice>,
    pub queue: Res<'w, RenderQueue>,
    pub cache: Res<'w, PipelineCache>,
    pub layouts: Res<'w, Layouts>,
    abilities: Res<'w, Abilities>,
}

pub(super) fn buffers(
    mut drawn: ResMut<DrawnFlocks>,
    mut geometries: ResMut<UploadedGeometries>,
    plan: Res<Plan>,
    gpu: Device,
    images: Res<RenderAssets<GpuImage>>,
    white: Res<FallbackImage>,
    materials: Option<Res<ErasedRenderAssets<PreparedMaterial>>>,
) {
    for flock in drawn.0.values_mut() {
        let geometry = &flock.appearance.figure.geometry;
        let upload = |_: &_| upload_geometry(geometry, &gpu.device, &gpu.queue);
        let buffers = geometries.0.get(ByAddress(geometry.clone()), upload);
        flock.prepared.geometry = Some(buffers.clone());
        flock.prepared.listed = None;
        for part in &mut flock.prepared.parts {
            part.bind_group = None;
        }
        write_look(flock, &gpu.device, &gpu.queue);
    }
    geometries.0.sweep();
    for draw in &plan.draws {
        let Some(flock) = drawn.0.get_mut(&draw.flock) else {
            continue;
        };
        let is_listed = draw.boids != Boids::Unlisted;
        if let (Some(part), Some(materials)) = (draw.part, &materials) {
            bind_part(flock, part, is_listed, materials, &gpu);
        } else {
            let image = flock.appearance.figure.image.as_ref();
            let image = image.map_or(Some(&white.d2), |image| images.get(image));
            if bind_plain(flock, image, is_listed, &gpu).is_none() {
                flock.prepared.plain = None;
            }
        }
    }
}

fn write_look(flock: &mut DrawnFlock, device: &RenderDevice, queue: &RenderQueue) {
    let Some(instances) = flock.instances() else {
        return;
    };
    let has_earlier_state = instances.has_earlier_state();
    let columns = instances.gaits.as_ref().map(|gaits| gaits.columns);
    let look = &mut flock.look;
    if !has_earlier_state {
        look.has_earlier_state = 0;
        // Tints travel in the earlier state.
        look.has_tints = 0;
    }
    look.has_gaits = columns.is_some().into();
    look.gait_columns = columns
        .unwrap_or_default()
        .map(|bytes| (bytes / 4) as u32)
        .into();
    let bytes = bytes_of(look);
    let new = || {
        empty_buffer(
            "boid look",
            bytes.len() as u64,
            BufferUsages::UNIFORM,
            device,
        )
    };
    queue.write_buffer(flock.prepared.look.get_or_insert_with(new), 0, &bytes);
}

pub(super) fn bytes_of(value: &(impl ShaderType + WriteInto)) -> Vec<u8> {
    let mut bytes = encase::StorageBuffer::new(Vec::new());
    // A vector has room for anything.
    bytes.write(value).ok();
    bytes.into_inner()
}

impl Device<'_> {
    /// With the boids too, if they are given.
    pub fn bind(
        &self,
        layout: &BindGroupLayoutDescriptor,
        own: &[(u32, BindingResource)],
        boids: Option<&Instances>,
    ) -> BindGroup {
        let buffers = boids
            .into_iter()
            .flat_map(|it| it.buffers.iter().chain([it.gaits_or_any().0]));
        let buffers = (binding::EARLIER..).zip(buffers.map(|it| it.as_entire_binding()));
        let entries = own.iter().cloned().chain(buffers);
        let entries = entries.map(|(binding, resource)| BindGroupEntry { binding, resource });
        let layout = self.cache.get_bind_group_layout(layout);
        self.device
            .create_bind_group("boids", &layout, &Vec::from_iter(entries))
    }

    /// With the flock's look, for a draw.
    fn bind_flock(
        &self,
        layout: &BindGroupLayoutDescriptor,
        own: &[(u32, BindingResource)],
        flock: &DrawnFlock,
        is_listed: bool,
    ) -> Option<BindGroup> {
        let look = flock.prepared.look.as_ref()?;
        let looks = binding::LOOKS.map(|number| (number, look.as_entire_binding()));
        let boids = flock.instances().filter(|_| is_listed);
        Some(self.bind(layout, &[&looks, own].concat(), boids))
    }
}

/// The GPU engines' buffers change from frame to frame, so a listed group is never kept.
fn bind_plain(
    flock: &mut DrawnFlock,
    image: Option<&GpuImage>,
    is_listed: bool,
    gpu: &Device,
) -> Option<()> {
    let prepared = &flock.prepared;
    let (image, poses) = (image?, &prepared.geometry.as_ref()?.poses);
    let textures = [image.texture_view.id(), poses.id()];
    let is_bound = if is_listed {
        prepared.listed.is_some()
    } else {
        prepared
            .plain
            .as_ref()
            .is_some_and(|it| it.textures == textures)
    };
    if is_bound {
        return Some(());
    }
    let own = [
        (binding::POSES, poses.into_binding()),
        (binding::IMAGE, image.texture_view.into_binding()),
        (binding::SAMPLER, image.sampler.into_binding()),
    ];
    let layout = gpu.layouts.get(Shading::Plain, is_listed);
    let bind_group = gpu.bind_flock(layout, &own, flock, is_listed)?;
    if is_listed {
        flock.prepared.listed = Some(bind_group);
    } else {
        flock.prepared.plain = Some(PlainBinding {
            bind_group,
            textures,
        });
    }
    Some(())
}

fn bind_part(
    flock: &mut DrawnFlock,
    part: usize,
    is_listed: bool,
    materials: &ErasedRenderAssets<PreparedMaterial>,
    gpu: &Device,
) -> Option<()> {
    let parts = &mut flock.prepared.parts;
    while parts.len() <= part {
        let (count, usage) = match gpu.abilities.mesh_batch {
            Some(count) => (count, BufferUsages::UNIFORM),
            None => (1, BufferUsages::STORAGE),
        };
        let size = MeshUniform::min_size().get() * u64::from(count);
        let mesh = empty_buffer("boid mesh", size, usage, &gpu.device);
        parts.push(PartBinding {
            mesh,
            bind_group: None,
        });
    }
    let prepared = &flock.prepared;
    let PartBinding {
        mesh,
        bind_group: None,
    } = &prepared.parts[part]
    else {
        return Some(());
    };
    let material = materials.get(flock.appearance.surface.as_ref()?.materials.get(part)?)?;
    let transforms = MeshTransforms {
        world_from_local: flock.moment.transform.affine().into(),
        previous_world_from_local: flock.moment.transform.affine().into(),
        flags: flock.look.mesh_flags,
    };
    let uniform = MeshUniform::new(
        &transforms,
        0,
        material.binding.slot,
        None,
        None,
        None,
        None,
    );
    gpu.queue.write_buffer(mesh, 0, &bytes_of(&uniform));
    let own = [
        (binding::MESH, mesh.as_entire_binding()),
        (
            binding::POSES,
            prepared.geometry.as_ref()?.poses.into_binding(),
        ),
    ];
    let layout = gpu.layouts.get(Shading::Material, is_listed);
    let bind_group = gpu.bind_flock(layout, &own, flock, is_listed)?;
    flock.prepared.parts[part].bind_group = Some(bind_group);
    Some(())
}

fn upload_geometry(
    geometry: &Geometry,
    device: &RenderDevice,
    queue: &RenderQueue,
) -> GeometryBuffers {
    let buffer = |contents: &[u8], usage| {
        let buffer = empty_buffer("boid shape", contents.len() as u64, usage, device);
        queue.write_buffer(&buffer, 0, contents);
        buffer
    };
    GeometryBuffers {
        vertices: buffer(
            bytemuck::cast_slice(&geometry.vertices),
            BufferUsages::VERTEX,
        ),
        indices: buffer(bytemuck::cast_slice(&geometry.indices), BufferUsages::INDEX),
        poses: upload_poses(&geometry.poses, device, queue),
    }
}

fn upload_poses(poses: &[[i32; 4]], device: &RenderDevice, queue: &RenderQueue) -> TextureView {
    let width = poses.len().clamp(1, POSES_ACROSS);
    let height = poses.len().div_ceil(width).max(1);
    let size = Extent3d {
        width: width as u32,
        height: height as u32,
        ..default()
    };
    let texture = device.create_texture(&TextureDescriptor {
        label: Some("boid poses"),
        size,
        mip_level_count: 1,
        sample_count: 1,
        dimension: TextureDimension::D2,
        format: TextureFormat::Rgba32Sint,
        usage: TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST,
        view_formats: &[],
    });
    let mut texels = poses.to_vec();
    texels.resize(width * height, [0; 4]);
    let layout = TexelCopyBufferLayout {
        bytes_per_row: Some(size.width * size_of::<[i32; 4]>() as u32),
        ..default()
    };
    queue.write_texture(
        texture.as_image_copy(),
        bytemuck::cast_slice(&texels),
        layout,
        size,
    );
    texture.create_view(&default())
}

#[cfg(all(test, feature = "gpu"))]
mod tests {
    use bevy::{render::renderer::WgpuWrapper, tasks::block_on};

    use super::*;
    use crate::model::silhouette::Silhouette;

    #[test]
    fn a_new_shape_is_uploaded_to_a_lost_device_without_a_panic() {
        let adapter = block_on(wgpu::Instance::default().request_adapter(&default())).unwrap();
        let (device, queue) = block_on(adapter.request_device(&default())).unwrap();
        // As the renderer does, which only notes errors.
        device.on_uncaptured_error(Arc::new(|_| {}));
        device.destroy();
        let device = RenderDevice::from(device);
        let queue = RenderQueue(Arc::new(WgpuWrapper::new(queue)));

        let geometry = Geometry::built_in(Silhouette::Dart, true, false);
        let buffers = upload_geometry(&geometry, &device, &queue);
        assert_eq!(buffers.indices.size(), geometry.indices.len() as u64 * 4);
    }
}
