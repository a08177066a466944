//! Queues one draw for each flock that a camera sees.

use bevy::{
    camera::visibility::RenderLayers,
    core_pipeline::{
        core_2d::Transparent2d,
        core_3d::{Transparent3d, TransparentSortingInfo3d},
    },
    ecs::system::SystemParam,
    math::FloatOrd,
    pbr::ViewKeyCache,
    prelude::*,
    render::{render_phase::*, render_resource::*, view::ExtractedView},
};

use super::{
    draw::{Shapes2d, Shapes3d, Specks2d, Specks3d},
    drawn::{DrawnFlock, DrawnFlocks},
    look_uniform::SPECK_PIXELS,
    pipeline::{BoidKey, BoidPipeline},
};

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

type View<'a> = (&'a ExtractedView, &'a Msaa, Option<&'a RenderLayers>);

pub(super) fn for_2d_cameras(
    drawn: Res<DrawnFlocks>,
    views: Query<View>,
    mut pipelines: Pipelines,
    functions: Res<DrawFunctions<Transparent2d>>,
    mut phases: ResMut<ViewSortedRenderPhases<Transparent2d>>,
) {
    let draw_shapes = functions.read().id::<Shapes2d>();
    let draw_specks = functions.read().id::<Specks2d>();
    if pipelines.boids.view_2d.is_none() {
        return;
    }
    for (view, msaa, layers) in &views {
        let Some(phase) = phases.get_mut(&view.retained_view_entity) else {
            continue;
        };
        // A 2D camera over a 3D game, as for its interface, must not draw the 3D flocks again.
        for (&entity, flock) in drawn.on_layers(layers).filter(|(_, flock)| !flock.is_3d) {
            let specks = is_all_specks(flock, view);
            phase.add_transient(Transparent2d {
                entity: (Entity::PLACEHOLDER, entity.into()),
                draw_function: if specks { draw_specks } else { draw_shapes },
                pipeline: pipelines.get(key_2d(flock, view, msaa)),
                sort_key: FloatOrd(flock.transform.translation().z),
                batch_range: 0..1,
                extra_index: PhaseItemExtraIndex::None,
                extracted_index: usize::MAX,
                indexed: true,
            });
        }
    }
}

pub(super) fn for_3d_cameras(
    drawn: Res<DrawnFlocks>,
    views: Query<View>,
    mut pipelines: Pipelines,
    view_keys: Option<Res<ViewKeyCache>>,
    functions: Res<DrawFunctions<Transparent3d>>,
    mut phases: ResMut<ViewSortedRenderPhases<Transparent3d>>,
) {
    let draw_shapes = functions.read().id::<Shapes3d>();
    let draw_specks = functions.read().id::<Specks3d>();
    let Some(view_keys) = view_keys else {
        return;
    };
    for (view, msaa, layers) in &views {
        let Some(&view_key) = view_keys.get(&view.retained_view_entity) else {
            continue;
        };
        let Some(phase) = phases.get_mut(&view.retained_view_entity) else {
            continue;
        };
        for (&entity, flock) in drawn.on_layers(layers) {
            let specks = is_all_specks(flock, view);
            // Specks are translucent, and flat boids all lie at one depth.
            let writes_depth = flock.is_3d && !specks;
            let key = BoidKey {
                view_3d: Some(view_key),
                writes_depth,
                lit: flock.lit,
                ..key_2d(flock, view, msaa)
            };
            phase.add_transient(Transparent3d {
                entity: (Entity::PLACEHOLDER, entity.into()),
                draw_function: if specks { draw_specks } else { draw_shapes },
                pipeline: pipelines.get(key),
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

/// The pipeline for a 2D camera, which a 3D camera's builds on.
fn key_2d(flock: &DrawnFlock, view: &ExtractedView, msaa: &Msaa) -> BoidKey {
    BoidKey {
        view_3d: None,
        format: view.target_format,
        samples: msaa.samples(),
        writes_depth: false,
        lit: false,
        textured: flock.image.is_some(),
    }
}

/// Whether even the nearest boid can only be a speck.
fn is_all_specks(flock: &DrawnFlock, view: &ExtractedView) -> bool {
    let length = flock.length * flock.transform.scale().x.abs();
    // In perspective, this is at a depth of one unit.
    let pixels = length * view.clip_from_view.y_axis.y.abs() * view.viewport.w as f32 / 2.0;
    let is_orthographic = view.clip_from_view.w_axis.w == 1.0;
    if is_orthographic {
        return pixels < SPECK_PIXELS;
    }
    let Some(half_size) = flock.bounds else {
        return false;
    };
    let forward = view.world_from_view.forward().as_vec3();
    let to_centre = flock.transform.translation() - view.world_from_view.translation();
    let depth_per_axis = (flock.transform.affine().matrix3.transpose() * forward).abs();
    let nearest_depth = to_centre.dot(forward) - half_size.dot(depth_per_axis);
    pixels < SPECK_PIXELS * nearest_depth
}
