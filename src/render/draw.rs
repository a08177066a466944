//! The render commands that carry out one draw of the plan.

use bevy::{
    ecs::system::{SystemParam, SystemParamItem},
    pbr::{
        MATERIAL_BIND_GROUP_INDEX, MaterialBindGroupAllocators, PreparedMaterial,
        PreprocessPipelines, SetMeshViewBindGroup, SetMeshViewBindingArrayBindGroup,
        SetPrepassViewBindGroup, SetPrepassViewEmptyBindGroup,
    },
    prelude::*,
    render::{
        erased_render_asset::ErasedRenderAssets,
        render_phase::*,
        render_resource::{BindGroup, IndexFormat, PipelineCache},
        sync_world::MainEntity,
    },
    sprite_render::SetMesh2dViewBindGroup,
};

use super::{
    cull::{DRAW_BYTES, Lists},
    drawn::DrawnFlocks,
    plan::{Boids, Plan},
};

pub(super) type Draw2d = (SetItemPipeline, SetMesh2dViewBindGroup<0>, DrawBoids<1>);

pub(super) type Draw3d = (
    SetItemPipeline,
    SetMeshViewBindGroup<0>,
    SetMeshViewBindingArrayBindGroup<1>,
    DrawBoids<2>,
);

/// Also for shadows.
pub(super) type DrawPrepass = (
    SetItemPipeline,
    SetPrepassViewBindGroup<0>,
    SetPrepassViewEmptyBindGroup<1>,
    DrawBoids<2>,
);

pub(super) struct DrawBoids<const LOOK_GROUP: usize>;

#[derive(SystemParam)]
pub(super) struct Frame<'w> {
    plan: Res<'w, Plan>,
    drawn: Res<'w, DrawnFlocks>,
    lists: Option<Res<'w, Lists>>,
    materials: Option<Res<'w, ErasedRenderAssets<PreparedMaterial>>>,
    allocators: Option<Res<'w, MaterialBindGroupAllocators>>,
    preprocessing: Option<Res<'w, PreprocessPipelines>>,
    cache: Res<'w, PipelineCache>,
}

impl Frame<'_> {
    /// As a game starts, Bevy's meshes wait for these. Boids must not appear before their level.
    fn are_meshes_ready(&self) -> bool {
        let Some(bevy) = &self.preprocessing else {
            return true;
        };
        let pipelines = [
            bevy.direct_preprocess.pipeline_id,
            bevy.gpu_frustum_culling_build_indexed_indirect_params
                .pipeline_id,
            bevy.main_phase.reset_indirect_batch_sets.pipeline_id,
            bevy.bin_unpacking.pipeline_id,
        ];
        let mut pipelines = pipelines.into_iter().flatten();
        pipelines.all(|id| self.cache.get_compute_pipeline(id).is_some())
    }
}

impl<P: PhaseItem, const LOOK_GROUP: usize> RenderCommand<P> for DrawBoids<LOOK_GROUP> {
    type Param = Frame<'static>;
    type ViewQuery = ();
    type ItemQuery = ();

    fn render<'w>(
        item: &P,
        (): (),
        _: Option<()>,
        frame: SystemParamItem<'w, '_, Self::Param>,
        pass: &mut TrackedRenderPass<'w>,
    ) -> RenderCommandResult {
        match draw(frame, item.main_entity(), LOOK_GROUP, pass) {
            Some(()) => RenderCommandResult::Success,
            None => RenderCommandResult::Skip,
        }
    }
}

/// Draws nothing while anything that it needs is on its way.
fn draw<'w>(
    frame: Frame<'w>,
    id: MainEntity,
    group: usize,
    pass: &mut TrackedRenderPass<'w>,
) -> Option<()> {
    let are_meshes_ready = frame.are_meshes_ready();
    let draw = frame.plan.into_inner().get(id)?;
    let flock = frame.drawn.into_inner().0.get(&draw.flock)?;
    let lists = frame.lists.map(Res::into_inner);
    let prepared = &flock.prepared;
    let instances = flock.instances()?;
    let geometry = prepared.geometry.as_ref()?;
    let own = match draw.part {
        Some(_) if !are_meshes_ready => return None,
        Some(part) => {
            let material = flock.appearance.surface.as_ref()?.materials.get(part)?;
            let group = material_group(
                material,
                frame.materials?.into_inner(),
                frame.allocators?.into_inner(),
            )?;
            pass.set_bind_group(MATERIAL_BIND_GROUP_INDEX, group, &[]);
            prepared.parts.get(part)?.bind_group.as_ref()?
        }
        None if draw.boids == Boids::Unlisted => &prepared.plain.as_ref()?.bind_group,
        None => prepared.listed.as_ref()?,
    };
    pass.set_bind_group(group, own, &[]);
    pass.set_index_buffer(geometry.indices.slice(..), IndexFormat::Uint32);
    pass.set_vertex_buffer(0, geometry.vertices.slice(..));
    match draw.boids {
        Boids::Unlisted => {
            for (slot, buffer) in (1..).zip(&instances.buffers) {
                pass.set_vertex_buffer(slot, buffer.slice(..));
            }
            if flock.appearance.figure.plays_clips() {
                let (gaits, columns) = instances.gaits_or_any();
                for (slot, start) in (3..).zip(columns) {
                    pass.set_vertex_buffer(slot, gaits.slice(start..));
                }
            }
        }
        Boids::All => pass.set_vertex_buffer(1, lists?.all.as_ref()?.slice(..)),
        Boids::Culled { cull, list, draw } => {
            let buffers = lists?.culled.get(cull)?;
            let start = list as u64 * u64::from(instances.count) * 4;
            pass.set_vertex_buffer(1, buffers.slots.slice(start..));
            pass.draw_indexed_indirect(&buffers.draws, draw as u64 * DRAW_BYTES);
            return Some(());
        }
    }
    pass.draw_indexed(draw.indices.clone(), 0, 0..instances.count);
    Some(())
}

fn material_group<'w>(
    material: &UntypedHandle,
    materials: &ErasedRenderAssets<PreparedMaterial>,
    allocators: &'w MaterialBindGroupAllocators,
) -> Option<&'w BindGroup> {
    let group = materials.get(material)?.binding.group;
    allocators
        .get(&material.type_id())?
        .get(group)?
        .bind_group()
}
