//! The render pipelines, for 2D and 3D cameras.

use bevy::{
    core_pipeline::core_2d::CORE_2D_DEPTH_FORMAT,
    mesh::{MeshVertexBufferLayoutRef, MeshVertexBufferLayouts, VertexBufferLayout},
    pbr::{MeshPipeline, MeshPipelineKey},
    prelude::*,
    render::render_resource::{binding_types::*, *},
    shader::ShaderDefVal,
    sprite_render::Mesh2dPipeline,
};

use super::{drawn::DrawnFlocks, look_uniform::LookUniform};

#[derive(Resource)]
pub(super) struct BoidShader(pub Handle<Shader>);

#[derive(Resource)]
pub(super) struct BoidPipeline {
    shader: Handle<Shader>,
    pub look_layout: BindGroupLayoutDescriptor,
    pub view_2d: Option<BindGroupLayoutDescriptor>,
    /// Bevy's own pipeline knows which bindings and shader definitions a 3D camera has.
    pub mesh_3d: Option<MeshPipeline>,
    any_mesh: MeshVertexBufferLayoutRef,
}

/// Runs again for a new device, so it drops all that the old one held.
pub(super) fn start(
    shader: Res<BoidShader>,
    mesh_2d: Option<Res<Mesh2dPipeline>>,
    mesh_3d: Option<Res<MeshPipeline>>,
    mut commands: Commands,
) {
    let entries = BindGroupLayoutEntries::sequential(
        ShaderStages::VERTEX_FRAGMENT,
        (
            uniform_buffer::<LookUniform>(false),
            texture_2d(TextureSampleType::Float { filterable: true }),
            sampler(SamplerBindingType::Filtering),
        ),
    );
    commands.insert_resource(BoidPipeline {
        shader: shader.0.clone(),
        look_layout: BindGroupLayoutDescriptor::new("boid look", &entries),
        view_2d: mesh_2d.map(|mesh| mesh.view_layout.clone()),
        mesh_3d: mesh_3d.as_deref().cloned(),
        any_mesh: Mesh::from(Triangle3d::default())
            .get_mesh_vertex_buffer_layout(&mut MeshVertexBufferLayouts::default()),
    });
    commands.insert_resource(SpecializedRenderPipelines::<BoidPipeline>::default());
    commands.insert_resource(DrawnFlocks::default());
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct BoidKey {
    /// Absent for a 2D camera.
    pub view_3d: Option<MeshPipelineKey>,
    pub format: TextureFormat,
    pub samples: u32,
    pub writes_depth: bool,
    pub lit: bool,
    pub textured: bool,
}

/// The bind groups and shader definitions that a camera brings.
struct ViewBindings {
    layout: Vec<BindGroupLayoutDescriptor>,
    shader_defs: Vec<ShaderDefVal>,
}

impl BoidPipeline {
    fn view_bindings(&self, view_3d: Option<MeshPipelineKey>) -> ViewBindings {
        if let Some(view) = view_3d
            && let Some(mesh_pipeline) = &self.mesh_3d
            && let Ok(descriptor) = mesh_pipeline.specialize(view, &self.any_mesh)
        {
            return ViewBindings {
                layout: descriptor.layout[..2].to_vec(),
                shader_defs: descriptor.vertex.shader_defs,
            };
        }
        ViewBindings {
            layout: self.view_2d.iter().cloned().collect(),
            shader_defs: vec!["CAMERA_2D".into()],
        }
    }
}

impl SpecializedRenderPipeline for BoidPipeline {
    type Key = BoidKey;

    fn specialize(&self, key: BoidKey) -> RenderPipelineDescriptor {
        let ViewBindings {
            mut layout,
            mut shader_defs,
        } = self.view_bindings(key.view_3d);
        shader_defs.push(ShaderDefVal::UInt("LOOK_GROUP".into(), layout.len() as u32));
        layout.push(self.look_layout.clone());
        // Bevy's lighting code names this group, though nothing of it is used.
        shader_defs.push(ShaderDefVal::UInt("MATERIAL_BIND_GROUP".into(), 3));
        if key.lit {
            shader_defs.push("LIT".into());
        }
        if key.textured {
            shader_defs.push("TEXTURED".into());
        }
        let target = ColorTargetState {
            format: key.format,
            blend: Some(BlendState::ALPHA_BLENDING),
            write_mask: ColorWrites::ALL,
        };
        RenderPipelineDescriptor {
            label: Some("boids".into()),
            layout,
            vertex: VertexState {
                shader: self.shader.clone(),
                shader_defs: shader_defs.clone(),
                buffers: vertex_buffers(),
                ..default()
            },
            fragment: Some(FragmentState {
                shader: self.shader.clone(),
                shader_defs,
                targets: vec![Some(target)],
                ..default()
            }),
            depth_stencil: Some(DepthStencilState {
                // 3D cameras have the same format.
                format: CORE_2D_DEPTH_FORMAT,
                depth_write_enabled: Some(key.writes_depth),
                depth_compare: Some(CompareFunction::GreaterEqual),
                stencil: default(),
                bias: default(),
            }),
            multisample: MultisampleState {
                count: key.samples,
                ..default()
            },
            ..default()
        }
    }
}

/// The shared geometry, and then the boids from before and after the last step.
pub(super) fn vertex_buffers() -> Vec<VertexBufferLayout> {
    use VertexFormat::{Float32x2, Float32x3, Float32x4, Uint32};
    let geometry = VertexBufferLayout::from_vertex_formats(
        VertexStepMode::Vertex,
        [Float32x3, Uint32, Float32x3, Float32x2, Float32x4],
    );
    let boids = VertexBufferLayout::from_vertex_formats(
        VertexStepMode::Instance,
        [Float32x3, Uint32, Float32x3, Uint32],
    );
    let earlier = boids.clone().offset_locations_by(5);
    let later = boids.offset_locations_by(9);
    vec![geometry, earlier, later]
}
