//! Shows what our own shader draws through transmissive materials.
//!
//! Glass refracts a copy of the picture that is taken before anything blended is drawn. So for a
//! camera that sees glass we draw our boids once more, take that copy ourselves, and put the
//! picture back as it was. Bevy's own copy is sent to our spare texture.
//!
//! With several steps of transmission, Bevy must take its copies. The early boids then stay in the
//! picture, and what is translucent of them shows twice as strongly.

use bevy::{
    core_pipeline::{
        blit::{BlitPipeline, BlitPipelineKey},
        core_3d::Transparent3d,
    },
    ecs::entity::EntityHashMap,
    pbr::{ScreenSpaceTransmission, Transmissive3d, ViewTransmissionTexture},
    prelude::*,
    render::{
        camera::ExtractedCamera,
        render_phase::{PhaseItem, ViewSortedRenderPhases},
        render_resource::*,
        renderer::{RenderContext, ViewQuery},
        texture::TextureCache,
        view::{ExtractedView, ViewDepthTexture, ViewTarget},
    },
};

use super::{plan::Plan, prepare::Device};

/// The cameras that see both glass and our boids.
#[derive(Resource, Default)]
pub(super) struct BehindGlass(EntityHashMap<Option<OwnCopy>>);

struct OwnCopy {
    /// What the glass reads.
    refracted: Texture,
    /// Holds the picture without the boids.
    spare: Texture,
    spare_group: BindGroup,
    put_back: RenderPipeline,
}

type GlassView<'a> = (
    Entity,
    &'a ExtractedView,
    &'a Msaa,
    &'a ScreenSpaceTransmission,
    &'a mut ViewTransmissionTexture,
);

pub(super) fn prepare(
    mut behind: ResMut<BehindGlass>,
    mut views: Query<GlassView>,
    plan: Res<Plan>,
    phases: Res<ViewSortedRenderPhases<Transmissive3d>>,
    (blit, mut blits): (
        Res<BlitPipeline>,
        ResMut<SpecializedRenderPipelines<BlitPipeline>>,
    ),
    mut textures: ResMut<TextureCache>,
    gpu: Device,
) {
    behind.0.clear();
    if plan.draws.iter().all(|draw| draw.part.is_some()) {
        return;
    }
    for (entity, view, msaa, settings, mut transmission) in &mut views {
        let glass = phases.get(&view.retained_view_entity);
        if settings.steps == 0 || glass.is_none_or(|phase| phase.items.is_empty()) {
            continue;
        }
        let key = BlitPipelineKey {
            target_format: view.target_format,
            blend_state: None,
            samples: msaa.samples(),
            source_space: None,
        };
        let put_back = gpu
            .cache
            .get_render_pipeline(blits.specialize(&gpu.cache, &blit, key));
        let copy = put_back.filter(|_| settings.steps == 1).map(|put_back| {
            let descriptor = TextureDescriptor {
                label: Some("picture without boids"),
                size: transmission.texture.size(),
                mip_level_count: 1,
                sample_count: 1,
                dimension: TextureDimension::D2,
                format: view.target_format,
                usage: TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST,
                view_formats: &[],
            };
            let spare = textures.get(&gpu.device, descriptor);
            OwnCopy {
                refracted: std::mem::replace(&mut transmission.texture, spare.texture.clone()),
                spare_group: blit.create_bind_group(&gpu.device, &spare.default_view, &gpu.cache),
                spare: spare.texture,
                put_back: put_back.clone(),
            }
        });
        behind.0.insert(entity, copy);
    }
}

pub(super) fn draw_early(
    world: &World,
    view: ViewQuery<(
        &ExtractedCamera,
        &ExtractedView,
        &ViewTarget,
        &ViewDepthTexture,
    )>,
    (behind, plan): (Res<BehindGlass>, Res<Plan>),
    phases: Res<ViewSortedRenderPhases<Transparent3d>>,
    mut context: RenderContext,
) {
    let entity = view.entity();
    let (camera, view, target, depth) = view.into_inner();
    let (Some(copy), Some(phase)) = (
        behind.0.get(&entity),
        phases.get(&view.retained_view_entity),
    ) else {
        return;
    };
    let copy_picture = |context: &mut RenderContext, to: &Texture| {
        let from = target.main_texture().as_image_copy();
        context
            .command_encoder()
            .copy_texture_to_texture(from, to.as_image_copy(), to.size());
    };
    if let Some(copy) = copy {
        copy_picture(&mut context, &copy.spare);
    }
    let mut pass = context.begin_tracked_render_pass(RenderPassDescriptor {
        label: Some("boids behind glass"),
        color_attachments: &[Some(target.get_color_attachment())],
        depth_stencil_attachment: Some(depth.get_attachment(StoreOp::Store)),
        ..default()
    });
    if let Some(viewport) = &camera.viewport {
        pass.set_camera_viewport(viewport);
    }
    for (at, item) in phase.items.values().enumerate() {
        if plan
            .get(item.main_entity())
            .is_some_and(|draw| draw.part.is_none())
        {
            // The usual pass reports any error.
            phase.render_range(&mut pass, world, entity, at..=at).ok();
        }
    }
    drop(pass);

    let Some(copy) = copy else { return };
    copy_picture(&mut context, &copy.refracted);
    let mut pass = context.begin_tracked_render_pass(RenderPassDescriptor {
        label: Some("picture without boids"),
        color_attachments: &[Some(target.get_color_attachment())],
        ..default()
    });
    pass.set_render_pipeline(&copy.put_back);
    pass.set_bind_group(0, &copy.spare_group, &[]);
    pass.draw(0..3, 0..1);
}
