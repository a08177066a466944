//! Queues one draw for each flock that a camera sees.

use bevy::{
    camera::visibility::RenderLayers,
    core_pipeline::{
        core_2d::Transparent2d,
        core_3d::{Transparent3d, TransparentSortingInfo3d},
    },
    ecs::system::{SystemParam, SystemParamItem, lifetimeless::SRes},
    math::FloatOrd,
    pbr::{SetMeshViewBindGroup, SetMeshViewBindingArrayBindGroup, ViewKeyCache},
    prelude::*,
    render::{render_phase::*, render_resource::*, view::ExtractedView},
    sprite_render::SetMesh2dViewBindGroup,
};

use super::{
    drawn::{DrawnFlock, DrawnFlocks},
    look_uniform::SPECK_PIXELS,
    pipeline::{BoidKey, BoidPipeline},
};

pub(super) type Draw2d<const SPECKS: bool> = (
    SetItemPipeline,
    SetMesh2dViewBindGroup<0>,
    DrawBoids<1, SPECKS>,
);
pub(super) type Draw3d<const SPECKS: bool> = (
    SetItemPipeline,
    SetMeshViewBindGroup<0>,
    SetMeshViewBindingArrayBindGroup<1>,
    DrawBoids<2, SPECKS>,
);

#[derive(SystemParam)]
pub(super) struct Pipelines<'w> {
    boids: Res<'w, BoidPipeline>,
    variants: ResMut<'w, SpecializedRenderPipelines<BoidPipeline>>,
    cache: Res<'w, PipelineCache>,
}

impl Pipelines<'_> {
    fn get(&mut self, key: BoidKey) -> CachedRenderPipelineId {
        self.variants.specialize(&self.cache, &self.boids, key)
    }
}

type Views<'w, 's> = Query<
    'w,
    's,
    (
        &'static ExtractedView,
        &'static Msaa,
        Option<&'static RenderLayers>,
    ),
>;

impl DrawnFlocks {
    fn seen_on(
        &self,
        layers: Option<&RenderLayers>,
    ) -> impl Iterator<Item = (&Entity, &DrawnFlock)> {
        self.0
            .iter()
            .filter(move |(_, flock)| flock.layers.intersects(layers.unwrap_or_default()))
    }
}

impl DrawnFlock {
    fn key(&self, view: &ExtractedView, msaa: &Msaa) -> BoidKey {
        let (format, samples, textured) =
            (view.target_format, msaa.samples(), self.image.is_some());
        BoidKey {
            view_3d: None,
            format,
            samples,
            writes_depth: false,
            lit: false,
            textured,
        }
    }

    /// Whether even the nearest boid can only be a speck.
    fn is_all_specks(&self, view: &ExtractedView) -> bool {
        let pixels = self.length
            * self.transform.scale().x.abs()
            * view.clip_from_view.y_axis.y.abs()
            * view.viewport.w as f32
            / 2.0;
        if view.clip_from_view.w_axis.w == 1.0 {
            return pixels < SPECK_PIXELS;
        }
        let forward = view.world_from_view.forward().as_vec3();
        let centre =
            (self.transform.translation() - view.world_from_view.translation()).dot(forward);
        let along = (self.transform.affine().matrix3.transpose() * forward).abs();
        self.bounds
            .is_some_and(|half| pixels < SPECK_PIXELS * (centre - half.dot(along)))
    }
}

pub(super) fn queue_2d(
    drawn: Res<DrawnFlocks>,
    views: Views,
    mut pipelines: Pipelines,
    functions: Res<DrawFunctions<Transparent2d>>,
    mut phases: ResMut<ViewSortedRenderPhases<Transparent2d>>,
) {
    let functions = [
        functions.read().id::<Draw2d<false>>(),
        functions.read().id::<Draw2d<true>>(),
    ];
    for (view, msaa, layers) in &views {
        let Some(phase) = phases
            .get_mut(&view.retained_view_entity)
            .filter(|_| pipelines.boids.view_2d.is_some())
        else {
            continue;
        };
        // A 2D camera over a 3D game, as for its interface, must not draw the 3D flocks again.
        for (&entity, flock) in drawn.seen_on(layers).filter(|(_, flock)| !flock.is_3d) {
            phase.add_transient(Transparent2d {
                entity: (Entity::PLACEHOLDER, entity.into()),
                draw_function: functions[usize::from(flock.is_all_specks(view))],
                pipeline: pipelines.get(flock.key(view, msaa)),
                sort_key: FloatOrd(flock.transform.translation().z),
                batch_range: 0..1,
                extra_index: PhaseItemExtraIndex::None,
                extracted_index: usize::MAX,
                indexed: true,
            });
        }
    }
}

pub(super) fn queue_3d(
    drawn: Res<DrawnFlocks>,
    views: Views,
    mut pipelines: Pipelines,
    view_keys: Option<Res<ViewKeyCache>>,
    functions: Res<DrawFunctions<Transparent3d>>,
    mut phases: ResMut<ViewSortedRenderPhases<Transparent3d>>,
) {
    let functions = [
        functions.read().id::<Draw3d<false>>(),
        functions.read().id::<Draw3d<true>>(),
    ];
    for (view, msaa, layers) in &views {
        let view_3d = view_keys
            .as_ref()
            .and_then(|keys| keys.get(&view.retained_view_entity))
            .copied();
        let Some(phase) = phases
            .get_mut(&view.retained_view_entity)
            .filter(|_| view_3d.is_some())
        else {
            continue;
        };
        for (&entity, flock) in drawn.seen_on(layers) {
            let specks = flock.is_all_specks(view);
            // Specks are translucent, and flat boids all lie at one depth.
            let writes_depth = flock.is_3d && !specks;
            phase.add_transient(Transparent3d {
                entity: (Entity::PLACEHOLDER, entity.into()),
                draw_function: functions[usize::from(specks)],
                pipeline: pipelines.get(BoidKey {
                    view_3d,
                    writes_depth,
                    lit: flock.lit,
                    ..flock.key(view, msaa)
                }),
                sorting_info: TransparentSortingInfo3d::Sorted {
                    mesh_center: flock.transform.translation(),
                    // Solid boids go first, so that glass and water blend over them.
                    depth_bias: if writes_depth { -1e9 } else { 0.0 },
                },
                distance: 0.0,
                batch_range: 0..1,
                extra_index: PhaseItemExtraIndex::None,
                indexed: true,
            });
        }
    }
}

pub(super) struct DrawBoids<const GROUP: usize, const SPECKS: bool>;

impl<P: PhaseItem, const GROUP: usize, const SPECKS: bool> RenderCommand<P>
    for DrawBoids<GROUP, SPECKS>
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
        let (prepared, instances) = (
            &flock.prepared,
            flock.resident.as_ref().or(flock.prepared.uploaded.as_ref()),
        );
        let (Some((look, _)), Some((vertices, indices)), Some(instances)) =
            (&prepared.bind_group, &prepared.geometry, instances)
        else {
            return RenderCommandResult::Skip;
        };
        pass.set_bind_group(GROUP, look, &[]);
        pass.set_vertex_buffer(0, vertices.slice(..));
        pass.set_vertex_buffer(1, instances.buffers[0].slice(..));
        pass.set_vertex_buffer(2, instances.buffers[1].slice(..));
        pass.set_index_buffer(indices.slice(..), IndexFormat::Uint32);
        pass.draw_indexed(
            0..if SPECKS { 3 } else { indices.size() as u32 / 4 },
            0,
            0..instances.count,
        );
        RenderCommandResult::Success
    }
}
