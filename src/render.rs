//! Draws each flock with one instanced draw.
//!
//! A draw reads two vertex buffers of boids, from before and after the last step, and blends between
//! them. The CPU engines upload these; the GPU engines' own buffers are used as they are. No storage
//! buffer is read, so this also works where there are none.

mod draw;
mod extract;
mod geometry;
pub(crate) mod layout;
mod pipeline;
mod prepare;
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

#[cfg(feature = "gpu")]
pub(crate) use self::extract::{DrawnFlocks, Instances};

/// On a flock: draws its boids as this mesh, scaled to the look's size and multiplied by its colour.
///
/// The mesh faces -z with y up for a 3D flock, and faces +x for a 2D one. It must be a triangle
/// list, and keep its data in the main world, as meshes do by default.
#[derive(Component, Clone, Debug, Default, Reflect)]
#[reflect(Component, Default)]
pub struct BoidMesh(pub Handle<Mesh>);

/// On a flock: draws its boids as this sprite, which faces +x, or textures its [`BoidMesh`].
#[derive(Component, Clone, Debug, Default, Reflect)]
#[reflect(Component, Default)]
pub struct BoidImage(pub Handle<Image>);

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
        .init_resource::<extract::DrawnFlocks>()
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
            .add_render_command::<Transparent2d, draw::Draw2d<false>>()
            .add_render_command::<Transparent2d, draw::Draw2d<true>>()
            .add_systems(Render, draw::queue_2d.in_set(RenderSystems::Queue));
    }
    if render_app
        .world()
        .contains_resource::<DrawFunctions<Transparent3d>>()
    {
        render_app
            .add_render_command::<Transparent3d, draw::Draw3d<false>>()
            .add_render_command::<Transparent3d, draw::Draw3d<true>>()
            .add_systems(Render, draw::queue_3d.in_set(RenderSystems::Queue));
    }
}
