//! Draws flocks with instanced draws.
//!
//! A draw reads two buffers of boids, from before and after the last step, and blends between
//! them. The CPU engines upload these; the GPU engines' own buffers are used as they are.
//!
//! A flock with materials goes into each of Bevy's phases as a mesh would, with our vertex shader
//! before the material's fragment shader. All else has a shader of our own, in the transparent
//! phase.
//!
//! Each frame goes through [`choose_appearance`], [`extract`], [`upload`], [`queue_meshes`],
//! [`queue`], [`prepare`], [`cull`] and [`draw`], in that order. They hand their work on in
//! [`drawn::DrawnFlocks`] and [`plan::Plan`].

mod appearance;
mod choose_appearance;
mod choose_figure;
mod choose_surface;
mod components;
mod cull;
mod draw;
mod drawn;
mod extract;
mod glass;
mod inputs;
#[cfg(all(test, feature = "gpu"))]
mod layout_tests;
mod look_uniform;
mod mesh_pipeline;
mod models;
pub(crate) mod packed_boid;
mod phases;
mod pipeline;
mod plan;
mod prepare;
mod queue;
mod queue_meshes;
#[cfg(all(test, feature = "gpu"))]
pub(crate) mod shared_layout;
mod sight;
mod stock;
#[cfg(all(test, feature = "gpu"))]
pub(crate) mod translate;
#[cfg(all(test, feature = "app"))]
mod translation_tests;
mod upload;
mod upload_buffers;
mod wishes;

use bevy::{
    asset::AssetEventSystems,
    core_pipeline::{
        Core3d, Core3dSystems,
        core_2d::Transparent2d,
        core_3d::{Transparent3d, main_opaque_pass_3d},
    },
    pbr::{MeshPipelineSystems, Shadow, Transmissive3d, main_transmissive_pass_3d},
    prelude::*,
    render::{
        Render, RenderApp, RenderStartup, RenderSystems,
        render_phase::{AddRenderCommand, DrawFunctions, PhaseItem},
        render_resource::SpecializedRenderPipelines,
    },
    sprite_render::init_mesh_2d_pipeline,
};

pub use self::components::{BoidImage, BoidMaterial, BoidMesh};
#[cfg(feature = "gpu")]
pub(crate) use self::drawn::{DrawnFlocks, Gaits, Instances};
use self::{
    inputs::{Abilities, Layouts, Shaders},
    pipeline::PlainPipeline,
};
use crate::{geometry::load::AssetFolder, simulation::schedule::RunFlockSteps};

pub(crate) fn add(app: &mut App) {
    app.register_type::<(BoidMesh, BoidImage, BoidMaterial)>();
    app.insert_resource(AssetFolder::of(app));
    if app.get_sub_app(RenderApp).is_none() {
        return;
    }
    let Some(mut shaders) = app.world_mut().get_resource_mut::<Assets<Shader>>() else {
        return;
    };
    let shaders = Shaders::new(&mut shaders);
    app.init_resource::<choose_appearance::Supplies>()
        .add_systems(
            PostUpdate,
            choose_appearance::choose
                .run_if(choose_appearance::may_change)
                .after(RunFlockSteps)
                // So that a new material reaches the renderer in the same frame.
                .before(AssetEventSystems),
        );
    add_to_renderer(app.sub_app_mut(RenderApp).insert_resource(shaders));
}

fn add_to_renderer(app: &mut SubApp) {
    app.init_resource::<drawn::DrawnFlocks>()
        .init_resource::<plan::Plan>()
        .add_systems(
            RenderStartup,
            start
                .after(MeshPipelineSystems)
                .after(init_mesh_2d_pipeline),
        )
        .add_systems(
            ExtractSchedule,
            (clear_plan, extract::flocks, upload::boids).chain(),
        )
        .add_systems(
            Render,
            (
                prepare::buffers,
                cull::run.run_if(resource_exists::<cull::Lists>),
            )
                .chain()
                .in_set(RenderSystems::PrepareBindGroups),
        );
    // A game may leave out parts of Bevy's renderer.
    if has_phase::<Transparent2d>(app) {
        app.add_render_command::<Transparent2d, draw::Draw2d>()
            .add_systems(Render, queue::for_2d_cameras.in_set(RenderSystems::Queue));
    }
    if has_phase::<Transparent3d>(app) {
        let queue = queue::for_3d_cameras.after(RenderSystems::QueueMeshes);
        app.add_render_command::<Transparent3d, draw::Draw3d>()
            .add_systems(Render, queue.in_set(RenderSystems::Queue));
    }
    if has_phase::<Shadow>(app) && has_phase::<Transmissive3d>(app) {
        phases::add_draw_functions(app);
        app.add_systems(
            Render,
            (
                queue_meshes::queue.in_set(RenderSystems::QueueMeshes),
                glass::prepare.in_set(RenderSystems::PrepareBindGroups),
            ),
        )
        .add_systems(
            Core3d,
            glass::draw_early
                .after(main_opaque_pass_3d)
                .before(main_transmissive_pass_3d)
                .in_set(Core3dSystems::MainPass),
        );
    }
}

fn has_phase<P: PhaseItem>(app: &SubApp) -> bool {
    app.world().contains_resource::<DrawFunctions<P>>()
}

/// Runs again for a new device, so it drops all that the old one held.
fn start(world: &mut World) {
    let abilities = Abilities::of(world.resource(), world.resource());
    let layouts = Layouts::new(&abilities);
    let shaders = world.resource::<Shaders>();
    let pipeline = PlainPipeline::new(shaders.plain.clone(), &layouts, world);
    if abilities.has_lists {
        let lists = cull::Lists::new(shaders.cull.clone(), &layouts, world.resource());
        world.insert_resource(lists);
    } else {
        world.remove_resource::<cull::Lists>();
    }
    world.insert_resource(abilities);
    world.insert_resource(layouts);
    world.insert_resource(pipeline);
    world.insert_resource(SpecializedRenderPipelines::<PlainPipeline>::default());
    world.insert_resource(mesh_pipeline::MeshVariants::default());
    world.insert_resource(prepare::UploadedGeometries::default());
    world.insert_resource(glass::BehindGlass::default());
    world.insert_resource(drawn::DrawnFlocks::default());
}

fn clear_plan(mut plan: ResMut<plan::Plan>) {
    plan.clear();
}
