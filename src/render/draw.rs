//! The render commands that draw one flock.

use bevy::{
    ecs::system::{SystemParamItem, lifetimeless::SRes},
    pbr::{SetMeshViewBindGroup, SetMeshViewBindingArrayBindGroup},
    render::{render_phase::*, render_resource::IndexFormat},
    sprite_render::SetMesh2dViewBindGroup,
};

use super::{drawn::DrawnFlocks, geometry::SPECK_INDICES};

pub(super) type Shapes2d = Draw2d<false>;
pub(super) type Specks2d = Draw2d<true>;
pub(super) type Shapes3d = Draw3d<false>;
pub(super) type Specks3d = Draw3d<true>;

type Draw2d<const ONLY_SPECKS: bool> = (
    SetItemPipeline,
    SetMesh2dViewBindGroup<0>,
    DrawBoids<1, ONLY_SPECKS>,
);

type Draw3d<const ONLY_SPECKS: bool> = (
    SetItemPipeline,
    SetMeshViewBindGroup<0>,
    SetMeshViewBindingArrayBindGroup<1>,
    DrawBoids<2, ONLY_SPECKS>,
);

pub(super) struct DrawBoids<const LOOK_GROUP: usize, const ONLY_SPECKS: bool>;

impl<P: PhaseItem, const LOOK_GROUP: usize, const ONLY_SPECKS: bool> RenderCommand<P>
    for DrawBoids<LOOK_GROUP, ONLY_SPECKS>
{
    type Param = SRes<DrawnFlocks>;
    type ViewQuery = ();
    type ItemQuery = ();

    fn render<'w>(
        item: &P,
        (): (),
        _: Option<()>,
        drawn: SystemParamItem<'w, '_, Self::Param>,
        pass: &mut TrackedRenderPass<'w>,
    ) -> RenderCommandResult {
        let Some(flock) = drawn.into_inner().0.get(&item.main_entity().id()) else {
            return RenderCommandResult::Skip;
        };
        let Some(look) = &flock.prepared.binding else {
            return RenderCommandResult::Skip;
        };
        let Some(geometry) = &flock.prepared.geometry else {
            return RenderCommandResult::Skip;
        };
        let Some(instances) = flock.instances() else {
            return RenderCommandResult::Skip;
        };
        let [earlier, later] = &instances.buffers;
        let indices = if ONLY_SPECKS {
            SPECK_INDICES
        } else {
            geometry.indices.size() as u32 / size_of::<u32>() as u32
        };
        pass.set_bind_group(LOOK_GROUP, &look.bind_group, &[]);
        pass.set_vertex_buffer(0, geometry.vertices.slice(..));
        pass.set_vertex_buffer(1, earlier.slice(..));
        pass.set_vertex_buffer(2, later.slice(..));
        pass.set_index_buffer(geometry.indices.slice(..), IndexFormat::Uint32);
        pass.draw_indexed(0..indices, 0, 0..instances.count);
        RenderCommandResult::Success
    }
}
