//! Queues flocks that have materials wherever Bevy would queue a mesh in those materials.

use bevy::{
    camera::{primitives::Frustum, visibility::RenderLayers},
    core_pipeline::core_3d::TransparentSortingInfo3d,
    ecs::system::SystemParam,
    material::{OpaqueRendererMethod, RenderPhaseType},
    pbr::{
        LightEntity, LightKeyCache, MeshPipelineKey, PreparedMaterial, ViewKeyCache,
        ViewKeyPrepassCache, alpha_mode_pipeline_key,
    },
    prelude::*,
    render::{
        erased_render_asset::ErasedRenderAssets,
        sync_world::MainEntity,
        view::{ExtractedView, RetainedViewEntity},
    },
};

use super::{
    drawn::{DrawnFlock, DrawnFlocks},
    inputs::{Abilities, Inputs},
    look_uniform::{SPECK_FADE, SPECK_PIXELS},
    mesh_pipeline::{MeshKey, MeshPipelines, Pass},
    phases::{Binned, Item, Phases},
    plan::{Piece, Plan, Seen},
    sight::Sight,
};

#[derive(SystemParam)]
pub(super) struct Queue<'w, 's> {
    plan: ResMut<'w, Plan>,
    phases: Phases<'w, 's>,
    pipelines: MeshPipelines<'w>,
    abilities: Res<'w, Abilities>,
    main_keys: Res<'w, ViewKeyCache>,
    prepass_keys: Res<'w, ViewKeyPrepassCache>,
    light_keys: Res<'w, LightKeyCache>,
}

/// One part of one level, in one view.
struct PartDraw<'a> {
    view: RetainedViewEntity,
    id: MainEntity,
    flock: &'a DrawnFlock,
    handle: &'a UntypedHandle,
    material: &'a PreparedMaterial,
    inputs: Inputs,
    has_tangents: bool,
    is_plain: bool,
}

type View<'a> = (&'a ExtractedView, Option<&'a RenderLayers>);

pub(super) fn queue(
    drawn: Res<DrawnFlocks>,
    materials: Res<ErasedRenderAssets<PreparedMaterial>>,
    cameras: Query<(View, &Msaa), With<Camera3d>>,
    lights: Query<(View, &Frustum), With<LightEntity>>,
    mut queue: Queue,
) {
    queue.phases.clear();
    let with_materials = |layers| {
        let flocks = drawn.on_layers(layers);
        flocks.filter(|(_, flock)| flock.appearance.surface.is_some())
    };
    for ((view, layers), msaa) in &cameras {
        for (entity, flock) in with_materials(layers) {
            let seen = Seen::new(
                entity,
                flock,
                Sight::of_camera(flock, view),
                &queue.abilities,
            );
            for draw in queue.plan_parts(seen, view, SPECK_PIXELS - SPECK_FADE, &materials) {
                queue.for_camera(&draw, msaa);
            }
        }
    }
    for ((view, layers), frustum) in &lights {
        for (entity, flock) in with_materials(layers).filter(|(_, it)| it.casts_shadows) {
            let sight = Sight::of_light(flock, view, frustum);
            let seen = Seen::new(entity, flock, sight, &queue.abilities);
            for draw in queue.plan_parts(seen, view, 0.0, &materials) {
                queue.for_light(&draw);
            }
        }
    }
}

impl Queue<'_, '_> {
    /// For boids that are at least `least` pixels long. A material that is loading is left out.
    fn plan_parts<'a>(
        &mut self,
        seen: Option<Seen<'a>>,
        view: &ExtractedView,
        least: f32,
        materials: &'a ErasedRenderAssets<PreparedMaterial>,
    ) -> Vec<PartDraw<'a>> {
        let mut draws = Vec::new();
        let Some(mut seen) = seen else { return draws };
        let flock = seen.flock;
        let Some(surface) = &flock.appearance.surface else {
            return draws;
        };
        let inputs = seen.inputs(true);
        for (level, pixels) in seen.levels(least) {
            for (part, (indices, handle)) in level.parts.iter().zip(&surface.materials).enumerate()
            {
                let Some(material) = materials.get(handle).filter(|_| !indices.is_empty()) else {
                    continue;
                };
                let piece = Piece {
                    indices: indices.clone(),
                    pixels: pixels.clone(),
                };
                let is_blended = matches!(
                    material.properties.render_phase_type,
                    RenderPhaseType::Transparent
                );
                draws.push(PartDraw {
                    view: view.retained_view_entity,
                    id: seen.draw(&mut self.plan, piece, Some(part), inputs, is_blended),
                    flock,
                    handle,
                    material,
                    inputs,
                    // With tangents, Bevy would not light the back of our two-sided material.
                    has_tangents: flock.appearance.figure.geometry.has_tangents[part]
                        && !surface.is_plain,
                    is_plain: surface.is_plain,
                });
            }
        }
        draws
    }

    fn item(&mut self, draw: &PartDraw, pass: Pass, bevy: MeshPipelineKey) -> Option<Item> {
        let key = MeshKey {
            pass,
            bevy,
            inputs: draw.inputs,
            has_tangents: draw.has_tangents,
            always_writes_depth: draw.is_plain && draw.flock.is_3d,
        };
        Some(Item {
            view: draw.view,
            id: draw.id,
            pipeline: self
                .pipelines
                .get(key, draw.handle, &draw.material.properties)?,
        })
    }

    fn for_camera(&mut self, draw: &PartDraw, msaa: &Msaa) -> Option<()> {
        let properties = &draw.material.properties;
        let alpha = alpha_mode_pipeline_key(properties.alpha_mode, msaa);
        let own: MeshPipelineKey = properties.mesh_pipeline_key_bits.downcast();
        let main_key = *self.main_keys.get(&draw.view)? | own | alpha;
        let sorting = TransparentSortingInfo3d::Sorted {
            mesh_center: draw.flock.moment.transform.translation(),
            // What writes depth goes first, so that glass and water blend over it.
            depth_bias: if draw.is_plain && draw.flock.is_3d {
                -1e9
            } else {
                properties.depth_bias
            },
        };
        let is_masked = match properties.render_phase_type {
            RenderPhaseType::Opaque => false,
            RenderPhaseType::AlphaMask => true,
            RenderPhaseType::Transmissive => {
                let item = self.item(draw, Pass::Main, main_key)?;
                self.phases.add_transmissive(item, sorting);
                return Some(());
            }
            RenderPhaseType::Transparent => {
                let item = self.item(draw, Pass::Main, main_key)?;
                self.phases.add_transparent(item, sorting);
                return Some(());
            }
        };
        if let Some(&view_key) = self
            .prepass_keys
            .get(&draw.view)
            .filter(|_| properties.prepass_enabled)
        {
            let wants_deferred = properties.render_method == OpaqueRendererMethod::Deferred;
            if wants_deferred && self.phases.has_deferred(draw.view) {
                let key = view_key | alpha | MeshPipelineKey::DEFERRED_PREPASS;
                let item = self.item(draw, Pass::Prepass, key)?;
                self.phases.add(Binned::Deferred { is_masked }, item);
                return Some(());
            }
            if self.phases.has_prepass(draw.view) {
                let item = self.item(draw, Pass::Prepass, view_key | alpha)?;
                self.phases.add(Binned::Prepass { is_masked }, item);
            }
        }
        let item = self.item(draw, Pass::Main, main_key)?;
        self.phases.add(Binned::Main { is_masked }, item);
        Some(())
    }

    fn for_light(&mut self, draw: &PartDraw) -> Option<()> {
        let properties = &draw.material.properties;
        let mut key = *self
            .light_keys
            .get(&draw.view)
            .filter(|_| properties.shadows_enabled)?;
        let is_solid = matches!(
            properties.alpha_mode,
            AlphaMode::Opaque | AlphaMode::Multiply
        );
        key.set(MeshPipelineKey::MAY_DISCARD, !is_solid);
        let item = self.item(draw, Pass::Shadow, key)?;
        self.phases.add(Binned::Shadow, item);
        Some(())
    }
}
