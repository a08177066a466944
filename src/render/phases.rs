//! Puts draws into Bevy's phases for meshes.

use bevy::{
    core_pipeline::{
        core_3d::{
            AlphaMask3d, Opaque3d, Opaque3dBatchSetKey, Opaque3dBinKey, Transparent3d,
            TransparentSortingInfo3d,
        },
        deferred::{AlphaMask3dDeferred, Opaque3dDeferred},
        prepass::{
            AlphaMask3dPrepass, Opaque3dPrepass, OpaqueNoLightmap3dBatchSetKey,
            OpaqueNoLightmap3dBinKey,
        },
    },
    ecs::system::SystemParam,
    pbr::{Shadow, ShadowBatchSetKey, ShadowBinKey, Transmissive3d},
    prelude::*,
    render::{
        render_phase::*, render_resource::CachedRenderPipelineId, sync_world::MainEntity,
        view::RetainedViewEntity,
    },
};

use super::draw::{Draw3d, DrawPrepass};

pub(super) fn add_draw_functions(app: &mut SubApp) {
    app.add_render_command::<Opaque3d, Draw3d>()
        .add_render_command::<AlphaMask3d, Draw3d>()
        .add_render_command::<Transmissive3d, Draw3d>()
        .add_render_command::<Opaque3dPrepass, DrawPrepass>()
        .add_render_command::<AlphaMask3dPrepass, DrawPrepass>()
        .add_render_command::<Opaque3dDeferred, DrawPrepass>()
        .add_render_command::<AlphaMask3dDeferred, DrawPrepass>()
        .add_render_command::<Shadow, DrawPrepass>();
}

/// One draw in one view, with one pipeline.
#[derive(Clone, Copy)]
pub(super) struct Item {
    pub view: RetainedViewEntity,
    pub id: MainEntity,
    pub pipeline: CachedRenderPipelineId,
}

impl Item {
    pub fn transparent(
        self,
        sorting_info: TransparentSortingInfo3d,
        draw_function: DrawFunctionId,
    ) -> Transparent3d {
        Transparent3d {
            entity: (Entity::PLACEHOLDER, self.id),
            pipeline: self.pipeline,
            draw_function,
            sorting_info,
            distance: 0.0,
            batch_range: 0..1,
            extra_index: PhaseItemExtraIndex::None,
            indexed: true,
        }
    }

    fn transmissive(
        self,
        sorting_info: TransparentSortingInfo3d,
        draw_function: DrawFunctionId,
    ) -> Transmissive3d {
        Transmissive3d {
            entity: (Entity::PLACEHOLDER, self.id),
            pipeline: self.pipeline,
            draw_function,
            sorting_info,
            distance: 0.0,
            batch_range: 0..1,
            extra_index: PhaseItemExtraIndex::None,
            indexed: true,
        }
    }
}

#[derive(SystemParam)]
struct Bins<'w, P: BinnedPhaseItem> {
    phases: ResMut<'w, ViewBinnedRenderPhases<P>>,
    functions: Res<'w, DrawFunctions<P>>,
}

impl<P: BinnedPhaseItem> Bins<'_, P> {
    fn add<C: 'static>(
        &mut self,
        item: Item,
        keys: fn(Item, DrawFunctionId) -> (P::BatchSetKey, P::BinKey),
    ) {
        if let Some(phase) = self.phases.get_mut(&item.view) {
            let (batch_set, bin) = keys(item, self.functions.read().id::<C>());
            let entity = (Entity::PLACEHOLDER, item.id);
            phase.add(
                batch_set,
                bin,
                entity,
                default(),
                BinnedRenderPhaseType::NonMesh,
            );
        }
    }

    fn remove(&mut self, item: Item) {
        if let Some(phase) = self.phases.get_mut(&item.view) {
            phase.remove(item.id);
        }
    }
}

/// The phases that do not sort their items.
#[derive(Clone, Copy)]
pub(super) enum Binned {
    Main { is_masked: bool },
    Prepass { is_masked: bool },
    Deferred { is_masked: bool },
    Shadow,
}

#[derive(SystemParam)]
pub(super) struct Phases<'w, 's> {
    opaque: Bins<'w, Opaque3d>,
    masked: Bins<'w, AlphaMask3d>,
    opaque_prepass: Bins<'w, Opaque3dPrepass>,
    masked_prepass: Bins<'w, AlphaMask3dPrepass>,
    opaque_deferred: Bins<'w, Opaque3dDeferred>,
    masked_deferred: Bins<'w, AlphaMask3dDeferred>,
    shadow: Bins<'w, Shadow>,
    transmissive: ResMut<'w, ViewSortedRenderPhases<Transmissive3d>>,
    transmissive_functions: Res<'w, DrawFunctions<Transmissive3d>>,
    transparent: ResMut<'w, ViewSortedRenderPhases<Transparent3d>>,
    transparent_functions: Res<'w, DrawFunctions<Transparent3d>>,
    /// Bins keep their items from frame to frame.
    binned: Local<'s, Vec<Item>>,
}

impl Phases<'_, '_> {
    /// Takes out the last frame's items.
    pub fn clear(&mut self) {
        for item in self.binned.drain(..) {
            self.opaque.remove(item);
            self.masked.remove(item);
            self.opaque_prepass.remove(item);
            self.masked_prepass.remove(item);
            self.opaque_deferred.remove(item);
            self.masked_deferred.remove(item);
            self.shadow.remove(item);
        }
    }

    pub fn has_prepass(&self, view: RetainedViewEntity) -> bool {
        self.opaque_prepass.phases.contains_key(&view)
    }

    pub fn has_deferred(&self, view: RetainedViewEntity) -> bool {
        self.opaque_deferred.phases.contains_key(&view)
    }

    pub fn add(&mut self, phase: Binned, item: Item) {
        self.binned.push(item);
        match phase {
            Binned::Main { is_masked: false } => self.opaque.add::<Draw3d>(item, opaque_keys),
            Binned::Main { is_masked: true } => self.masked.add::<Draw3d>(item, usual_keys),
            Binned::Prepass { is_masked: false } => {
                self.opaque_prepass.add::<DrawPrepass>(item, usual_keys)
            }
            Binned::Prepass { is_masked: true } => {
                self.masked_prepass.add::<DrawPrepass>(item, usual_keys)
            }
            Binned::Deferred { is_masked: false } => {
                self.opaque_deferred.add::<DrawPrepass>(item, usual_keys)
            }
            Binned::Deferred { is_masked: true } => {
                self.masked_deferred.add::<DrawPrepass>(item, usual_keys)
            }
            Binned::Shadow => self.shadow.add::<DrawPrepass>(item, shadow_keys),
        }
    }

    pub fn add_transmissive(&mut self, item: Item, sorting: TransparentSortingInfo3d) {
        let function = self.transmissive_functions.read().id::<Draw3d>();
        if let Some(phase) = self.transmissive.get_mut(&item.view) {
            phase.add_transient(item.transmissive(sorting, function));
        }
    }

    pub fn add_transparent(&mut self, item: Item, sorting: TransparentSortingInfo3d) {
        let function = self.transparent_functions.read().id::<Draw3d>();
        if let Some(phase) = self.transparent.get_mut(&item.view) {
            phase.add_transient(item.transparent(sorting, function));
        }
    }
}

fn opaque_keys(item: Item, draw_function: DrawFunctionId) -> (Opaque3dBatchSetKey, Opaque3dBinKey) {
    let batch_set = Opaque3dBatchSetKey {
        pipeline: item.pipeline,
        draw_function,
        material_bind_group_index: None,
        slabs: default(),
        lightmap_slab: None,
    };
    let asset_id = AssetId::<Mesh>::invalid().untyped();
    (batch_set, Opaque3dBinKey { asset_id })
}

fn usual_keys(
    item: Item,
    draw_function: DrawFunctionId,
) -> (OpaqueNoLightmap3dBatchSetKey, OpaqueNoLightmap3dBinKey) {
    let batch_set = OpaqueNoLightmap3dBatchSetKey {
        pipeline: item.pipeline,
        draw_function,
        material_bind_group_index: None,
        slabs: default(),
    };
    let asset_id = AssetId::<Mesh>::invalid().untyped();
    (batch_set, OpaqueNoLightmap3dBinKey { asset_id })
}

fn shadow_keys(item: Item, draw_function: DrawFunctionId) -> (ShadowBatchSetKey, ShadowBinKey) {
    let batch_set = ShadowBatchSetKey {
        pipeline: item.pipeline,
        draw_function,
        material_bind_group_index: None,
        slabs: default(),
    };
    let asset_id = AssetId::<Mesh>::invalid().untyped();
    (batch_set, ShadowBinKey { asset_id })
}
