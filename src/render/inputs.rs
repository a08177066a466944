//! What the drawing shaders are given: their source, vertex buffers and bindings.

use std::mem::offset_of;

use bevy::{
    mesh::VertexBufferLayout,
    pbr::MeshUniform,
    prelude::*,
    render::{
        render_resource::{binding_types::*, *},
        renderer::{RenderAdapter, RenderDevice},
    },
    shader::ShaderDefVal,
};

use super::{drawn::DrawnFlock, look_uniform::LookUniform};
use crate::geometry::body::Vertex;

macro_rules! shader_files {
    ($($name:literal),*) => {
        concat!($(include_str!(concat!("../../shaders/draw/", $name, ".wgsl")),)*)
    };
}

#[derive(Resource)]
pub(super) struct Shaders {
    pub plain: Handle<Shader>,
    pub mesh: Handle<Shader>,
    pub cull: Handle<Shader>,
}

impl Shaders {
    pub fn new(shaders: &mut Assets<Shader>) -> Self {
        let mut add = |name: &str, source: &'static str| {
            shaders.add(Shader::from_wgsl(
                source,
                format!("bevy_murmur/{name}.wgsl"),
            ))
        };
        Self {
            plain: add(
                "plain",
                shader_files!["plain", "look", "boid", "vertex", "animation", "color"],
            ),
            mesh: add(
                "mesh",
                shader_files!["mesh", "look", "boid", "vertex", "animation", "color"],
            ),
            cull: add("cull", shader_files!["cull", "look", "boid"]),
        }
    }
}

/// The numbers of our bindings. Bevy's mesh group has the lower ones.
pub(super) mod binding {
    pub const MESH: u32 = 0;
    pub const LOOK: u32 = 10;
    /// Two copies push the look past a vertex shader's fourth uniform buffer. The software driver
    /// of Mesa 22 corrupts its memory if a shader branches on that one.
    pub const LOOKS: [u32; 3] = [8, 9, LOOK];
    pub const POSES: u32 = 11;
    pub const IMAGE: u32 = 12;
    pub const SAMPLER: u32 = 13;
    /// Then the later state, and the gaits.
    pub const EARLIER: u32 = 14;
}

/// What the device can do.
#[derive(Resource, Clone, Copy)]
pub(super) struct Abilities {
    /// Whether a compute shader can list boids for a vertex shader to look up. WebGL2 cannot.
    pub has_lists: bool,
    largest_binding: u64,
    /// How many meshes Bevy's shaders expect, where those are in a uniform buffer.
    pub mesh_batch: Option<u32>,
}

impl Abilities {
    pub fn of(device: &RenderDevice, adapter: &RenderAdapter) -> Self {
        let limits = device.limits();
        let needed = DownlevelFlags::COMPUTE_SHADERS
            | DownlevelFlags::VERTEX_STORAGE
            | DownlevelFlags::INDIRECT_EXECUTION;
        Self {
            has_lists: adapter.get_downlevel_capabilities().flags.contains(needed)
                && limits.max_storage_buffers_per_shader_stage >= 8
                && limits.max_compute_invocations_per_workgroup >= 256,
            largest_binding: limits.max_storage_buffer_binding_size,
            mesh_batch: GpuArrayBuffer::<MeshUniform>::batch_size(&limits),
        }
    }

    pub fn can_list(&self, flock: &DrawnFlock) -> bool {
        let fits = |buffer: &Buffer| {
            buffer.size() <= self.largest_binding && buffer.usage().contains(BufferUsages::STORAGE)
        };
        self.has_lists
            && flock
                .instances()
                .is_some_and(|it| it.buffers.iter().all(fits) && fits(it.gaits_or_any().0))
    }
}

/// How a vertex shader gets its boid.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Inputs {
    /// By a slot from a list, and not from vertex buffers.
    pub is_listed: bool,
    pub has_clips: bool,
}

/// Whose fragment shader draws.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shading {
    Plain,
    Material,
}

impl Inputs {
    pub fn shader_defs(self, group: usize) -> Vec<ShaderDefVal> {
        let switches = [("LISTED", self.is_listed), ("CLIPS", self.has_clips)];
        let on = switches.into_iter().filter(|(_, is_on)| *is_on);
        let group = ShaderDefVal::UInt("LOOK_GROUP".into(), group as u32);
        on.map(|(name, _)| name.into()).chain([group]).collect()
    }

    /// The shared geometry, and then either the list or the boids and their gaits.
    pub fn vertex_buffers(self, shading: Shading) -> Vec<VertexBufferLayout> {
        use VertexFormat::*;
        let color = match shading {
            Shading::Plain => offset_of!(Vertex, paint),
            Shading::Material => offset_of!(Vertex, color),
        };
        let fields = [
            (Float32x3, offset_of!(Vertex, position)),
            (Uint32, offset_of!(Vertex, kind)),
            (Float32x3, offset_of!(Vertex, normal)),
            (Uint32, offset_of!(Vertex, level)),
            (Float32x4, offset_of!(Vertex, uv)),
            (Float32x4, color),
            (Float32x4, offset_of!(Vertex, tangent)),
        ];
        let attribute = |(shader_location, (format, offset)): (u32, (_, usize))| VertexAttribute {
            format,
            offset: offset as u64,
            shader_location,
        };
        let used = if shading == Shading::Plain {
            0..6
        } else {
            0..7
        };
        let mut buffers = vec![VertexBufferLayout {
            array_stride: size_of::<Vertex>() as u64,
            step_mode: VertexStepMode::Vertex,
            attributes: used.zip(fields).map(attribute).collect(),
        }];
        let each_boid = |location, formats: &[VertexFormat]| {
            VertexBufferLayout::from_vertex_formats(VertexStepMode::Instance, formats.to_vec())
                .offset_locations_by(location)
        };
        if self.is_listed {
            buffers.push(each_boid(7, &[Uint32]));
            return buffers;
        }
        buffers.extend([7, 9].map(|location| each_boid(location, &[Uint32x4, Uint32x4])));
        if self.has_clips {
            buffers.extend([11, 12].map(|location| each_boid(location, &[Float32])));
        }
        buffers
    }
}

#[derive(Resource)]
pub(super) struct Layouts {
    /// Unlisted and listed, as are those for materials.
    plain: [BindGroupLayoutDescriptor; 2],
    material: [BindGroupLayoutDescriptor; 2],
    pub cull: BindGroupLayoutDescriptor,
}

impl Layouts {
    pub fn new(abilities: &Abilities) -> Self {
        use binding::*;
        let [vertex, fragment] = [ShaderStages::VERTEX, ShaderStages::FRAGMENT];
        let look = |number, stages| uniform_buffer::<LookUniform>(false).build(number, stages);
        let [padding @ .., _] = LOOKS.map(|number| look(number, vertex));
        let boids = |stages| {
            [0, 1, 2]
                .map(|at| storage_buffer_read_only_sized(false, None).build(EARLIER + at, stages))
        };
        let poses = texture_2d(TextureSampleType::Sint).build(POSES, vertex);
        let mesh = match abilities.mesh_batch {
            Some(_) => uniform_buffer_sized(false, None),
            None => storage_buffer_read_only_sized(false, None),
        };
        let layout = |own: &[BindGroupLayoutEntry], boids: &[BindGroupLayoutEntry]| {
            BindGroupLayoutDescriptor::new("boids", &[own, boids].concat())
        };
        let both = |own: &[BindGroupLayoutEntry]| {
            let own = [&padding, own].concat();
            [layout(&own, &[]), layout(&own, &boids(vertex))]
        };
        Self {
            plain: both(&[
                look(LOOK, vertex | fragment),
                poses,
                texture_2d(TextureSampleType::Float { filterable: true }).build(IMAGE, fragment),
                sampler(SamplerBindingType::Filtering).build(SAMPLER, fragment),
            ]),
            material: both(&[mesh.build(MESH, fragment), look(LOOK, vertex), poses]),
            cull: layout(
                &[look(LOOK, ShaderStages::COMPUTE)],
                &boids(ShaderStages::COMPUTE),
            ),
        }
    }

    pub fn get(&self, shading: Shading, is_listed: bool) -> &BindGroupLayoutDescriptor {
        match shading {
            Shading::Plain => &self.plain[usize::from(is_listed)],
            Shading::Material => &self.material[usize::from(is_listed)],
        }
    }
}
