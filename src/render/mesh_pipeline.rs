//! The pipeline that Bevy would make for a mesh in some material, with our vertex shader.

use std::sync::Arc;

use bevy::{
    ecs::system::SystemParam,
    material::{
        MaterialProperties,
        key::{ErasedMaterialPipelineKey, ErasedMeshPipelineKey},
    },
    mesh::{MeshVertexBufferLayoutRef, MeshVertexBufferLayouts, PrimitiveTopology},
    pbr::{
        MATERIAL_BIND_GROUP_INDEX, MaterialFragmentShader, MeshPipelineKey, PrepassPipeline,
        PrepassPipelineSpecializer,
    },
    platform::collections::HashMap,
    prelude::*,
    render::render_resource::*,
    shader::ShaderDefVal,
};

use super::inputs::{Inputs, Layouts, Shaders, Shading};

/// Bevy's group for a mesh, which ours replaces.
const LOOK_GROUP: usize = 2;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Pass {
    Main,
    /// Also the deferred one.
    Prepass,
    Shadow,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct MeshKey {
    pub pass: Pass,
    pub bevy: MeshPipelineKey,
    pub inputs: Inputs,
    pub has_tangents: bool,
    /// Even if it is blended.
    pub always_writes_depth: bool,
}

/// Nothing for a material that refused our vertices.
#[derive(Resource, Default)]
pub(super) struct MeshVariants(
    HashMap<(MeshKey, ErasedMaterialPipelineKey), Option<CachedRenderPipelineId>>,
);

#[derive(SystemParam)]
pub(super) struct MeshPipelines<'w> {
    variants: ResMut<'w, MeshVariants>,
    bevy: Res<'w, PrepassPipeline>,
    layouts: Res<'w, Layouts>,
    shaders: Res<'w, Shaders>,
    cache: Res<'w, PipelineCache>,
}

impl MeshPipelines<'_> {
    pub fn get(
        &mut self,
        key: MeshKey,
        material: &UntypedHandle,
        properties: &Arc<MaterialProperties>,
    ) -> Option<CachedRenderPipelineId> {
        let triangles = MeshPipelineKey::from_primitive_topology_and_strip_index(
            PrimitiveTopology::TriangleList,
            None,
        );
        let material_key = ErasedMaterialPipelineKey {
            mesh_key: ErasedMeshPipelineKey::new(key.bevy | triangles),
            material_key: properties.material_key.clone(),
            type_id: material.type_id(),
        };
        let both = (key, material_key);
        if let Some(known) = self.variants.0.get(&both) {
            return *known;
        }
        let descriptor = self.describe(key, both.1.clone(), properties);
        let descriptor =
            descriptor.inspect_err(|why| warn!("a flock's material cannot be used: {why}"));
        let id = descriptor
            .ok()
            .map(|it| self.cache.queue_render_pipeline(it));
        *self.variants.0.entry(both).or_insert(id)
    }

    fn describe(
        &self,
        key: MeshKey,
        material_key: ErasedMaterialPipelineKey,
        properties: &Arc<MaterialProperties>,
    ) -> Result<RenderPipelineDescriptor, SpecializedMeshPipelineError> {
        let mesh = attributes(key.has_tangents);
        let mut descriptor = if key.pass == Pass::Main {
            self.for_main_pass(material_key, &mesh, properties)?
        } else {
            let prepass = PrepassPipelineSpecializer {
                pipeline: self.bevy.clone(),
                properties: properties.clone(),
            };
            prepass.specialize(material_key, &mesh)?
        };
        // A pass for depth alone has no material, but one way of drawing serves all.
        descriptor.layout.truncate(LOOK_GROUP);
        descriptor.layout.push(
            self.layouts
                .get(Shading::Material, key.inputs.is_listed)
                .clone(),
        );
        descriptor.layout.extend(properties.material_layout.clone());
        descriptor.label = Some("boids as meshes".into());

        let vertex = &mut descriptor.vertex;
        vertex.shader = self.shaders.mesh.clone();
        vertex.entry_point = None;
        vertex.buffers = key.inputs.vertex_buffers(Shading::Material);
        vertex
            .shader_defs
            .extend(key.inputs.shader_defs(LOOK_GROUP));
        if key.pass == Pass::Shadow {
            vertex.shader_defs.push("SHADOW".into());
        }
        if let Some(depth) = descriptor
            .depth_stencil
            .as_mut()
            .filter(|_| key.always_writes_depth)
        {
            depth.depth_write_enabled = Some(true);
        }
        Ok(descriptor)
    }

    /// Bevy's own way to this is private.
    fn for_main_pass(
        &self,
        key: ErasedMaterialPipelineKey,
        mesh: &MeshVertexBufferLayoutRef,
        properties: &MaterialProperties,
    ) -> Result<RenderPipelineDescriptor, SpecializedMeshPipelineError> {
        let bevy = &self.bevy.material_pipeline;
        let mut descriptor = bevy
            .mesh_pipeline
            .specialize(key.mesh_key.downcast(), mesh)?;
        descriptor.layout.extend(properties.material_layout.clone());
        let group = MATERIAL_BIND_GROUP_INDEX as u32;
        let mut definitions = vec![ShaderDefVal::UInt("MATERIAL_BIND_GROUP".into(), group)];
        definitions.extend(properties.bindless.then(|| "BINDLESS".into()));
        descriptor.vertex.shader_defs.extend(definitions.clone());
        if let Some(fragment) = &mut descriptor.fragment {
            fragment.shader_defs.extend(definitions);
            if let Some(shader) = properties.get_shader(MaterialFragmentShader) {
                fragment.shader = shader;
            }
        }
        if let Some(specialize) = properties.user_specialize {
            specialize(bevy, &mut descriptor, mesh, key)?;
        }
        Ok(descriptor)
    }
}

/// What our vertex shader hands on, as the layout of a mesh.
fn attributes(has_tangents: bool) -> MeshVertexBufferLayoutRef {
    let mut mesh = Mesh::from(Triangle3d::default())
        .with_inserted_attribute(Mesh::ATTRIBUTE_UV_1, vec![Vec2::ZERO; 3])
        .with_inserted_attribute(Mesh::ATTRIBUTE_COLOR, vec![Vec4::ONE; 3]);
    if has_tangents {
        mesh.insert_attribute(Mesh::ATTRIBUTE_TANGENT, vec![Vec4::X; 3]);
    }
    mesh.get_mesh_vertex_buffer_layout(&mut MeshVertexBufferLayouts::default())
}
