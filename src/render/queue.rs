//! Queues what our own shader draws: unlit shapes, sprites, specks and trails.

use bevy::{
    camera::visibility::RenderLayers,
    core_pipeline::{
        core_2d::Transparent2d,
        core_3d::{Transparent3d, TransparentSortingInfo3d},
    },
    ecs::system::SystemParam,
    math::FloatOrd,
    pbr::{self, Transmissive3d},
    prelude::*,
    render::{
        camera::ExtractedCamera, render_phase::*, render_resource::*, sync_world::MainEntity,
        view::ExtractedView,
    },
    sprite_render,
};

use super::{
    draw::{Draw2d, Draw3d},
    drawn::{DrawnFlock, DrawnFlocks, SMALL_FLOCK},
    inputs::Abilities,
    look_uniform::SPECK_PIXELS,
    phases::Item,
    pipeline::{CameraKey, PlainKey, PlainPipeline},
    plan::{Piece, Plan, Seen},
    sight::Sight,
};
use crate::geometry::levels::{SPECK, TRAIL};

#[derive(SystemParam)]
pub(super) struct Queue<'w> {
    plan: ResMut<'w, Plan>,
    abilities: Res<'w, Abilities>,
    pipeline: Res<'w, PlainPipeline>,
    variants: ResMut<'w, SpecializedRenderPipelines<PlainPipeline>>,
    cache: Res<'w, PipelineCache>,
}

/// A camera, as far as our shader goes.
struct Target<'a> {
    view: &'a ExtractedView,
    key: CameraKey,
    msaa: &'a Msaa,
    camera: &'a ExtractedCamera,
    has_glass: bool,
}

struct Queued {
    id: MainEntity,
    pipeline: CachedRenderPipelineId,
    writes_depth: bool,
}

type View<'a> = (
    &'a ExtractedView,
    &'a ExtractedCamera,
    &'a Msaa,
    Option<&'a RenderLayers>,
);

pub(super) fn for_2d_cameras(
    drawn: Res<DrawnFlocks>,
    views: Query<View>,
    mut queue: Queue,
    keys: Option<Res<sprite_render::ViewKeyCache>>,
    functions: Res<DrawFunctions<Transparent2d>>,
    mut phases: ResMut<ViewSortedRenderPhases<Transparent2d>>,
) {
    let draw_function = functions.read().id::<Draw2d>();
    for (view, camera, msaa, layers) in &views {
        let retained = view.retained_view_entity;
        let key = keys
            .as_ref()
            .and_then(|keys| keys.get(&retained.main_entity));
        let (Some(&key), Some(phase)) = (key, phases.get_mut(&retained)) else {
            continue;
        };
        let key = CameraKey::Flat(key);
        let target = Target {
            view,
            key,
            msaa,
            camera,
            has_glass: false,
        };
        // A 2D camera over a 3D game, as for its interface, must not draw the 3D flocks again.
        for (entity, flock) in drawn.on_layers(layers).filter(|(_, flock)| !flock.is_3d) {
            queue.plan_flock(entity, flock, &target, |Queued { id, pipeline, .. }| {
                phase.add_transient(Transparent2d {
                    entity: (Entity::PLACEHOLDER, id),
                    draw_function,
                    pipeline,
                    sort_key: FloatOrd(flock.moment.transform.translation().z),
                    batch_range: 0..1,
                    extra_index: PhaseItemExtraIndex::None,
                    extracted_index: usize::MAX,
                    indexed: true,
                });
            });
        }
    }
}

pub(super) fn for_3d_cameras(
    drawn: Res<DrawnFlocks>,
    views: Query<View>,
    mut queue: Queue,
    keys: Option<Res<pbr::ViewKeyCache>>,
    glass: Option<Res<ViewSortedRenderPhases<Transmissive3d>>>,
    functions: Res<DrawFunctions<Transparent3d>>,
    mut phases: ResMut<ViewSortedRenderPhases<Transparent3d>>,
) {
    let draw_function = functions.read().id::<Draw3d>();
    for (view, camera, msaa, layers) in &views {
        let retained = view.retained_view_entity;
        let key = keys.as_ref().and_then(|keys| keys.get(&retained));
        let (Some(&key), Some(phase)) = (key, phases.get_mut(&retained)) else {
            continue;
        };
        let glass = glass.as_ref().and_then(|phases| phases.get(&retained));
        let has_glass = glass.is_some_and(|phase| !phase.items.is_empty());
        let key = CameraKey::Deep(key);
        let target = Target {
            view,
            key,
            msaa,
            camera,
            has_glass,
        };
        for (entity, flock) in drawn.on_layers(layers) {
            queue.plan_flock(
                entity,
                flock,
                &target,
                |Queued {
                     id,
                     pipeline,
                     writes_depth,
                 }| {
                    let sorting = TransparentSortingInfo3d::Sorted {
                        mesh_center: flock.moment.transform.translation(),
                        // Solid boids go first, so that glass and water blend over them.
                        depth_bias: if writes_depth { -1e9 } else { 0.0 },
                    };
                    let item = Item {
                        view: retained,
                        id,
                        pipeline,
                    };
                    phase.add_transient(item.transparent(sorting, draw_function));
                },
            );
        }
    }
}

impl Queue<'_> {
    /// Usually one draw has it all. Finer levels of detail have one each.
    fn plan_flock(
        &mut self,
        entity: Entity,
        flock: &DrawnFlock,
        target: &Target,
        mut add: impl FnMut(Queued),
    ) {
        let sight = Sight::of_camera(flock, target.view);
        let Some(mut seen) = Seen::new(entity, flock, sight, &self.abilities) else {
            return;
        };
        let is_deep = matches!(target.key, CameraKey::Deep(_));
        let has_meshes = is_deep && flock.appearance.surface.is_some();
        let figure = &flock.appearance.figure;
        let first_key = PlainKey {
            camera: target.key,
            format: target.view.target_format,
            samples: target.msaa.samples(),
            // Bevy's materials ignore it, and specks must match their meshes.
            space: target.camera.compositing_space.filter(|_| !has_meshes),
            inputs: seen.inputs(has_meshes),
            writes_depth: false,
            is_lit: is_deep && flock.is_lit,
            is_textured: figure.image.is_some() && !has_meshes,
            has_meshes,
            has_only_specks: false,
        };
        // Flat boids all lie at one depth.
        let level_key = PlainKey {
            inputs: seen.inputs(true),
            writes_depth: flock.is_3d,
            ..first_key
        };
        let mut levels = if has_meshes {
            Vec::new()
        } else {
            seen.levels(SPECK_PIXELS)
        };
        if !has_meshes && figure.geometry.levels.len() > 1 {
            // So that it is ready when a boid comes close.
            self.is_ready(level_key);
        }

        // Through glass, a speck or a trail that wrote depth would cut a hole in it.
        let keeps_apart = target.has_glass && (self.is_ready(first_key) & self.is_ready(level_key));
        let mut first = seen
            .specks_and_trails(has_meshes)
            .map(|piece| (piece, first_key));
        if let Some((coarsest, _)) = levels.pop_if(|(level, pixels)| {
            level.indices().start == SPECK.end && !keeps_apart && seen.is_likely(pixels)
        }) {
            let start = first.map_or(SPECK.end, |(piece, _)| piece.indices.start);
            let piece = Piece {
                indices: start..coarsest.indices().end,
                pixels: 0.0..f32::INFINITY,
            };
            first = Some((
                piece,
                PlainKey {
                    writes_depth: flock.is_3d,
                    ..first_key
                },
            ));
        }
        let levels = levels.into_iter().map(|(level, pixels)| {
            let indices = level.indices();
            (Piece { indices, pixels }, level_key)
        });
        for (piece, key) in first.into_iter().chain(levels) {
            let key = self.fastest_key(key, &piece, flock);
            let is_blended = !flock.is_3d || piece.indices.start == TRAIL.start;
            add(Queued {
                id: seen.draw(&mut self.plan, piece, None, key.inputs, is_blended),
                pipeline: self.variants.specialize(&self.cache, &self.pipeline, key),
                writes_depth: key.writes_depth,
            });
        }
    }

    /// A large flock's specks get a shader of their own. The usual one stands in while that
    /// compiles, and is then ready for when the camera comes close.
    fn fastest_key(&mut self, usual: PlainKey, piece: &Piece, flock: &DrawnFlock) -> PlainKey {
        let own = PlainKey {
            has_only_specks: true,
            ..usual
        };
        let is_wanted = piece.indices == SPECK && flock.count() > SMALL_FLOCK;
        if is_wanted && self.is_ready(usual) && self.is_ready(own) {
            own
        } else {
            usual
        }
    }

    /// Also has it compiled, if it is not.
    fn is_ready(&mut self, key: PlainKey) -> bool {
        let id = self.variants.specialize(&self.cache, &self.pipeline, key);
        self.cache.get_render_pipeline(id).is_some()
    }
}
