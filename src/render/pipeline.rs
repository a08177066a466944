//! The pipelines of our own shader, for 2D and 3D cameras.

use bevy::{
    camera::CompositingSpace,
    core_pipeline::core_2d::CORE_2D_DEPTH_FORMAT,
    mesh::{MeshVertexBufferLayoutRef, MeshVertexBufferLayouts},
    pbr::{MeshPipeline, MeshPipelineKey},
    prelude::*,
    render::render_resource::*,
    shader::ShaderDefVal,
    sprite_render::{Mesh2dPipeline, Mesh2dPipelineKey},
};

use super::inputs::{Inputs, Layouts, Shading};

#[derive(Resource)]
pub(super) struct PlainPipeline {
    shader: Handle<Shader>,
    /// Unlisted and listed.
    layouts: [BindGroupLayoutDescriptor; 2],
    /// Bevy's own pipelines know which bindings and shader definitions a camera has.
    mesh_2d: Option<Mesh2dPipeline>,
    mesh_3d: Option<MeshPipeline>,
    any_mesh: MeshVertexBufferLayoutRef,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum CameraKey {
    Flat(Mesh2dPipelineKey),
    Deep(MeshPipelineKey),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct PlainKey {
    pub camera: CameraKey,
    pub format: TextureFormat,
    pub samples: u32,
    pub space: Option<CompositingSpace>,
    pub inputs: Inputs,
    pub writes_depth: bool,
    pub is_lit: bool,
    pub is_textured: bool,
    /// Whether the flock's bodies are drawn in materials.
    pub has_meshes: bool,
    pub has_only_specks: bool,
}

impl PlainPipeline {
    pub fn new(shader: Handle<Shader>, layouts: &Layouts, world: &World) -> Self {
        Self {
            shader,
            layouts: [false, true].map(|is_listed| layouts.get(Shading::Plain, is_listed).clone()),
            mesh_2d: world.get_resource().cloned(),
            mesh_3d: world.get_resource().cloned(),
            any_mesh: Mesh::from(Triangle3d::default())
                .get_mesh_vertex_buffer_layout(&mut MeshVertexBufferLayouts::default()),
        }
    }

    /// The bind groups and shader definitions that a camera brings.
    fn of_camera(
        &self,
        key: CameraKey,
    ) -> Option<(Vec<BindGroupLayoutDescriptor>, Vec<ShaderDefVal>)> {
        let (descriptor, groups, name) = match key {
            CameraKey::Flat(key) => (
                self.mesh_2d.as_ref()?.specialize(key, &self.any_mesh),
                1,
                "CAMERA_2D",
            ),
            CameraKey::Deep(key) => (
                self.mesh_3d.as_ref()?.specialize(key, &self.any_mesh),
                2,
                "CAMERA_3D",
            ),
        };
        let mut descriptor = descriptor.ok()?;
        descriptor.layout.truncate(groups);
        descriptor.vertex.shader_defs.push(name.into());
        Some((descriptor.layout, descriptor.vertex.shader_defs))
    }
}

impl SpecializedRenderPipeline for PlainPipeline {
    type Key = PlainKey;

    fn specialize(&self, key: PlainKey) -> RenderPipelineDescriptor {
        let (mut layout, mut shader_defs) = self.of_camera(key.camera).unwrap_or_default();
        shader_defs.extend(key.inputs.shader_defs(layout.len()));
        layout.push(self.layouts[usize::from(key.inputs.is_listed)].clone());
        // Bevy's lighting code names this group, though nothing of it is used.
        shader_defs.push(ShaderDefVal::UInt("MATERIAL_BIND_GROUP".into(), 3));
        let switches = [
            ("LIT", key.is_lit),
            ("TEXTURED", key.is_textured),
            ("HAS_MESHES", key.has_meshes),
            ("ONLY_SPECKS", key.has_only_specks),
            ("SRGB_TARGET", key.space == Some(CompositingSpace::Srgb)),
            ("OKLAB_TARGET", key.space == Some(CompositingSpace::Oklab)),
        ];
        let on = switches.into_iter().filter(|(_, is_on)| *is_on);
        shader_defs.extend(on.map(|(name, _)| name.into()));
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
                buffers: key.inputs.vertex_buffers(Shading::Plain),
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
