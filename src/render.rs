//! Draws each flock with one instanced draw.
//!
//! A draw reads two vertex buffers of boids, from before and after the last step, and blends
//! between them. The CPU engines upload these; the GPU engines' own buffers are used as they are.
//! No storage buffer is read, so this also works where there are none.
//!
//! Each frame goes through [`extract`], [`upload`], [`queue`], [`prepare`] and [`draw`], in that
//! order. They hand their work on in [`drawn::DrawnFlocks`].

mod components;
mod draw;
mod drawn;
mod extract;
mod geometry;
#[cfg(all(test, feature = "gpu"))]
mod layout_tests;
mod look_uniform;
pub(crate) mod packed_boid;
mod pipeline;
mod prepare;
mod queue;
#[cfg(all(test, feature = "gpu"))]
pub(crate) mod shared_layout;
mod upload;

use bevy::{
    core_pipeline::{core_2d::Transparent2d, core_3d::Transparent3d},
    pbr::MeshPipelineSystems,
    prelude::*,
    render::{
        Render, RenderApp, RenderStartup, RenderSystems,
        render_phase::{AddRenderCommand, DrawFunctions},
    },
    sprite_render::init_mesh_2d_pipeline,
};

pub use self::components::{BoidImage, BoidMesh};
#[cfg(feature = "gpu")]
pub(crate) use self::drawn::{DrawnFlocks, Instances};

pub(crate) fn add(app: &mut App) {
    app.register_type::<(BoidMesh, BoidImage)>();
    let Some(mut shaders) = app.world_mut().get_resource_mut::<Assets<Shader>>() else {
        return;
    };
    let shader = shaders.add(Shader::from_wgsl(
        include_str!("../shaders/draw/boid.wgsl"),
        "bevy_murmur/boid.wgsl",
    ));
    let Some(render_app) = app.get_sub_app_mut(RenderApp) else {
        return;
    };
    render_app
        .insert_resource(pipeline::BoidShader(shader))
        .init_resource::<drawn::DrawnFlocks>()
        .add_systems(
            RenderStartup,
            pipeline::start
                .after(MeshPipelineSystems)
                .after(init_mesh_2d_pipeline),
        )
        .add_systems(ExtractSchedule, (extract::flocks, upload::boids).chain())
        .add_systems(
            Render,
            prepare::buffers.in_set(RenderSystems::PrepareBindGroups),
        );
    // A game may leave out either half of Bevy's renderer.
    if render_app
        .world()
        .contains_resource::<DrawFunctions<Transparent2d>>()
    {
        render_app
            .add_render_command::<Transparent2d, draw::Shapes2d>()
            .add_render_command::<Transparent2d, draw::Specks2d>()
            .add_systems(Render, queue::for_2d_cameras.in_set(RenderSystems::Queue));
    }
    if render_app
        .world()
        .contains_resource::<DrawFunctions<Transparent3d>>()
    {
        render_app
            .add_render_command::<Transparent3d, draw::Shapes3d>()
            .add_render_command::<Transparent3d, draw::Specks3d>()
            .add_systems(Render, queue::for_3d_cameras.in_set(RenderSystems::Queue));
    }
}
