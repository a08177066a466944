//! The one material that places are drawn with. Its shader is `shaders/draw/place.wgsl`.

use bevy::{
    asset::uuid_handle,
    mesh::MeshVertexBufferLayoutRef,
    pbr::{MaterialPipeline, MaterialPipelineKey},
    prelude::*,
    render::render_resource::{
        AsBindGroup, RenderPipelineDescriptor, ShaderType, SpecializedMeshPipelineError,
    },
    shader::ShaderRef,
};

const SHADER: Handle<Shader> = uuid_handle!("6d75726d-7572-4a51-9c0e-5d1b7c0d40b2");

/// As in the shader. Colours are in sRGB.
#[derive(Clone, Default, PartialEq, ShaderType)]
pub struct Evening {
    pub zenith: Vec3,
    /// How many are out, from 0 to 1.
    pub stars: f32,
    pub middle: Vec3,
    pub seconds: f32,
    pub horizon: Vec3,
    /// The y of level ground.
    pub floor: f32,
    pub sunlight: Vec3,
    /// Picks a pattern.
    pub clouds: f32,
    pub ambient: Vec3,
    pub sun_radius: f32,
    pub to_sun: Vec3,
    pub lantern_strength: f32,
    pub lantern: Vec3,
    pub lantern_reach: f32,
    /// Where its disc is: across and up, as slopes.
    pub sun: Vec2,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Surface {
    Sky,
    Ground,
    Thing,
    /// Glow, smoke and netting, which are seen through.
    Veil,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Variant {
    pub surface: Surface,
    pub is_flat: bool,
    pub has_shadows: bool,
}

#[derive(Asset, TypePath, AsBindGroup, Clone)]
#[bind_group_data(Variant)]
pub struct PlaceMaterial {
    #[uniform(0)]
    pub evening: Evening,
    pub variant: Variant,
}

impl PlaceMaterial {
    /// It is given the evening's light in every frame.
    pub fn new(surface: Surface, is_flat: bool) -> Self {
        Self {
            evening: default(),
            variant: Variant {
                surface,
                is_flat,
                has_shadows: false,
            },
        }
    }
}

impl From<&PlaceMaterial> for Variant {
    fn from(material: &PlaceMaterial) -> Self {
        material.variant
    }
}

impl Material for PlaceMaterial {
    fn vertex_shader() -> ShaderRef {
        SHADER.into()
    }

    fn fragment_shader() -> ShaderRef {
        SHADER.into()
    }

    fn alpha_mode(&self) -> AlphaMode {
        match self.variant.surface {
            Surface::Veil => AlphaMode::Blend,
            _ => AlphaMode::Opaque,
        }
    }

    fn enable_prepass() -> bool {
        false
    }

    fn specialize(
        _: &MaterialPipeline,
        descriptor: &mut RenderPipelineDescriptor,
        _: &MeshVertexBufferLayoutRef,
        key: MaterialPipelineKey<Self>,
    ) -> Result<(), SpecializedMeshPipelineError> {
        let variant = key.bind_group_data;
        let flags = [
            ("SKY", variant.surface == Surface::Sky),
            ("GROUND", variant.surface == Surface::Ground),
            ("VEIL", variant.surface == Surface::Veil),
            ("FLAT", variant.is_flat),
            ("SHADOWS", variant.has_shadows),
        ];
        for (name, _) in flags.into_iter().filter(|(_, is_set)| *is_set) {
            descriptor.vertex.shader_defs.push(name.into());
            if let Some(fragment) = &mut descriptor.fragment {
                fragment.shader_defs.push(name.into());
            }
        }
        descriptor.primitive.cull_mode = None;
        Ok(())
    }
}

pub fn plugin(app: &mut App) {
    let source = include_str!("../../../../shaders/draw/place.wgsl");
    let shader = Shader::from_wgsl(source, "murmur/place.wgsl");
    let mut shaders = app.world_mut().resource_mut::<Assets<Shader>>();
    shaders.insert(&SHADER, shader).ok();
    app.add_plugins(MaterialPlugin::<PlaceMaterial>::default());
}
